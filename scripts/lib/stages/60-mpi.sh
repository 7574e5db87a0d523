# shellcheck shell=bash
# One index across ranks, from C, C++ and Fortran, under Open MPI and MPICH.

# shellcheck source=scripts/lib/mpi.sh
source scripts/lib/mpi.sh

# test_c_under LAUNCHER C_COMPILER CXX_COMPILER
test_c_under() {
    local program=${build:?}/tests/ranks_$1 ranks
    check "$1: the tests build" build_ranks_tests "$1" "$2" || return
    for ranks in 1 2 3 8; do
        [[ ${quick:-} && $ranks != 3 ]] || suite "$1" to_the_end "$1" "$ranks" "$program"
    done
    check "$1: the header is C++" with_wrapper "$3" compile_cxx "${scratch:?}/header.o" -c -DOMPI_SKIP_MPICXX \
        -DMPICH_SKIP_MPICXX -x c++ include/nearkin_mpi.h
}

build_mpi_example() {
    with_wrapper mpicc.openmpi compile_c "$build/examples/$1" "c_examples/mpi/$1.c" "${shared_library[@]:?}"
}

# The count is that of the offsets within 3.015 spacings that stay inside a 10-cube.
prints_the_bonds_once() {
    [[ $(openmpi 3 "$build/examples/$1" 10 | grep '^bonds:') == "bonds: 84288" ]]
}

# Four energies, from one rank and from three, lie within 0.1% of each other.
dynamics_keeps_its_energy() {
    { openmpi 1 "$build/examples/mpi_dynamics" 8 100 && openmpi 3 "$build/examples/mpi_dynamics" 8 100; } |
        awk '{ print } NR == 1 { first = $4 } ($4 / first - 1) ^ 2 < 1e-6 { n++ } END { exit n != 4 }'
}

# compile_with_mpi LAUNCHER OUTPUT SOURCE: the modules that need no MPI come from the same gfortran.
compile_with_mpi() {
    local folder=$scratch/fortran-$1
    build_fortran_modules && mkdir -p "$folder" &&
        replace "$2" "mpifort.$1" -O2 -g -std=f2018 -fcheck=bounds,pointer -Wall -Wextra -Werror \
            -I"${fortran_modules:?}" -J"$folder" fortran/mpi/nearkin_mpi.f90 "$3" \
            "$fortran_modules/libnearkin_fortran.a" "${shared_library[@]}" -o
}

# test_fortran_under LAUNCHER RANKS...
test_fortran_under() {
    local program=$build/tests/ranks_fortran_$1 ranks
    check "$1: the Fortran tests build" compile_with_mpi "$1" "$program" tests/mpi/module_test.f90 || return
    for ranks in "${@:2}"; do
        suite "Fortran under $1" to_the_end "$1" "$ranks" "$program"
    done
}

mpi_tests() {
    need_debian MPI gfortran has gfortran && need_debian MPI g++ has g++ && need_openmpi MPI || return
    test_c_under openmpi mpicc.openmpi mpicxx.openmpi
    test_fortran_under openmpi 1 3
    check "mpi_families builds" build_mpi_example mpi_families &&
        check "mpi_families counts the bonds" prints_the_bonds_once mpi_families
    check "mpi_dynamics builds" build_mpi_example mpi_dynamics &&
        check "mpi_dynamics keeps its energy" dynamics_keeps_its_energy
    check "the Fortran MPI example builds" compile_with_mpi openmpi "$build/examples/mpi_families_fortran" \
        fortran/examples/mpi_families.f90 &&
        check "the Fortran MPI example counts the bonds" prints_the_bonds_once mpi_families_fortran
    [[ ${quick:-} ]] && return

    need_pypi MPICH mpich==5.0.2 || return
    test_c_under mpich "${venv:?}/bin/mpicc" "$venv/bin/mpicxx"
    # That MPICH has no Fortran modules. Debian's has, and leaves mpirun and mpicc to Open MPI.
    need_debian "Fortran under MPICH" libmpich-dev with_wrapper mpicc.mpich links_with -include mpi.h &&
        test_fortran_under mpich 2
}

mpi_tests
