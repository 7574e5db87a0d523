#!/usr/bin/env python3
"""usage: resize.py shorter|same|longer <nearkin.h

Prints the header as an earlier or a later release might have it, and a list of its structs.
"""

import re
import sys

# Where each shorter struct ends: after what structs_test.c uses of it, and with no padding.
LAST_FIELD = {
    "options": "engine",
    "objects": "x",
    "search": "horizon",
    "view": "entries",
    "arrays": "count_capacity",
    "info": "bytes",
    "partial": "spacing",
    "surface": "volume",
    "cracks": "segment_count",
    "mesh_report": "bonds",
    "transport": "ranks",
    "mpi_view": "owned",
}
STRUCT = re.compile(r"(typedef struct nearkin_(\w+) \{\s*size_t size;)(.*?)\n\}", re.DOTALL)


def resized(struct, how):
    head, name, fields = struct.groups()
    if how == "shorter":
        fields = re.match(rf".*?\b{LAST_FIELD[name]};(?=\n)", fields, re.DOTALL)[0]
    elif how == "longer":
        fields += "\n    const void *later_pointer;\n    int64_t later_number;"
    return f"{head}{fields}\n}}"


how, header = sys.argv[1], re.sub(r"\n *//.*", "", sys.stdin.read())
print(STRUCT.sub(lambda struct: resized(struct, how), header))
print("#define EACH_STRUCT(X)", *(f"X({struct[2]})" for struct in STRUCT.finditer(header)))
print(f"#define STRUCTS_ARE_{how.upper()}")
