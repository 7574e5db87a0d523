#!/usr/bin/env python3
"""Compares the C and Fortran interfaces with their baselines in tests/abi, which may only grow."""

import argparse
import sys
from pathlib import Path

from c_facts import c_facts
from fortran_facts import fortran_facts

HEADING = "# Programs rely on every line. To add some: scripts/interface/baseline.py --extend\n"


def still_holds(fact: str, facts: list[str]) -> bool:
    """A Fortran call may gain optional arguments after all its others."""
    longer = fact.removesuffix(")") + ", ["
    return fact in facts or (
        fact.startswith("call ") and any(each.startswith(longer) for each in facts)
    )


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
    parser.add_argument("--root", type=Path, default=Path(__file__).resolve().parents[2])
    options = parser.parse_args()
    root: Path = options.root
    outcomes = [
        agrees(root / "tests/abi/c.txt", c_facts(root / "include"), options.extend),
        agrees(root / "tests/abi/fortran.txt", fortran_facts(root / "fortran"), options.extend),
    ]
    sys.exit(not all(outcomes))


if __name__ == "__main__":
    try:
        main()
    except ValueError as error:
        sys.exit(f"scripts/interface/baseline.py: {error}")
