#!/usr/bin/env python3
"""Compares each language's interface with its baseline in tests/abi, which may only grow."""

import argparse
import re
import sys
from pathlib import Path

from c_facts import c_facts
from cpp_facts import cpp_facts
from fortran_facts import fortran_facts
from rust_facts import rust_facts

HEADING = "# Programs rely on every line. To add some: scripts/interface/baseline.py --extend\n"
# For each baseline: what lists the facts, and the folder that it reads.
LANGUAGES = {
    "c": (c_facts, "include"),
    "cpp": (cpp_facts, "include"),
    "fortran": (fortran_facts, "fortran"),
    "rust": (rust_facts, "src"),
}


def still_holds(fact: str, facts: list[str]) -> bool:
    """A call in Fortran or C++ may gain optional arguments after all its others."""
    if fact in facts or not fact.startswith("call "):
        return fact in facts
    before, _, after = fact.rpartition(")")
    longer = rf"{re.escape(before)}(, )?\[.*\]\){re.escape(after)}"
    return any(re.fullmatch(longer, each) for each in facts)


def complain(baseline: Path, about: str, facts: list[str]) -> None:
    print(f"{baseline.name}: {about}:", *facts, sep="\n    ", file=sys.stderr)


def agrees(baseline: Path, facts: list[str], extend: bool) -> bool:
    frozen = [line for line in baseline.read_text().splitlines() if not line.startswith("#")]
    if lost := [fact for fact in frozen if not still_holds(fact, facts)]:
        complain(baseline, "gone or changed, which would break existing programs", lost)
        return False
    added = [fact for fact in facts if fact not in frozen]
    if added and extend:
        baseline.write_text(HEADING + "".join(f"{fact}\n" for fact in frozen + added))
    elif added:
        complain(baseline, "new; to freeze it, run scripts/interface/baseline.py --extend", added)
    return extend or not added


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--extend", action="store_true", help="add what is new to the baselines")
    parser.add_argument("--only", choices=LANGUAGES, help="look at this language alone")
    parser.add_argument("--root", type=Path, default=Path(__file__).resolve().parents[2])
    options = parser.parse_args()
    root: Path = options.root
    outcomes = [
        agrees(root / f"tests/abi/{language}.txt", facts(root / folder), options.extend)
        for language, (facts, folder) in LANGUAGES.items()
        if options.only in (None, language)
    ]
    sys.exit(not all(outcomes))


if __name__ == "__main__":
    try:
        main()
    except ValueError as error:
        sys.exit(f"scripts/interface/baseline.py: {error}")
