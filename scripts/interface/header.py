"""Reads the declarations of a C header of the plain kind that cbindgen writes."""

import re
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Variable:
    """A field, an argument or a result. `extents` are those of an array, outermost first."""

    name: str
    base: str
    stars: int
    const: bool
    extents: tuple[str, ...]


@dataclass(frozen=True)
class Function:
    """A function, or the type of a pointer to one. It bears its result's name."""

    result: Variable
    arguments: list[Variable]


@dataclass
class Header:
    constants: dict[str, str] = field(default_factory=dict)
    aliases: dict[str, str] = field(default_factory=dict)
    structs: dict[str, list[Variable]] = field(default_factory=dict)
    callbacks: dict[str, Function] = field(default_factory=dict)
    functions: dict[str, Function] = field(default_factory=dict)


def variable(text: str) -> Variable:
    # A pointer to a function, spelt out in place, is stored and passed like any other.
    if match := re.fullmatch(r"[^(]+\(\*(\w+)\)\(.*\)", text.strip()):
        return Variable(match[1], "function", 0, False, ())
    words = re.findall(r"\w+", re.sub(r"\[.*", "", text))
    names = [word for word in words if word not in ("const", "struct")]
    if len(names) != 2 or "," in text:
        raise ValueError(f"cannot read the declaration `{text.strip()}`")
    extents = tuple(re.findall(r"\[(\w+)\]", text))
    return Variable(names[1], names[0], text.count("*"), words[0] == "const", extents)


def function(result: str, arguments: str) -> Function:
    listed = [] if arguments.strip() == "void" else re.split(r",(?![^(]*\))", arguments)
    return Function(variable(result), [variable(each) for each in listed])


def statements(code: str) -> list[str]:
    """Splits at the outermost semicolons, and drops functions that the header itself defines."""
    found: list[str] = []
    depth = start = 0
    for place, character in enumerate(code):
        depth += (character == "{") - (character == "}")
        if depth == 0 and character in ";}":
            text = " ".join(code[start:place].split())
            if text.startswith("static "):
                start = place + 1
            elif character == ";":
                found.append(text)
                start = place + 1
    return found


def parse(text: str) -> Header:
    text = re.sub(r"/\*.*?\*/|//[^\n]*", "", text, flags=re.DOTALL).replace("\\\n", " ")
    header = Header(dict(re.findall(r"^#define (\w+) +(\S.*?) *$", text, re.MULTILINE)))
    text = re.sub(r"#ifdef __cplusplus.*?#e(lse|ndif)", "", text, flags=re.DOTALL)
    for line in statements(re.sub(r"^ *#.*", "", text, flags=re.MULTILINE)):
        if re.fullmatch(r"typedef struct \w+ \w+", line):
            continue
        if match := re.fullmatch(r"typedef struct \w+ \{(.*); \} (\w+)", line):
            header.structs[match[2]] = [variable(each) for each in match[1].split(";")]
        elif match := re.fullmatch(r"typedef ([^(]+)\(\*(\w+)\)\((.*)\)", line):
            header.callbacks[match[2]] = function(f"{match[1]} {match[2]}", match[3])
        elif match := re.fullmatch(r"typedef (\w+) (\w+)", line):
            header.aliases[match[2]] = match[1]
        elif match := re.fullmatch(r"([^(]+?(\w+))\((.*)\)", line):
            header.functions[match[2]] = function(match[1], match[3])
        else:
            raise ValueError(f"cannot read the declaration `{line}`")
    return header
