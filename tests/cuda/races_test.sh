# shellcheck shell=bash
# A fault in a copy of the kernels must show as a race, or the thread sanitizer's silence means nothing.
#
# usage: races_test.sh CUDA_INCLUDE_FOLDER STANDIN_OBJECT... -- COMMAND...

# shellcheck source=tests/expect.sh
source "$(dirname "${BASH_SOURCE[0]}")/../expect.sh"

read -ra cxx <<<"${CXX:-g++}"
inputs=(-isystem)
while [[ ${1?} != -- ]]; do inputs+=("$1") && shift; done
searches=("${@:2}")

# is_caught FILE SED-SCRIPT
is_caught() {
    cp -r "$root/cuda" .
    sed -i "$2" "cuda/$1"
    if cmp "$root/cuda/$1" "cuda/$1"; then echo "    the script changed nothing in $1" && return 1; fi
    "${cxx[@]}" -std=c++20 -fPIC -g1 -ffp-contract=off -fno-strict-aliasing -fsanitize=thread -I"$PWD/cuda" \
        "${inputs[@]}" "$root/tests/cuda/standin/kernels.cpp" \
        -shared -Wl,-soname,libcuda.so.1,-Bsymbolic -o libcuda.so.1
    expect_refusal "ThreadSanitizer: data race" \
        timeout 100 bash "$root/tests/cuda/emulated.sh" "$PWD" thread 5 "${searches[@]}"
    grep -A12 'ThreadSanitizer: data race' output | grep -qF "$1" || complain "expected a race in $1"
}

a_removed_barrier_is_caught() { is_caught scan.cuh '/All totals are written/d'; }
a_removed_atomic_is_caught() { is_caught entries.cuh 's/atomicSub(&\(.*arrivals\), 1u)/\1--/'; }

run_test a_removed_barrier_is_caught
run_test a_removed_atomic_is_caught
