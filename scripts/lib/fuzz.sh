# shellcheck shell=bash
# Builds the fuzzers of tests/fuzz into build/tests. Source build.sh first.

build_call_fuzzer() {
    # The model's pair test may not fuse a multiplication with an addition.
    compile_cxx "${build:?}/tests/fuzz_calls" -O1 -ffp-contract=off \
        "${root:?}/tests/fuzz/calls/main.cpp" "${shared_library[@]:?}"
}

# build_mesh_fuzzer READER_FLAG...
build_mesh_fuzzer() {
    compile_cxx "$build/tests/fuzz_mesh.o" -O1 -I"$root/demo" -c \
        "$root/tests/fuzz/mesh/main.cpp" &&
        compile_c "$build/tests/fuzz_mesh" "$@" "$root"/demo/mesh/*.c \
            "$build/tests/fuzz_mesh.o" -lstdc++
}
