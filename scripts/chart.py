#!/usr/bin/env python3
"""Draws the README's chart from the tables of docs/performance.md. --check only compares."""

import sys
from pathlib import Path
from typing import NamedTuple

DOCS = Path(__file__).resolve().parent.parent / "docs"
WIDTH, LABELS, LONGEST, LINE, TOP = 720, 330, 330, 26, 40


class Bar(NamedTuple):
    """A label, and the cells under Work and Against that name its row."""

    label: str
    work: str
    against: str


BARS = [
    Bar("Cubic lattice, against LAMMPS", "lattice, AUTO", "LAMMPS"),
    Bar("Cubic lattice, against Boost's R-tree", "lattice, AVX2", "Boost, packed"),
    Bar("Periodic liquid, against LAMMPS", "liquid, AUTO", "LAMMPS"),
    Bar("Periodic liquid, against vesin", "liquid, AVX2", "vesin"),
    Bar("Star cluster, against Boost's R-tree", "plummer, AVX2", "Boost, packed"),
    Bar("Graded mesh, against Boost's R-tree", "graded, AUTO", "Boost, packed"),
    Bar("16 nearest neighbours, against nanoflann", "nearest, KDTREE", "nanoflann"),
]


def ratio(bar: Bar, page: str) -> str:
    for line in page.splitlines():
        match [cell.strip() for cell in line.split("|")[1:]]:
            case [bar.work, _, _, bar.against, _, found, *_]:
                return found.removesuffix("× speed")
    sys.exit(f"docs/performance.md has no row for {bar.work} against {bar.against}")


def chart(page: str) -> str:
    ratios = [ratio(bar, page) for bar in BARS]
    scale = LONGEST / max(map(float, ratios))
    height = TOP + LINE * len(BARS) + 6
    font = 'font-family="sans-serif" font-size="14" fill="#222"'
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" {font}>',
        '<rect width="100%" height="100%" fill="#fff"/>',
        '<text x="12" y="24" font-weight="bold">Times faster, a million points on one core</text>',
    ]
    for place, (bar, figure) in enumerate(zip(BARS, ratios, strict=True)):
        y, length = TOP + LINE * place, round(scale * float(figure))
        lines += [
            f'<text x="{LABELS - 8}" y="{y + 14}" text-anchor="end">{bar.label}</text>',
            f'<rect x="{LABELS}" y="{y}" width="{length}" height="18" fill="#2a6fb0"/>',
            f'<text x="{LABELS + length + 6}" y="{y + 14}">{figure}</text>',
        ]
    return "\n".join([*lines, "</svg>\n"])


def main() -> None:
    drawn = chart((DOCS / "performance.md").read_text(encoding="utf-8"))
    target = DOCS / "speed.svg"
    if sys.argv[1:] == []:
        target.write_text(drawn, encoding="utf-8")
    elif sys.argv[1:] != ["--check"]:
        sys.exit("usage: scripts/chart.py [--check]")
    elif target.read_text(encoding="utf-8") != drawn:
        sys.exit("docs/speed.svg is out of date: run scripts/chart.py")


if __name__ == "__main__":
    main()
