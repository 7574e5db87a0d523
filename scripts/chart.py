#!/usr/bin/env python3
"""Draws the README's chart from a table of docs/performance.md. --check only compares."""

import sys
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

DOCS = Path(__file__).resolve().parent.parent / "docs"
WIDTH, LABELS, LONGEST, LINE, TOP = 720, 270, 360, 22, 56
# How the table begins, and the sentence that names the request and the CPU.
TABLE, CONDITIONS = "| Workload | Peer | Request |", "The figures are for "


class Bar(NamedTuple):
    # Empty where the bar belongs under the heading of the one before.
    heading: str
    request: str
    times_faster: str


def lines_from(start: str, page: str) -> list[str]:
    if start not in page:
        sys.exit(f"docs/performance.md has no line that begins: {start}")
    return list(takewhile(bool, page[page.index(start) :].splitlines()))


def bar(row: str) -> Bar:
    workload, peer, request, *_, ratios = (cell.strip() for cell in row.split("|")[1:-1])
    # A second ratio, in brackets, is not for the ordinary request.
    return Bar(workload and f"{workload}, against {peer}", request, ratios.split()[0])


def chart(page: str) -> str:
    bars = [bar(row) for row in lines_from(TABLE, page)[2:]]
    conditions = lines_from(CONDITIONS, page)[0].replace("`", "")
    scale = LONGEST / max(float(each.times_faster) for each in bars)
    lines = [
        '<rect width="100%" height="100%" fill="#fff"/>',
        '<text x="12" y="24" font-weight="bold">Times faster, for a million points</text>',
        f'<text x="12" y="44" font-size="12" fill="#555">{conditions}</text>',
    ]
    y = TOP
    for heading, request, times_faster in bars:
        if heading:
            lines.append(f'<text x="12" y="{y + 20}" font-weight="bold">{heading}</text>')
            y += LINE + 6
        length = round(scale * float(times_faster))
        lines += [
            f'<text x="{LABELS - 8}" y="{y + 13}" text-anchor="end">{request}</text>',
            f'<rect x="{LABELS}" y="{y}" width="{length}" height="16" fill="#2a6fb0"/>',
            f'<text x="{LABELS + length + 6}" y="{y + 13}">{times_faster}</text>',
        ]
        y += LINE
    font = 'font-family="sans-serif" font-size="14" fill="#222"'
    start = f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{y + 8}" {font}>'
    return "\n".join([start, *lines, "</svg>\n"])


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
