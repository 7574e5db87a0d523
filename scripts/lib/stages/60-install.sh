# shellcheck shell=bash
# Installation: pkg-config, find_package, FetchContent and the crate.

install_tests() {
    local tool others=() hurry=()
    for tool in cmake make pkg-config git g++ gfortran; do
        need_debian installation "$tool" has "$tool" || return
    done
    if [[ ! ${quick:-} ]]; then
        need_debian "another C compiler" clang has clang && others+=(OTHER_CC=clang)
        need_debian "another Fortran compiler" flang-19 has flang-new-19 &&
            others+=(OTHER_FC=flang-new-19)
        # It checks what cargo is asked for, so it need not wait for the optimiser.
        [[ ${full:-} ]] || hurry=(RUSTFLAGS=-Copt-level=0)
        suite FetchContent env "${hurry[@]}" bash tests/install/fetch_test.sh "${scratch:?}/fetch"
    fi
    suite installation env "${others[@]}" bash tests/install/install_test.sh "$scratch/install"
}

install_tests
