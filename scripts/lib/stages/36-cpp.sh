# shellcheck shell=bash
# The C++ header, under the address and undefined-behaviour sanitizers.

cpp_tests() {
    local source program sanitizers=("-fsanitize=address,undefined" -fno-sanitize-recover=all)
    if ! links_with "${sanitizers[@]}" &>/dev/null; then
        leave_out "the sanitizers" "the compiler has no libraries for them"
        sanitizers=()
    fi
    check "the C++ tests' harness builds" compile_c "${scratch:?}/check.o" -c tests/c/check.c || return
    for source in tests/cpp/*_test.cpp; do
        program=${build:?}/tests/cpp_$(basename "$source" .cpp)
        check "$source builds" compile_cxx "$program" -O0 "${sanitizers[@]}" "$source" \
            "$scratch/check.o" "${shared_library[@]:?}" && suite "$source" "$program"
    done
}

# header_is_clean COMPILER...: the tests instantiate its templates.
header_is_clean() {
    "$@" -fsyntax-only "${warnings[@]:?}" -Wconversion -Wsign-conversion -Wold-style-cast \
        -Iinclude tests/cpp/{objects,index}_test.cpp
}

if need_debian "the C++ header" g++ has "${cxx[0]:?}"; then
    cpp_tests
    if [[ ! ${quick:-} ]] && need_debian "the C++ header under clang" clang has clang++; then
        check "the C++ header is C++20, and clean under clang" header_is_clean clang++ -std=c++20
    fi
fi
