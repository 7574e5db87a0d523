# shellcheck shell=bash
# What NVCC made of the kernels, and the library's symbols. usage: library_test.sh FOLDER

# shellcheck source=tests/expect.sh
source "$(dirname "${BASH_SOURCE[0]}")/../expect.sh"

built=$1

the_search_kernels_compile_for_every_gpu_without_spills() {
    local architecture kernel
    "$NVCC" --list-gpu-code >architectures
    grep -q sm_75 architectures
    while read -r architecture; do
        for kernel in search_{points,sized,picking,nearest}; do
            grep -A2 "function '$kernel' for '$architecture'" "$built/kernels.txt" >output || true
            grep -q ' 0 bytes spill stores, 0 bytes spill loads' output ||
                complain "$kernel spills on $architecture, or is missing"
        done
    done <architectures
    ! grep -i warning "$built/kernels.txt"
}

the_library_neither_needs_nor_exports_the_driver() {
    readelf --dynamic --dyn-syms --wide "$built/libnearkin.so" >symbols
    ! grep -E 'libcuda| cu[A-Z]' symbols
}

run_test the_search_kernels_compile_for_every_gpu_without_spills
run_test the_library_neither_needs_nor_exports_the_driver
