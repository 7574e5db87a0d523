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
        -Iinclude tests/cpp/{callback,index,objects,peridynamics}_test.cpp
}

manual_program_runs() {
    local fence='```'
    sed -n "/^${fence}cpp\$/,/^$fence\$/{/^$fence/!p}" docs/cpp.md >"$scratch/manual.cpp" &&
        compile_cxx "$build/tests/manual" "$scratch/manual.cpp" "${shared_library[@]}" &&
        [[ $("$build/tests/manual" | xargs) == "0-1 1-0 1-2 2-1" ]]
}

if need_debian "the C++ header" g++ has "${cxx[0]:?}"; then
    cpp_tests
    check "the program in docs/cpp.md runs" manual_program_runs
    if [[ ! ${quick:-} ]] && need_debian "the C++ header under clang" clang has clang++; then
        check "the C++ header is C++20, and clean under clang" header_is_clean clang++ -std=c++20
    fi
fi
