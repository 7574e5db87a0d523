#!/usr/bin/env python3
"""Checks how the files of src/ depend on each other.

- No file uses a folder that comes after its own in the table of docs/architecture.md.
- No files import each other in a circle.
- Few files outside gpu/ know of the GPU.

usage: scripts/layers.py [CHECKOUT]
"""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

Name = tuple[str, ...]

COMMENT_OR_STRING = re.compile(r"""//.*|/\*[\s\S]*?\*/|'\\?"'|"(?:[^"\\]|\\[\s\S])*\"""")
INLINE_MODULE = re.compile(r"^(?:pub\S* )?mod \w+ \{$[\s\S]*?^\}", re.MULTILINE)
USE = re.compile(r"(?P<public>pub\S* )?\buse (?P<tree>[^;]+);|(?P<path>\b(?:crate|super)(?:::\w+)+)")
GPU = re.compile("cuda|gpu|device", re.IGNORECASE)
MOST_FILES_THAT_KNOW_THE_GPU = 15


def layers(root: Path) -> list[str]:
    """From the lowest."""
    page = (root / "docs/architecture.md").read_text()
    table = page.partition("| Folder | Job |")[2].partition("\n\n")[0]
    return re.findall(r"^\| `(\w+)", table, re.MULTILINE)


def paths_in(tree: str) -> Iterator[Name]:
    """For `a::{b, c::d}`, gives a::b and a::c::d."""
    prefixes: list[Name] = [()]
    path: Name = ()
    for token in re.findall(r"[\w*]+|[{},]", re.sub(r"\bas \w+", "", tree) + ","):
        if token == "{":
            prefixes.append(prefixes[-1] + path)
        elif token not in "}," :
            path += (token,)
            continue
        elif path:
            yield tuple(part for part in prefixes[-1] + path if part != "self")
        if token == "}":
            prefixes.pop()
        path = ()


class Crate:
    """The modules of src/, and the names that each imports or passes on."""

    def __init__(self, root: Path) -> None:
        files = sorted(file.relative_to(root) for file in (root / "src").rglob("*.rs"))
        self.files = {
            tuple(part for part in file.with_suffix("").parts[1:] if part not in ("mod", "lib")): file
            for file in files
        }
        self.imports: list[tuple[Name, int, Name]] = []
        self.exports: dict[Name, Name] = {}
        for module, file in self.files.items():
            self.read(module, (root / file).read_text())

    def read(self, module: Name, source: str) -> None:
        code = COMMENT_OR_STRING.sub(lambda match: "\n" * match[0].count("\n"), source)
        inline = [range(*match.span()) for match in INLINE_MODULE.finditer(code)]
        for use in USE.finditer(code):
            here = module + ("",) * any(use.start() in span for span in inline)
            for path in paths_in(use["tree"] or use["path"]):
                steps = path.count("super")
                name = path[1:] if path[0] == "crate" else here[: len(here) - steps] + path[steps:]
                if use["public"]:
                    self.exports[module + path[-1:]] = name
                else:
                    self.imports.append((module, code.count("\n", 0, use.start()) + 1, name))

    def home(self, name: Name) -> Name:
        """The module that defines it."""
        module = max((name[:length] for length in range(len(name) + 1) if name[:length] in self.files), key=len)
        exported = self.exports.get(name[: len(module) + 1], name)
        return module if exported == name else self.home(exported)


def breaches(root: Path) -> Iterator[str]:
    order, crate = layers(root), Crate(root)
    uses: dict[Path, set[Path]] = {file: set() for file in crate.files.values()}
    for module, line, name in crate.imports:
        file, home = crate.files[module], crate.home(name)
        if home == module:
            continue
        uses[file].add(crate.files[home])
        if module[0] not in order:
            yield f"{file}: docs/architecture.md has no layer {module[0]}"
        elif not home or home[0] not in order:
            yield f"{file}:{line}: crate::{name[0]} is of no one layer"
        elif order.index(home[0]) > order.index(module[0]):
            yield f"{file}:{line}: {module[0]} uses {home[0]}, which is above it"
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as circle:
        yield "these files import each other in a circle: " + ", ".join(map(str, circle.args[1][1:]))

    outside = [file for module, file in crate.files.items() if module[:1] != ("gpu",)]
    knowing = [str(file) for file in outside if GPU.search((root / file).read_text())]
    if len(knowing) > MOST_FILES_THAT_KNOW_THE_GPU:
        yield f"{len(knowing)} files outside gpu/ know of the GPU: {', '.join(knowing)}"


if __name__ == "__main__":
    checkout = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).resolve().parents[1]
    sys.exit("\n".join(breaches(checkout)) or 0)
