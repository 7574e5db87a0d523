# shellcheck shell=bash
# The first seeds of the fuzzers of C calls and of the mesh reader. scripts/fuzz makes long runs.

# shellcheck source=scripts/lib/fuzz.sh
source scripts/lib/fuzz.sh

fuzz_tests() {
    local sanitizers=(-O1 -g "-fsanitize=address,undefined" -fno-sanitize-recover=all)
    if ! links_with "${sanitizers[@]}" &>/dev/null; then
        leave_out "the sanitizers" "the C compiler has no libraries for them"
        sanitizers=()
    fi
    check "the fuzzer of calls builds" build_call_fuzzer &&
        check "90 histories of calls agree with the model" "${build:?}/tests/fuzz_calls" 0 90 3600
    check "the fuzzer of meshes builds" build_mesh_fuzzer "${sanitizers[@]}" &&
        check "2,000 meshes are read rightly, or refused" "$build/tests/fuzz_mesh" 0 2000 3600
}

if [[ ! ${quick:-} ]] && need_debian "the fuzzers" g++ has "${cxx[0]:?}"; then fuzz_tests; fi
