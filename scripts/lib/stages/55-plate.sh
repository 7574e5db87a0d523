# shellcheck shell=bash
# The peridynamic solver in Fortran: its cut bonds, and the growth of its crack.

if need_debian "the cracked plate" gfortran has gfortran; then
    check "the cracked plate builds" compile_fortran "${build:?}/examples/cracked_plate" \
        -std=f2008 -Wall -Wextra -pedantic -Werror "${root:?}/fortran/examples/cracked_plate.f90" &&
        suite "the cracked plate" bash tests/fortran/cracked_plate_test.sh
fi
