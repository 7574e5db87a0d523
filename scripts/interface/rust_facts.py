"""Lists what a Rust program may rely on in the crate, one fact a line.

That is each name that a documented public module exports, with its signature or its fields,
variants, constants, methods and traits. The file that holds an item and the names of parameters do
not count. Traits such as Send are written nowhere, so tests/auto_traits.rs checks them.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from declarations import code_of, declarations, split_call, split_list

ATTRIBUTES = r"(?:#!?\[[^]]*\] )*"
DEFINITION = r"pub (?:(?:const |unsafe )*fn|struct|enum|trait|type|const|static) (\w+)"


@dataclass(frozen=True)
class Item:
    attributes: str
    head: str
    body: str


def item_of(head: str, body: str = "") -> Item:
    rest = re.sub(f"^{ATTRIBUTES}", "", head)
    return Item(head.removesuffix(rest), rest, body)


def items_in(code: str) -> list[Item]:
    """Without those that are hidden or for tests. Those in a `bitflags!` count as outside it."""
    items = []
    for item in (item_of(*each) for each in declarations(code)):
        if item.head.endswith("bitflags!"):
            items += items_in(item.body)
        elif not re.search(r"doc\(hidden\)|cfg\(test\)", item.attributes):
            items.append(item)
    return items


@cache
def items_of(file: Path) -> list[Item]:
    return items_in(code_of(file.read_text()))


def submodule(file: Path, name: str) -> Path:
    folder = file.parent if file.stem in ("lib", "mod") else file.with_suffix("")
    single = folder / f"{name}.rs"
    return single if single.exists() else folder / name / "mod.rs"


def exports(file: Path, crate: Path) -> Iterator[tuple[str, Item]]:
    """Each public name of a module with its definition, to which each `pub use` is followed."""
    for item in items_of(file):
        if found := re.match(DEFINITION, item.head):
            yield found[1], item
        elif found := re.fullmatch(r"pub mod (\w+)", item.head):
            for name, inner in exports(submodule(file, found[1]), crate):
                yield f"{found[1]}::{name}", inner
        elif item.head.startswith("pub use "):
            *steps, last = item.head.removeprefix("pub use ").split("::")
            source = file
            for module in steps:
                source = crate if module == "crate" else submodule(source, module)
            for name in split_list(item.body or last):
                definition = next((it for own, it in exports(source, crate) if own == name), None)
                if not definition:
                    raise ValueError(f"{file}: cannot follow `{item.head}` to {name}")
                yield name, definition


def plain(text: str) -> str:
    """One spelling for a type, whatever the file imports and however its lines are broken."""
    text = re.sub(r"\b[a-z_]+::|,(?= ?$)", "", text)
    return re.sub(r"\bResult\b(?!<)", "Result<()>", text).rstrip()


def signature(scope: str, head: str) -> str:
    found = re.match(r"pub (.*?fn )(\w+(?:<.*?>)?)\(", head)
    if not found:
        return f"{head.split()[1]} {scope}{plain(head.split(maxsplit=2)[2])}"
    parameters, rest = split_call(head, found.end() - 1)
    kinds = ", ".join(re.sub(r"^(mut )?(\w+: )?", "", each) for each in parameters)
    return f"{found[1]}{scope}{plain(f'{found[2]}({kinds}){rest}')}"


def contents(path: str, item: Item) -> Iterator[str]:
    """The flags, variants or fields of a type, or the methods of a trait."""
    parts = [item_of(part).head for part in split_list(item.body)]
    if item.head.startswith("pub trait"):
        yield from (signature(f"{path}::", f"pub {each.head}") for each in items_in(item.body))
    elif re.fullmatch(r"pub struct \w+: \w+", item.head):
        flags = (each.head.removeprefix("const ") for each in items_in(item.body))
        yield from (f"flag {path}::{flag}" for flag in flags)
    else:
        is_enum = item.head.startswith("pub enum")
        public = [part for part in parts if is_enum or part.startswith("pub ")]
        for place, part in enumerate(public):
            if is_enum:
                yield f"variant {path}::{plain(part)}" + ("" if "=" in part else f" at {place}")
            else:
                yield f"field {path}::{plain(part.removeprefix('pub '))}"
        if public == parts and "non_exhaustive" not in item.attributes:
            # A program may match or build the whole of it, so nothing can be added.
            yield f"exhaustive {path}: {len(parts)}"


def modules(file: Path) -> Iterator[list[Item]]:
    """The items of a file, and those of each file below it."""
    yield items_of(file)
    for item in items_of(file):
        if (found := re.fullmatch(r"(?:pub\S* )?mod (\w+)", item.head)) and not item.body:
            yield from modules(submodule(file, found[1]))


def defines_another(items: list[Item], name: str, definition: Item) -> bool:
    """Whether a file has a private type of the same name, which its `impl` blocks then mean."""
    pattern = re.compile(rf"(pub\S* )?(struct|enum) {name}\b")
    return any(item is not definition and pattern.match(item.head) for item in items)


def implementations(path: str, name: str, blocks: list[Item]) -> Iterator[str]:
    for block in blocks:
        found = re.match(r"(?:unsafe )?impl(?:<.*?>)? (?:(.*) for )?(?:\w+::)*(\w+)", block.head)
        if found and found[1] and name in (found[1], found[2]):
            yield f"impl {plain(found[1])} for {path if found[2] == name else found[2]}"
        elif found and found[2] == name:
            heads = (each.head for each in items_in(block.body))
            yield from (signature(f"{path}::", head) for head in heads if head.startswith("pub "))


def rust_facts(src: Path) -> list[str]:
    crate = src / "lib.rs"
    files = list(modules(crate))
    facts = []
    for path, item in exports(crate, crate):
        name = path.split("::")[-1]
        facts.append(signature(path.removesuffix(name), item.head))
        if re.match(r"pub (struct|enum|trait)", item.head):
            derived = split_list(",".join(re.findall(r"derive\((.*?)\)", item.attributes)))
            facts += [f"impl {plain(trait)} for {path}" for trait in derived]
            blocks = [it for file in files if not defines_another(file, name, item) for it in file]
            facts += [*contents(path, item), *implementations(path, name, blocks)]
    return list(dict.fromkeys(facts))
