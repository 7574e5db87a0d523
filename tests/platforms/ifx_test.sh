#!/usr/bin/env bash
# The Fortran tests and examples under Intel's compiler, and the MPI module under Intel MPI.
#
# usage: tests/platforms/ifx_test.sh LIBRARY_FOLDER IFX_PREFIX INTEL_MPI_PREFIX
# The prefixes are laid out as conda-forge's ifx and PyPI's impi-devel are. It needs CMake and valgrind.
set -uo pipefail

(($# == 3)) || { echo "usage: $0 LIBRARY_FOLDER IFX_PREFIX INTEL_MPI_PREFIX" >&2 && exit 2; }
root=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/../..
library=$(realpath "$1") compiler=$(realpath "$2") mpi=$(realpath "$3")
work=$(mktemp -d) && cd "$work" || exit
trap 'rm -rf "$work"' EXIT
status=0

# check NAME COMMAND...: one test, whose output is shown only if it fails.
check() {
    if "${@:2}" &>output.txt; then
        echo "test $1 ... ok"
    else
        cat output.txt && echo "test $1 ... FAILED"
        status=1
        return 1
    fi
}

# suite COMMAND...: a program that reports its own tests.
suite() { "$@" </dev/null || status=1; }

# build PROGRAM ARGUMENT...: ifx links against conda's glibc, which is older than the library's.
build() {
    check "$1 builds" "$compiler/bin/ifx" -O2 "${@:2}" -Imodules/nearkin_fortran_modules \
        modules/libnearkin_fortran.a -L"$library" -lnearkin \
        "-Wl,--allow-shlib-undefined,-rpath,$library,-rpath,$compiler/lib" -o "$1"
}

build_modules() {
    FC=$compiler/bin/ifx FFLAGS=-g cmake -S "$root/tests/platforms/ifx" -B modules && cmake --build modules
}

# ifx names such a variable module_mp_procedure_$NAME. A race on one is too rare for a test to meet.
has_no_static_locals() {
    nm modules/libnearkin_fortran.a >symbols.txt && ! grep -E ' [bd] \w+_mp_\w+_[$][A-Z]' symbols.txt
}

build_with_mpi() {
    build "$1" -I"$mpi/include/mpi" "$root/fortran/mpi/nearkin_mpi.f90" "$2" \
        -L"$mpi/lib" -lmpifort -lmpi -Wl,-rpath,"$mpi/lib"
}

# on_ranks RANKS PROGRAM ARGUMENT...: all traffic stays on this machine, and ranks yield while they wait.
on_ranks() {
    PATH=$mpi/bin:$PATH I_MPI_ROOT=$mpi I_MPI_FABRICS=shm I_MPI_PIN=off I_MPI_THREAD_YIELD=2 \
        timeout 300 mpiexec.hydra -launcher fork -localhost 127.0.0.1 -hosts 127.0.0.1 -n "$@" </dev/null
}

# prints LINE COMMAND...
prints() { "${@:2}" | tee printed.txt && grep -qx "$1" printed.txt; }

check "the modules build" build_modules || exit
check "threads share no local variable" has_no_static_locals
tests=$root/tests/fortran
if build tests "$tests"/{checks.f90,*_tests.f90,main.f90}; then
    suite ./tests
    # ifx points into the middle of each block that it allocates, which valgrind calls possibly lost.
    check "valgrind finds nothing" valgrind -q --leak-check=full --errors-for-leak-kinds=definite,indirect \
        --show-possibly-lost=no --error-exitcode=9 ./tests
fi
for name in threads forks; do
    build "$name" -qopenmp "$tests"/{checks,"$name"}.f90 && suite "./$name"
done
build family_search "$root/fortran/examples/family_search.f90" &&
    check "the example agrees with its double loop" prints "differences: 0" ./family_search 10
build cracked_plate "$root/fortran/examples/cracked_plate.f90" &&
    check "the cracked plate runs" ./cracked_plate 30 100

build_with_mpi module_test "$root/tests/mpi/module_test.f90" &&
    suite prints "test an_index_may_outlive_mpi on 2 ranks ... ok" on_ranks 2 ./module_test
# The count is that of the offsets within 3.015 spacings that stay inside a 10-cube.
build_with_mpi mpi_families "$root/fortran/examples/mpi_families.f90" &&
    check "the MPI example counts the bonds" prints "bonds: 84288" on_ranks 2 ./mpi_families 10
((status == 0))
