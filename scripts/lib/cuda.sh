# shellcheck shell=bash
# Builds the CUDA engine and its tests, for the stage `cuda` and for scripts/gpu-check.
# It needs build.sh and tools.sh.

cuda=${build:?}/cuda

# pinned_nvcc TESTS: installs nvcc into build/venv, and names it in NVCC.
pinned_nvcc() {
    local package
    for package in nvidia-cuda-{crt,runtime}==13.5.37 nvidia-nvvm==13.5.37 \
        nvidia-cuda-cccl==13.3.5.0.6 nvidia-cuda-nvcc==13.5.37; do
        need_pypi "$1" "$package" || return
    done
    NVCC=$(echo "${venv:?}"/lib/python*/site-packages/nvidia/cu13/bin/nvcc)
    export NVCC
}

# The folder in which NVCC finds cuda.h.
cuda_include() {
    "$NVCC" --dryrun --ptx cuda/kernels.cu 2>&1 | sed -n 's/^#\$ INCLUDES="-I\([^"]*\)".*/\1/p'
}

# Leaves the library in build/cuda, with nvcc's account of each kernel. A target folder of its own
# keeps the default build as it is.
build_cuda_library() {
    local out
    out=$(cargo build --release --lib --locked --features cuda --target-dir "${target:?}/cuda" \
        --message-format json-render-diagnostics |
        sed -n '/nearkin_loader/s/.*"out_dir":"\([^"]*\)".*/\1/p') &&
        replace "$cuda/libnearkin.so" cp "$target/cuda/release/libnearkin.so" &&
        cp "$out/kernels.txt" "$cuda"
}

# Leaves tests/search, on the CUDA engine, at build/cuda/search. Takes cargo's arguments.
build_cuda_search_tests() {
    local program
    program=$(cargo test --locked --features cuda --test search --no-run "$@" \
        --message-format json-render-diagnostics |
        sed -n 's/.*"executable":"\([^"]*\)".*/\1/p') && replace "$cuda/search" cp "$program"
}

# build_cuda_program NAME ARGUMENT...: a C program in build/cuda that uses the library there.
build_cuda_program() {
    compile_c "$cuda/$1" -std=c11 -isystem "$(cuda_include)" "${@:2}" -L"$cuda" -lnearkin "-Wl,-rpath,\$ORIGIN"
}

# build_cuda_test NAME ARGUMENT...: the arguments say where the driver is.
build_cuda_test() {
    build_cuda_program "$1" "tests/cuda/$1.c" tests/cuda/gpu.c tests/c/{check,support}.c "${@:2}"
}
