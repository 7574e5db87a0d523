# shellcheck shell=bash
# The header as C99 and C++11, static linking, and the symbols of the shared library.

consumer=tests/c/link/consumer.c

run_as_c() {
    compile_c "${build:?}/tests/consumer_c" "$consumer" -Wconversion -Wstrict-prototypes \
        "${shared_library[@]:?}" && env -i "$build/tests/consumer_c"
}

run_as_cxx() {
    replace "$build/tests/consumer_cxx" "${cxx[@]:?}" -std="$1" "${warnings[@]:?}" -Wconversion \
        -Wold-style-cast -Iinclude -x c++ "$consumer" "${shared_library[@]}" -o &&
        env -i "$build/tests/consumer_cxx"
}

run_static() {
    compile_c "${scratch:?}/static" "$consumer" "$build/libnearkin.a" -pthread -ldl &&
        ! readelf --dynamic "$scratch/static" | grep nearkin && env -i "$scratch/static"
}

readme_program_runs() {
    local fence='```'
    sed -n "/^${fence}c\$/,/^$fence\$/{/^$fence/!p}" README.md >"$scratch/first.c" &&
        compile_c "$build/tests/readme" "$scratch/first.c" "${shared_library[@]}" &&
        [[ $("$build/tests/readme" | xargs) == "0-1 1-0 1-2 2-1" ]]
}

structs_have_no_padding() {
    compile_c "$scratch/padding.o" -c -Wpadded -x c include/nearkin.h
}

exports_match_the_header() {
    local declared
    declared=$("${cc[@]:?}" -E -P include/nearkin.h |
        grep -oE '\bnearkin_[a-z0-9_]+\(' | tr -d '(') &&
        diff <(sort -u <<<"$declared") \
            <(nm --dynamic --defined-only "$build/libnearkin.so" | awk '{ print $3 }' | sort)
}

needs_only_system_libraries() {
    local needed
    needed=$(readelf --dynamic "$build/libnearkin.so" | grep NEEDED) &&
        ! grep -vE '\[(lib(c|m|dl|rt|pthread|gcc_s)\.so|ld-)' <<<"$needed"
}

check "the header is C99" run_as_c
if need_debian "the header as C++" g++ has "${cxx[0]}"; then
    check "the header is C++11" run_as_cxx c++11
    check "the header is C++20" run_as_cxx c++20
fi
check "the README's program runs" readme_program_runs
check "structs have no hidden padding" structs_have_no_padding
check "the static library links" run_static
check "the header's functions, and nothing else, are exported" exports_match_the_header
check "the library needs only system libraries" needs_only_system_libraries
