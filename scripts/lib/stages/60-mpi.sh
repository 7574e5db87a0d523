# shellcheck shell=bash
# One index across ranks, from C, C++ and Fortran, under Open MPI and MPICH. All traffic stays on this machine.

# Ranks outnumber cores, so they must yield while they wait. For MPICH, see tests/mpi/yielding.c.
# openmpi RANKS PROGRAM ARGUMENT...
openmpi() {
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 timeout 300 mpirun.openmpi \
        --oversubscribe --bind-to none --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo \
        --mca mpi_yield_when_idle 1 -n "$@" </dev/null
}

mpich() {
    UCX_TLS=self,sm FI_PROVIDER=shm timeout 300 "${venv:?}/bin/mpiexec.gforker" -n "$@" </dev/null
}

# to_the_end LAUNCHER RANKS PROGRAM: a launcher may exit with 0 after a rank has crashed.
to_the_end() {
    "$@" 2>&1 | tee "${scratch:?}/ranks.txt" &&
        grep -q '^test an_index_may_outlive_mpi .* ok$' "$scratch/ranks.txt"
}

# with COMPILER COMMAND...: has compile_c and compile_cxx use an MPI's wrapper.
with() {
    # shellcheck disable=SC2034 # The command reads them.
    local cc=("$1") cxx=("$1")
    "${@:2}"
}

# test_c_under LAUNCHER C_COMPILER CXX_COMPILER
test_c_under() {
    local program=${build:?}/tests/ranks_$1 ranks
    check "$1: the tests build" with "$2" compile_c "$program" -Ic_examples tests/mpi/*.c \
        c_examples/mesh/*.c "${shared_library[@]:?}" || return
    for ranks in 1 2 3 8; do
        [[ ${quick:-} && $ranks != 3 ]] || suite "$1" to_the_end "$1" "$ranks" "$program"
    done
    check "$1: the header is C++" with "$3" compile_cxx "$scratch/header.o" -c -DOMPI_SKIP_MPICXX \
        -DMPICH_SKIP_MPICXX -x c++ include/nearkin_mpi.h
}

build_mpi_example() {
    with mpicc.openmpi compile_c "$build/examples/$1" "c_examples/mpi/$1.c" "${shared_library[@]}"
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
    need_debian MPI gfortran has gfortran && need_debian MPI g++ has g++ &&
        need_debian MPI openmpi-bin has mpirun.openmpi &&
        need_debian MPI libopenmpi-dev with mpicc.openmpi links_with -include mpi.h || return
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
    test_c_under mpich "$venv/bin/mpicc" "$venv/bin/mpicxx"
    # That MPICH has no Fortran modules. Debian's has, and leaves mpirun and mpicc to Open MPI.
    need_debian "Fortran under MPICH" libmpich-dev with mpicc.mpich links_with -include mpi.h &&
        test_fortran_under mpich 2
}

mpi_tests
