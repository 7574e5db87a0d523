"""Writes a C program and a Fortran one that print the same text if the binding is right.

Each asks its own compiler for the size of every struct, the offset and size of every field, and
the value of every whole constant. Fortran also prints the `size` that a struct starts with.
"""

from binding import Binding, constant, continued


def whole_constants(binding: Binding) -> list[str]:
    constants = binding.header.constants.items()
    return [name for name, value in constants if constant(name, value).startswith("integer")]


def c_program(binding: Binding) -> str:
    lines = [f'printf("{name} %d\\n", {name});' for name in whole_constants(binding)]
    for name, fields in binding.header.structs.items():
        lines.append(f'printf("{name} %zu %zu\\n", sizeof({name}), sizeof({name}));')
        for item in fields:
            values = f"offsetof({name}, {item.name}), sizeof((({name} *)0)->{item.name})"
            lines.append(f'printf("{name}.{item.name} %zu %zu\\n", {values});')
    head = [f"#include <{binding.source}>", "#include <stdio.h>", "int main(void) {"]
    return "\n".join([*head, *lines, "}", ""])


def fortran_program(binding: Binding) -> str:
    show = "print '(a,2(1x,i0))',"
    lines = ["use, intrinsic :: iso_c_binding", f"use {binding.name}"]
    if binding.header.constants:
        lines.append(f"use {binding.name}_constants")
    lines += ["implicit none"]
    lines += [f"print '(a,1x,i0)', '{name}', {name}" for name in whole_constants(binding)]
    for name, fields in binding.header.structs.items():
        size = "s%size" if fields[0].name == "size" else "c_sizeof(s)"
        lines += ["block", f"type(c_{name}), target :: s", f"{show} '{name}', c_sizeof(s), {size}"]
        for item in fields:
            offset = (
                f"transfer(c_loc(s%{item.name}), 0_c_intptr_t) - transfer(c_loc(s), 0_c_intptr_t)"
            )
            lines.append(f"{show} '{name}.{item.name}', {offset}, c_sizeof(s%{item.name})")
        lines.append("end block")
    return "\n".join([part for line in lines for part in continued(line)] + ["end", ""])
