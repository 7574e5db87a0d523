# shellcheck shell=bash
# The Fortran modules under Intel's ifx, and across ranks under Intel MPI.

ifx=ifx_impl_linux-64=2026.2.0
# Not the usual folder, where MPICH has commands and libraries of the same names.
venv=${build:?}/tools/intel-mpi

if need_x86_64 ifx && need_debian ifx valgrind has valgrind && need_debian ifx cmake has cmake &&
    need_conda ifx "$ifx" && need_pypi ifx impi-devel==2021.17.2; then
    suite ifx tests/platforms/ifx_test.sh "$build" "$(conda_prefix "$ifx")" "$venv"
fi
