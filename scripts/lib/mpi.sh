# shellcheck shell=bash
# Builds and starts MPI programs. All their traffic stays on this machine.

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

# with_wrapper COMPILER COMMAND...: has compile_c and compile_cxx use an MPI's wrapper.
with_wrapper() {
    # shellcheck disable=SC2034 # The command reads them.
    local cc=("$1") cxx=("$1")
    "${@:2}"
}

need_openmpi() {
    need_debian "$1" openmpi-bin has mpirun.openmpi &&
        need_debian "$1" libopenmpi-dev with_wrapper mpicc.openmpi links_with -include mpi.h
}

# build_ranks_tests NAME COMPILER: makes build/tests/ranks_NAME.
build_ranks_tests() {
    with_wrapper "$2" compile_c "${build:?}/tests/ranks_$1" -Idemo tests/mpi/*.c demo/mesh/*.c \
        "${shared_library[@]:?}"
}
