#!/usr/bin/env python3
"""Fails if a module of src/ uses a layer above its own. docs/architecture.md lists the layers.

usage: scripts/layers.py [CHECKOUT]
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

COMMENT_OR_STRING = re.compile(r"""//.*|/\*[\s\S]*?\*/|'\\?"'|"(?:[^"\\]|\\[\s\S])*\"""")
INLINE_MODULE = re.compile(r"^(?:pub\S* )?mod \w+ \{$[\s\S]*?^\}", re.MULTILINE)
PATH_START = re.compile(r"\bcrate::|(?:\bsuper::)+")


def layers(root: Path) -> list[str]:
    """From the lowest. All may use `error`, which is no folder."""
    page = (root / "docs/architecture.md").read_text()
    table = page.partition("| Folder | Job |")[2].partition("\n\n")[0]
    return ["error", *re.findall(r"^\| `(\w+)` \|", table, re.MULTILINE)]


def exports(root: Path) -> dict[str, str]:
    """The layer of each name that the crate's root exports."""
    uses = re.findall(r"^pub\S* use (\w+)::([^;]+);", (root / "src/lib.rs").read_text(), re.MULTILINE)
    return {name: layer for layer, names in uses for name in re.findall(r"\w+", names)}


def first_names(tree: str) -> Iterator[str]:
    """For a text that begins with `a::b`, gives a. For `{a::{b, c}, d}`, gives a and d."""
    depth, is_first = 0, True
    for match in re.finditer(r"\w+|\S", tree):
        token = match[0]
        if is_first and token not in "{}":
            yield token
        depth += (token == "{") - (token == "}")
        if depth == 0:
            return
        is_first = depth == 1 and token in "{,"


def names_from_the_root(source: str, depth: int) -> Iterator[tuple[int, str]]:
    """Each with its line. The file's module is `depth` steps from the root."""
    code = COMMENT_OR_STRING.sub(lambda match: "\n" * match[0].count("\n"), source)
    inline = [range(*match.span()) for match in INLINE_MODULE.finditer(code)]
    for start in PATH_START.finditer(code):
        steps = depth + any(start.start() in span for span in inline)
        if start[0] in ("crate::", "super::" * steps):
            line = code.count("\n", 0, start.start()) + 1
            yield from ((line, name) for name in first_names(code[start.end():]))


def breaches(root: Path) -> Iterator[str]:
    order, exported = layers(root), exports(root)
    for file in sorted((root / "src").rglob("*.rs")):
        path = file.relative_to(root)
        module = [part for part in path.with_suffix("").parts[1:] if part != "mod"]
        own = module[0]
        if own == "lib":
            continue
        if own not in order:
            yield f"{path}: docs/architecture.md has no layer {own}"
            continue
        for line, name in names_from_the_root(file.read_text(), len(module)):
            layer = exported.get(name, name)
            if layer not in order:
                yield f"{path}:{line}: crate::{name} is of no one layer"
            elif order.index(layer) > order.index(own):
                yield f"{path}:{line}: {own} uses {layer}, which is above it"


if __name__ == "__main__":
    checkout = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).resolve().parents[1]
    sys.exit("\n".join(breaches(checkout)) or 0)
