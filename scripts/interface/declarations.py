"""Splits C++ or Rust source into declarations, by its brackets alone."""

import re
from collections.abc import Iterator

COMMENT_OR_LITERAL = r"""//[^\n]*|/\*.*?\*/|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])'"""


def code_of(source: str) -> str:
    """On one line, without comments, and with nothing between quotes."""
    code = re.sub(
        COMMENT_OR_LITERAL, lambda m: " " if m[0][0] == "/" else '""', source, flags=re.DOTALL
    )
    return " ".join(code.split())


def declarations(code: str) -> Iterator[tuple[str, str]]:
    """The head and the body of each `head { body }`, and of each `head;` with an empty body."""
    start = opening = depth = 0
    for mark in re.finditer(r"[][(){};]", code):
        at = mark.start()
        if mark[0] in "([{":
            opening = opening if depth else at
            depth += 1
        elif mark[0] != ";":
            depth -= 1
        if depth == 0 and mark[0] in "};":
            end = opening if mark[0] == "}" else at
            if head := code[start:end].strip():
                yield head, code[end + 1 : at].strip()
            start = at + 1


def split_list(code: str) -> list[str]:
    """At the commas that are outside all brackets."""
    parts, depth = [""], 0
    for token in re.findall(r"->|<<|.", code):
        depth += (token in ("(", "[", "{", "<")) - (token in (")", "]", "}", ">"))
        if token == "," and depth == 0:
            parts.append("")
        else:
            parts[-1] += token
    return [part.strip() for part in parts if part.strip()]


def split_call(code: str, opening: int) -> tuple[list[str], str]:
    """The parameters in the parentheses that open there, and what follows them."""
    depth = 0
    for at in range(opening, len(code)):
        depth += (code[at] == "(") - (code[at] == ")")
        if depth == 0:
            return split_list(code[opening + 1 : at]), code[at + 1 :]
    raise ValueError(f"the parentheses do not close in: {code}")
