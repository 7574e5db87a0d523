# shellcheck shell=bash
# Builds the stand-in for the CUDA driver, and runs programs on it. It needs cuda.sh.

standin=${build:?}/standin

standin_cxx() { g++ -std=c++20 -fPIC -g1 "${warnings[@]:?}" -isystem "$(cuda_include)" "$@"; }

# build_standin FOLDER KERNELS FLAG...: the flags are for the kernels alone.
build_standin() {
    replace "$1/libcuda.so.1" standin_cxx -ffp-contract=off -fno-strict-aliasing -I"$2" "${@:3}" \
        tests/cuda/standin/kernels.cpp "${scratch:?}"/driver/*.o -shared -Wl,-soname,libcuda.so.1,-Bsymbolic -o
}

# The plain one, and one for each sanitizer.
build_standins() {
    local part
    for part in contexts memory launches scheduler; do
        replace "$scratch/driver/$part.o" standin_cxx -O2 -c "tests/cuda/standin/$part.cpp" -o || return
    done
    build_standin "$standin" cuda -O2 &&
        build_standin "$scratch/address" cuda -O1 -fsanitize=address,undefined -fno-sanitize-recover=all &&
        build_standin "$scratch/thread" cuda -O1 -fsanitize=thread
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
