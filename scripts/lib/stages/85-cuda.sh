# shellcheck shell=bash
# The CUDA engine: compiled by nvcc, and run on the CPU behind a stand-in for the driver.

# shellcheck source=scripts/lib/cuda.sh
source scripts/lib/cuda.sh
# shellcheck source=scripts/lib/mpi.sh
source scripts/lib/mpi.sh
standin=${build:?}/standin
# Enough to reach every kernel, under sanitizers that are a hundred times slower.
sanitized=(--exact cases::{few_cells,images_that_tie,own_images} model::objects_that_leave_the_root
    properties::spheres_and_boxes::nearest rules::any_scene)

# build_standin FOLDER KERNELS FLAG...: the flags are for the kernels alone.
build_standin() {
    local flags=(-std=c++20 -fPIC -g1 "${warnings[@]:?}" -isystem "$(cuda_include)") part
    for part in driver scheduler; do
        [[ -e ${scratch:?}/$part.o ]] ||
            g++ "${flags[@]}" -O2 -c "tests/cuda/standin/$part.cpp" -o "$scratch/$part.o" || return
    done
    replace "$1/libcuda.so.1" g++ "${flags[@]}" -ffp-contract=off -fno-strict-aliasing -I"$2" "${@:3}" \
        tests/cuda/standin/kernels.cpp "$scratch"/{driver,scheduler}.o \
        -shared -Wl,-soname,libcuda.so.1,-Bsymbolic -o
}

build_for_the_standin() {
    build_standin "$standin" cuda -O2 &&
        build_standin "$scratch/address" cuda -O1 -fsanitize=address,undefined -fno-sanitize-recover=all &&
        build_standin "$scratch/thread" cuda -O1 -fsanitize=thread
}

build_c_programs() {
    local name
    for name in device_test failure_test figures_test; do
        build_cuda_test "$name" "$standin/libcuda.so.1" || return
    done
    build_cuda_program no_driver_test tests/cuda/no_driver_test.c tests/c/{check,support}.c -ldl &&
        build_cuda_program bench benches/cuda/main.c "$standin/libcuda.so.1"
}

# These need the kernels only to link, so one architecture will do; and the time goes to the
# stand-in, so they need no optimising.
build_rust_tests() {
    NEARKIN_CUDA_ARCHITECTURES=75 build_cuda_search_tests --config profile.test.package.nearkin.opt-level=0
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
    cmake -B "$scratch/with" -DNEARKIN_CUDA=ON -DNEARKIN_FORTRAN=OFF -DNEARKIN_NVCC="$NVCC" \
        -DNEARKIN_CARGO_TARGET_DIR="${target:?}/cuda" && cmake --build "$scratch/with" &&
        ! nm --extern-only "$scratch/with/libnearkin.a" | grep ' cu[A-Z]' &&
        compile_c "$scratch/linked" -std=c11 -isystem "$(cuda_include)" tests/cuda/{device_test,gpu}.c \
            tests/c/{check,support}.c "$scratch/with/libnearkin.a" "$standin/libcuda.so.1" -pthread -ldl &&
        emulated "$standin" 1 "$scratch/linked"
}

# refuses_to_build WORDS COMMAND...
refuses_to_build() {
    local output
    ! output=$("${@:2}" 2>&1) && grep -F "$1" <<<"$output"
}

# emulated FOLDER SEED COMMAND...
emulated() {
    LD_LIBRARY_PATH=$1 STANDIN_SEED=$2 NEARKIN_TEST_SMALL=1 RUST_TEST_THREADS=1 "${@:3}"
}

with_address_sanitizer() {
    emulated "$scratch/address" 4 env LD_PRELOAD="$(g++ -print-file-name=libasan.so)" \
        ASAN_OPTIONS=detect_leaks=0:detect_stack_use_after_return=0 "$@"
}

# with_thread_sanitizer FOLDER COMMAND...: it needs addresses that are not too random.
with_thread_sanitizer() {
    emulated "$1" 5 setarch -R env LD_PRELOAD="$(g++ -print-file-name=libtsan.so)" \
        TSAN_OPTIONS=halt_on_error=1:ignore_noninstrumented_modules=1 "${@:2}"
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
    [[ $(uname -m) == x86_64 ]] || { leave_out CUDA "the stand-in needs x86-64" && return; }
    need_debian CUDA g++ has g++ && need_debian CUDA cmake has cmake && pinned_nvcc CUDA || return
    # The two builds mostly use one core each.
    build_for_the_standin &>"$scratch/standin.log" &
    check "the CUDA library builds" build_cuda_library
    if wait $!; then pass "the stand-in builds"; else cat "$scratch/standin.log" && fail "the stand-in builds"; fi
    check "the CUDA tests in C build" build_c_programs || return
    check "the search kernels compile for every GPU without spills" every_architecture_without_spills
    check "the CUDA library neither needs nor exports the driver" no_symbol_of_the_driver
    suite "CUDA, no driver" "$cuda/no_driver_test"
    suite "CUDA, device" emulated "$standin" 1 "$cuda/device_test"
    suite "CUDA, failures" emulated "$standin" 1 "$cuda/failure_test"
    suite "CUDA, figures" emulated "$standin" 1 "$cuda/figures_test" "$cuda/figures.txt"
    cat "$cuda/figures.txt"
    check "the GPU benchmark runs" emulated "$standin" 1 "$cuda/bench" 0.0003
    need_openmpi "CUDA across ranks" && check "the tests across ranks build" build_ranks_tests openmpi mpicc.openmpi &&
        suite "CUDA across ranks" emulated "$cuda:$standin" 1 to_the_end openmpi 3 "$build/tests/ranks_openmpi" cuda
    [[ ${quick:-} ]] && return

    check "CMake builds the engine" cmake_builds_the_engine
    check "the CUDA tests in Rust build" build_rust_tests || return
    # The stand-in runs one call at a time, so the other core gets a process of its own.
    {
        emulated "$standin" 2 "$cuda/search" model:: order:: &&
            emulated "$standin" 3 "$cuda/search" model:: order:: &&
            with_thread_sanitizer "$scratch/thread" "$cuda/search" "${sanitized[@]}" &&
            with_thread_sanitizer "$scratch/thread" "$cuda/device_test"
    } &>"$scratch/orders.log" &
    suite "CUDA, searches" emulated "$standin" 1 "$cuda/search" --skip auto::
    wait $!
    suite "CUDA, other thread orders and the thread sanitizer" replay "$scratch/orders.log" $?
    suite "CUDA, address sanitizer" with_address_sanitizer "$cuda/search" model:: variants:: rules::any_scene
    suite "CUDA, address sanitizer, device" with_address_sanitizer "$cuda/device_test"
    check "a removed barrier is caught" is_caught scan.cuh '/All totals are written/d'
    check "a removed atomic is caught" is_caught entries.cuh 's/atomicSub(&\(.*arrivals\), 1u)/\1--/'

    need_cargo clippy clippy clippy &&
        check "clippy, with CUDA" env NEARKIN_CUDA_ARCHITECTURES=75 cargo clippy --locked --features cuda -- -D warnings
    check "cargo explains a missing nvcc" refuses_to_build "needs nvcc" \
        env NVCC="$scratch/none" cargo check --locked --features cuda
    check "CMake explains a missing nvcc" refuses_to_build "needs nvcc" \
        cmake -B "$scratch/without" -DNEARKIN_CUDA=ON -DNEARKIN_FORTRAN=OFF -DNEARKIN_NVCC=OFF
}

# replay LOG STATUS
replay() { cat "$1" && return "$2"; }

cuda_tests
