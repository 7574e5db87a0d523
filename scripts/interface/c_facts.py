"""Lists what a C program may rely on in the headers, one fact a line."""

import os
import re
import shlex
import subprocess
import tempfile
from pathlib import Path

import layout
from binding import Binding
from header import Function, Header, Variable, function, parse


def declared(item: Variable) -> str:
    extents = "".join(f"[{extent}]" for extent in item.extents)
    return f"{'const ' * item.const}{item.base} {'*' * item.stars}{item.name}{extents}"


def prototype(call: Function) -> str:
    """The names of arguments count, as they are keywords in Fortran's raw layer."""
    return f"{declared(call.result)}({', '.join(map(declared, call.arguments))})"


def measured(include: Path, header: Header) -> dict[str, str]:
    """Each constant's value and each field's offset, as the compiler has them."""
    program = layout.c_program(Binding("c", "nearkin.h", {"c": header}))
    with tempfile.TemporaryDirectory() as folder:
        compiler = [*shlex.split(os.environ.get("CC", "cc")), f"-I{include}", "-x", "c", "-"]
        subprocess.run([*compiler, "-o", f"{folder}/layout"], input=program, text=True, check=True)
        lines = subprocess.check_output(f"{folder}/layout", text=True).splitlines()
    return {words[0]: words[1] for words in map(str.split, lines)}


def inline_functions(text: str) -> list[Function]:
    """Those whose names end in an underscore are not for solvers."""
    found = re.findall(r"^static inline ([^(]*[^(_])\(([^)]*)\)", text, re.MULTILINE)
    return [function(result, arguments) for result, arguments in found]


def c_facts(include: Path) -> list[str]:
    text = (include / "nearkin.h").read_text()
    header = parse(text)
    numbers = measured(include, header)
    functions = [call for name, call in header.functions.items() if not name.endswith("_")]
    functions += inline_functions((include / "nearkin_mpi.h").read_text())
    macros = re.findall(r"^#define (\w+\(.*?\))", text, re.MULTILINE)
    facts = [f"macro {name}" for name in dict.fromkeys(macros)]
    for name in header.constants:
        value = "" if name.startswith("NEARKIN_VERSION_") else f" = {numbers[name]}"
        facts.append(f"constant {name}{value}")
    facts += [f"type {name} = {base}" for name, base in header.aliases.items()]
    for name, fields in header.structs.items():
        facts += [
            f"field {name} at {numbers[f'{name}.{item.name}']}: {declared(item)}"
            for item in fields
            if item.name != "reserved"
        ]
    facts += [f"callback {prototype(each)}" for each in header.callbacks.values()]
    return facts + [f"function {prototype(each)}" for each in functions]
