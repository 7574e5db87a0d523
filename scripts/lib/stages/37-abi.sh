# shellcheck shell=bash
# The frozen interface: only additions to the baseline, and programs with shorter and longer structs.

# build_against shorter|same|longer
build_against() {
    mkdir -p "${scratch:?}/$1" && tests/abi/resize.py "$1" <include/nearkin.h >"$scratch/$1/nearkin.h" &&
        replace "${build:?}/tests/structs_$1" "${cc[@]:?}" -std=c99 "${warnings[@]:?}" -I"$scratch/$1" \
            -Itests/c tests/abi/structs_test.c tests/c/check.c "${shared_library[@]:?}" -lm -o
}

if need_debian "the frozen interface" python3 has python3; then
    check "the interface is its baseline" scripts/interface/baseline.py &&
        suite "the baseline's check" tests/abi/baseline_test.py
    for length in shorter same longer; do
        check "a program builds with $length structs" build_against "$length" &&
            suite "$length structs" "$build/tests/structs_$length"
    done
fi
