"""Lists what a program may rely on in the modules nearkin and nearkin_mpi, one fact a line.

That is each public name, the fields of a type, and the keywords of a call. The constants and the
raw layer are generated from the C header, and frozen with it.
"""

import re
from pathlib import Path

FLAGS = re.MULTILINE | re.DOTALL


def code_of(path: Path) -> str:
    """Without comments, and with one statement a line."""
    return re.sub(r"&\s+", "", re.sub(r"!.*", "", path.read_text()))


def names_in(listed: str) -> list[str]:
    """The names of `a(:, :), b = 0`."""
    return [each.split("=")[0].strip() for each in re.sub(r"\(.*?\)", "", listed).split(",")]


def public_names(folder: Path) -> list[str]:
    lists = re.findall(r"only: (.*)", code_of(folder / "nearkin.f90"))
    mpi = code_of(folder / "mpi/nearkin_mpi.f90").split("\nmodule nearkin_mpi\n")[1]
    lists += re.findall(r"public :: (.*)", mpi)
    return sorted({name for listed in lists for name in names_in(listed)})


def calls(name: str, code: str) -> list[str]:
    """One for each procedure behind the name, with its optional arguments in brackets."""
    generic = re.search(rf"^ *interface {name}$(.*?)end interface", code, FLAGS)
    listed = re.findall(r"module procedure (.*)", generic[1]) if generic else [name]
    facts = []
    for specific in names_in(",".join(listed)):
        pattern = rf"(subroutine|function) {specific}\((.*?)\)(.*?)end \1"
        for _, arguments, body in re.findall(pattern, code, FLAGS):
            optional = names_in(",".join(re.findall(r"optional.* :: (.*)", body)))
            words = re.findall(r"\w+", arguments)
            words = [f"[{each}]" if each in optional else each for each in words]
            facts.append(f"call {name}({', '.join(words)})")
    return facts


def fields(name: str, code: str) -> list[str]:
    found = re.search(rf"^ *type(,[^\n]*)? :: {name}$(.*?)end type", code, FLAGS)
    if not found:
        return []
    bases = re.findall(r"extends\((\w+)", found[1] or "")
    facts = [f"type {name} extends {base}" for base in bases]
    is_sealed = re.search(r"^ *private$", found[2], FLAGS)
    for kind, listed in re.findall(r"(\S.*) :: (.*)", found[2]):
        if "private" not in kind and not is_sealed:
            names = names_in(listed)[: 1 if kind == "generic" else None]
            facts += [f"field {name}%{each}: {kind}" for each in names]
    return facts


def constants(name: str, code: str) -> list[str]:
    values = re.findall(rf"parameter.*{name} = (\w+)", code)
    return [f"constant {name} = {value}" for value in values]


def fortran_facts(folder: Path) -> list[str]:
    paths = [path for path in sorted(folder.rglob("*.*")) if path.parent.name != "examples"]
    sources = [code_of(path) for path in paths if path.suffix in (".f90", ".inc")]
    facts = []
    for name in public_names(folder):
        facts.append(f"name {name}")
        for code in (code for code in sources if name in code):
            facts += constants(name, code) + fields(name, code) + calls(name, code)
    return list(dict.fromkeys(facts))
