# shellcheck shell=bash
# The option NEARKIN_CUDA. cargo has nothing left to do in CARGO_TARGET_DIR, so this only links.
#
# usage: cmake_test.sh CUDA_INCLUDE_FOLDER STANDIN

# shellcheck source=tests/expect.sh
source "$(dirname "${BASH_SOURCE[0]}")/../expect.sh"

read -ra cc <<<"${CC:-cc}"
include=$1
standin=$2
configure=(cmake -S "$root" -B tree -DNEARKIN_CUDA=ON -DNEARKIN_FORTRAN=OFF)

cmake_builds_the_engine() {
    "${configure[@]}" -DNEARKIN_NVCC="$NVCC" -DNEARKIN_CARGO_TARGET_DIR="$CARGO_TARGET_DIR"
    cmake --build tree
    "${cc[@]}" -std=c11 -O2 -I"$root/include" -isystem "$include" "$root"/tests/cuda/{device/*.c,gpu.c} \
        "$root"/tests/c/{check,support}.c tree/libnearkin.a "$standin" -pthread -ldl -lm -o linked
    bash "$root/tests/cuda/emulated.sh" "${standin%/*}" none 1 ./linked >output 2>&1 ||
        complain "the device tests failed"
    nm --extern-only tree/libnearkin.a >symbols
    ! grep ' cu[A-Z]' symbols
}

cmake_explains_a_missing_nvcc() { expect_refusal "needs nvcc" "${configure[@]}" -DNEARKIN_NVCC=OFF; }

run_test cmake_builds_the_engine
run_test cmake_explains_a_missing_nvcc
