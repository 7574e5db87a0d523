#!/usr/bin/env python3
"""Generates the raw Fortran layer, fortran/raw, from the C headers."""

import argparse
import sys
from pathlib import Path

import layout
from binding import Binding
from header import parse

ROOT = Path(__file__).resolve().parents[2]
# The module of each header in include/. A header comes after those that it includes.
MODULES = {"nearkin.h": "nearkin_c"}


def bindings() -> list[Binding]:
    known = {name: parse((ROOT / "include" / file).read_text()) for file, name in MODULES.items()}
    return [Binding(name, file, known) for file, name in MODULES.items()]


def modules() -> dict[Path, str]:
    folder = ROOT / "fortran" / "raw"
    texts = {}
    for binding in bindings():
        texts[folder / f"{binding.name}.f90"] = binding.module()
        if binding.header.constants:
            texts[folder / f"{binding.name}_constants.f90"] = binding.constants_module()
    return texts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="write nothing; fail if it is stale")
    parser.add_argument("--layout", type=Path, metavar="FOLDER", help="write the layout programs")
    options = parser.parse_args()
    if options.layout:
        for binding in bindings():
            stem = options.layout / f"{binding.name}_layout"
            stem.with_suffix(".c").write_text(layout.c_program(binding))
            stem.with_suffix(".f90").write_text(layout.fortran_program(binding))
        return
    for path, text in modules().items():
        if path.exists() and path.read_text() == text:
            continue
        if options.check:
            sys.exit(f"{path.relative_to(ROOT)} is stale: run scripts/interface/generate.py")
        path.write_text(text)


if __name__ == "__main__":
    try:
        main()
    except ValueError as error:
        sys.exit(f"scripts/interface/generate.py: {error}")
