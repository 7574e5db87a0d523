"""Lists what a C++ program may rely on in nearkin.hpp, one fact a line.

That is each public type, field and function outside `nearkin::detail`. The names of parameters do
not count, and a parameter with a default is in brackets.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from declarations import code_of, declarations, split_call, split_list

TEMPLATE = r"(template <.*> )?"


def included(header: Path, seen: set[Path]) -> str:
    """The code of a header, after that of the C++ headers which it includes."""
    seen.add(header)
    source, code = header.read_text(), ""
    for name in re.findall(r'^#include "(.*\.hpp)"', source, re.MULTILINE):
        if (path := (header.parent / name).resolve()) not in seen:
            code += included(path, seen)
    return f"{code} {code_of(re.sub(r'(?m)^#.*', '', source))}"


def parameter(text: str) -> str:
    declared, _, default = text.partition(" = ")
    kind = re.sub(r"(?<=[ &*.])\w+$", "", declared).strip()
    return f"[{kind} = {default}]" if default else kind


def call(scope: str, head: str) -> str:
    """A constructor's initialisers, `= default` and attributes are no part of a signature."""
    head = re.sub(r"\[\[\w+\]\] |\binline | = default$", "", head)
    found = re.search(r"(operator\(\)|operator[^(]+|~?\w+)\(", head)
    if not found:
        raise ValueError(f"cannot read the C++ declaration: {head}")
    parameters, rest = split_call(head, found.end() - 1)
    name = f"{head[: found.start()]}{scope}{found[1]}"
    return f"call {name}({', '.join(map(parameter, parameters))}){rest.split(' : ')[0]}"


def members(scope: str, code: str, is_public: bool) -> Iterator[str]:
    fields = 0
    for head, body in declarations(code):
        if label := re.match(r"(public|protected|private): ", head):
            is_public, head = label[1] == "public", head[label.end() :]
        if not is_public or head == "namespace detail" or head.startswith("static_assert"):
            continue
        if found := re.fullmatch(r"namespace (\w+)", head):
            yield from members(f"{scope}{found[1]}::", body, True)
        elif found := re.match(r"enum (?:class )?(\w+)", head):
            for place, value in enumerate(split_list(body)):
                yield f"value {scope}{found[1]}::{value} at {place}"
        elif found := re.fullmatch(rf"{TEMPLATE}(class|struct) (\w+)( : .*)?", head):
            yield f"type {found[1] or ''}{scope}{found[3]}{found[4] or ''}"
            yield from members(f"{scope}{found[3]}::", body, found[2] == "struct")
        elif found := re.fullmatch(rf"{TEMPLATE}using (.*)", head):
            yield f"type {found[1] or ''}{scope}{found[2]}"
        elif "(" in head:
            yield call(scope, head)
        else:
            first, *others = split_list(head)
            found = re.fullmatch(r"(.*?) ?(\w+(?:\[\w+\])*(?: =.*)?)", first)
            if not found:
                raise ValueError(f"cannot read the C++ declaration: {head}")
            # The order counts, as a program may fill a struct from a braced list.
            for name in [found[2], *others]:
                yield f"field {scope}{name} at {fields}: {found[1]}"
                fields += 1


def cpp_facts(include: Path) -> list[str]:
    code = included((include / "nearkin.hpp").resolve(), set())
    return list(dict.fromkeys(members("", code, True)))
