#!/usr/bin/env bash
# Builds avx512_test.c, and runs it under Bochs.
#
# usage: tests/platforms/avx512_test.sh STATIC_LIBRARY KERNEL
set -euo pipefail

(($# == 2)) || { echo "usage: $0 STATIC_LIBRARY KERNEL" >&2 && exit 2; }
tests=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/..
read -ra cc <<<"${CC:-cc}"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The linker warns of two calls in Rust's standard library, which nearkin never makes.
"${cc[@]}" -std=c99 -O2 -ffp-contract=off -Wall -Wextra -pedantic -Wshadow -Werror -static -pthread \
    -I"$tests"/{../include,c,faults} "$tests"/{platforms/avx512_test,c/{check,support},faults/{world,oracle}}.c \
    "$1" -ldl -lm -o "$work/avx512_test"
"$tests/platforms/bochs.sh" "$2" "$work/avx512_test"
