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

# A target folder of its own keeps the default build as it is.
cuda_target=${target:?}/cuda

# cuda_cargo SUBCOMMAND ARGUMENT...
cuda_cargo() { cargo "$1" --release --locked --target-dir "$cuda_target" "${@:2}"; }

# Leaves the library in build/cuda, with nvcc's account of each kernel.
build_cuda_library() {
    local out
    out=$(cuda_cargo build --lib --features cuda --message-format json-render-diagnostics |
        sed -n '/nearkin_loader/s/.*"out_dir":"\([^"]*\)".*/\1/p') &&
        replace "$cuda/libnearkin.so" cp "$cuda_target/release/libnearkin.so" &&
        cp "$out/kernels.txt" "$cuda"
}

# Leaves tests/search, on that library, at build/cuda/search. Takes rustc's arguments.
# `cargo test` would compile the crate and its kernels again, and all that other tests depend on.
build_cuda_search_tests() {
    local crates fastrand
    mapfile -t crates < <(cuda_cargo build --lib --features cuda --message-format json |
        sed -nE 's/.*"([^"]*\/lib(nearkin|rayon)(-[0-9a-f]+)?\.rlib)".*/--extern=\2=\1/p')
    # cargo cannot be asked for one dependency of the tests alone.
    fastrand=$(cargo metadata --locked --format-version 1 --filter-platform "$(rustc --print host-tuple)" |
        grep -oP '[^"]*/fastrand[^/"]*/src/lib\.rs') &&
        rustc --crate-name fastrand --crate-type lib --edition 2018 -O --cap-lints allow \
            --cfg 'feature="std"' --cfg 'feature="alloc"' --out-dir "${scratch:?}" "$fastrand" || return
    crates+=("--extern=fastrand=$scratch/libfastrand.rlib")
    replace "$cuda/search" rustc --test --edition 2024 --cfg 'feature="cuda"' "$@" "${crates[@]}" \
        -L "dependency=$cuda_target/release/deps" -L cuda/link/lib64 tests/search/main.rs -o
}

# build_cuda_program NAME ARGUMENT...: a C program in build/cuda that uses the library there.
build_cuda_program() {
    compile_c "$cuda/$1" -std=c11 -isystem "$(cuda_include)" "${@:2}" -L"$cuda" -lnearkin "-Wl,-rpath,\$ORIGIN"
}

# What every test in C is compiled with.
cuda_support=(tests/cuda/gpu.c tests/c/{check,support}.c)

# build_device_test DRIVER...
build_device_test() { build_cuda_program device_test tests/cuda/device/*.c "${cuda_support[@]}" "$@"; }
