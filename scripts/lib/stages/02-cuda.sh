# shellcheck shell=bash
# The CUDA engine: compiled by nvcc, and run on the CPU behind a stand-in for the driver.

# shellcheck source=scripts/lib/cuda.sh
source scripts/lib/cuda.sh
# shellcheck source=scripts/lib/mpi.sh
source scripts/lib/mpi.sh
# shellcheck source=scripts/lib/standin.sh
source scripts/lib/standin.sh

# Enough to reach every kernel, under sanitizers that are a hundred times slower.
sanitized=(--exact cases::{few_cells,images_that_tie,own_images} model::objects_that_leave_the_root
    properties::spheres_and_boxes::nearest rules::any_scene)

build_c_programs() {
    local name driver=$standin/libcuda.so.1
    for name in failure_test figures_test; do
        build_cuda_program "$name" "tests/cuda/$name.c" "${cuda_support[@]}" "$driver" || return
    done
    build_cuda_program water_test tests/c/water_test.c "${cuda_support[@]}" "$driver" || return
    build_device_test "$driver" && build_cuda_program bench benches/cuda/main.c "$driver" &&
        build_cuda_program no_driver_test tests/cuda/no_driver_test.c tests/c/{check,support}.c -ldl
}

across_ranks() {
    # shellcheck disable=SC2034 # build_ranks_tests reads it.
    local shared_library=(-L"$cuda" -lnearkin)
    need_openmpi "CUDA across ranks" &&
        check "the tests across ranks build" build_ranks_tests cuda mpicc.openmpi &&
        suite "CUDA across ranks" emulated "$cuda:$standin" 1 to_the_end openmpi 3 "${build:?}/tests/ranks_cuda" cuda
}

every_architecture_without_spills() {
    local architecture kernel
    for architecture in $("$NVCC" --list-gpu-code); do
        for kernel in search_{points,sized,picking,nearest}; do
            grep -A2 "function '$kernel' for '$architecture'" "$cuda/kernels.txt" |
                grep -q ' 0 bytes spill stores, 0 bytes spill loads' ||
                { echo "$kernel spills on $architecture, or is missing" && return 1; }
        done
    done
    grep -q "for 'sm_75'" "$cuda/kernels.txt" && ! grep -i warning "$cuda/kernels.txt"
}

no_symbol_of_the_driver() {
    local symbols
    symbols=$(readelf --dynamic --dyn-syms --wide "$cuda/libnearkin.so") && ! grep -E 'libcuda| cu[A-Z]' <<<"$symbols"
}

# cargo has nothing left to do, so this only links.
cmake_builds_the_engine() {
    cmake -B "${scratch:?}/with" -DNEARKIN_CUDA=ON -DNEARKIN_FORTRAN=OFF -DNEARKIN_NVCC="$NVCC" \
        -DNEARKIN_CARGO_TARGET_DIR="$cuda_target" && cmake --build "$scratch/with" &&
        ! nm --extern-only "$scratch/with/libnearkin.a" | grep ' cu[A-Z]' &&
        compile_c "$scratch/linked" -std=c11 -isystem "$(cuda_include)" tests/cuda/device/*.c \
            "${cuda_support[@]}" "$scratch/with/libnearkin.a" "$standin/libcuda.so.1" -pthread -ldl &&
        emulated "$standin" 1 "$scratch/linked"
}

# refuses_to_build WORDS COMMAND...
refuses_to_build() {
    local output
    ! output=$("${@:2}" 2>&1) && grep -F "$1" <<<"$output"
}

# is_caught FILE SED-SCRIPT: a fault in a copy of the kernels must show as a race.
is_caught() {
    local copy=$scratch/fault output
    rm -rf "$copy" && cp -r cuda "$copy" && sed -i "$2" "$copy/$1" && ! cmp "cuda/$1" "$copy/$1" &&
        build_standin "$copy" "$copy" -fsanitize=thread || return
    ! output=$(with_thread_sanitizer "$copy" timeout 100 "$cuda/search" "${sanitized[@]}" 2>&1) &&
        grep -A12 'ThreadSanitizer: data race' <<<"$output" | grep -F "$1"
}

cuda_tests() {
    local -x NVCC NEARKIN_CUDA_ARCHITECTURES=
    local seed
    # No other build runs the engine's host code.
    local -x CARGO_PROFILE_RELEASE_OVERFLOW_CHECKS=true
    [[ $(uname -m) == x86_64 ]] || { leave_out CUDA "the stand-in needs x86-64" && return; }
    need_debian CUDA g++ has g++ && need_debian CUDA cmake has cmake && pinned_nvcc CUDA || return
    check "the CUDA library builds" build_cuda_library || return
    check "the stand-in builds" build_standins || return
    check "the CUDA tests in C build" build_c_programs || return
    check "the search kernels compile for every GPU without spills" every_architecture_without_spills
    check "the CUDA library neither needs nor exports the driver" no_symbol_of_the_driver
    suite "CUDA, no driver" "$cuda/no_driver_test"
    suite "CUDA, device" emulated "$standin" 1 "$cuda/device_test"
    suite "CUDA, failures" emulated "$standin" 1 "$cuda/failure_test"
    suite "CUDA, NIST's water" emulated "$standin" 1 "$cuda/water_test" cuda
    suite "CUDA, figures" emulated "$standin" 1 "$cuda/figures_test" "$cuda/figures.txt"
    cat "$cuda/figures.txt"
    check "the GPU benchmark runs" emulated "$standin" 1 "$cuda/bench" 0.0003
    across_ranks
    [[ ${quick:-} ]] && return

    check "CMake builds the engine" cmake_builds_the_engine
    # The time goes to the stand-in, so they need no optimising.
    check "the CUDA tests in Rust build" build_cuda_search_tests || return
    suite "CUDA, searches" emulated "$standin" 1 "$cuda/search" --skip auto::
    for seed in 2 3; do
        suite "CUDA, thread order $seed" emulated "$standin" "$seed" "$cuda/search" model:: order::
    done
    suite "CUDA, thread sanitizer" with_thread_sanitizer "$scratch/thread" "$cuda/search" "${sanitized[@]}"
    suite "CUDA, thread sanitizer, device" with_thread_sanitizer "$scratch/thread" "$cuda/device_test"
    suite "CUDA, address sanitizer" with_address_sanitizer "$cuda/search" model:: variants:: rules::any_scene
    suite "CUDA, address sanitizer, device" with_address_sanitizer "$cuda/device_test"
    check "a removed barrier is caught" is_caught scan.cuh '/All totals are written/d'
    check "a removed atomic is caught" is_caught entries.cuh 's/atomicSub(&\(.*arrivals\), 1u)/\1--/'

    if need_cargo clippy clippy clippy; then
        NEARKIN_CUDA_ARCHITECTURES=75 check "clippy, with CUDA" cuda_cargo clippy --features cuda -- -D warnings
        NVCC=$scratch/none check "cargo explains a missing nvcc" refuses_to_build "needs nvcc" \
            cuda_cargo clippy --features cuda
    fi
    check "CMake explains a missing nvcc" refuses_to_build "needs nvcc" \
        cmake -B "$scratch/without" -DNEARKIN_CUDA=ON -DNEARKIN_FORTRAN=OFF -DNEARKIN_NVCC=OFF
}

cuda_tests
