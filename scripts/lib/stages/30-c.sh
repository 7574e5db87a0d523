# shellcheck shell=bash
# The C interface: bad arguments, memory layouts, threads, and what it may not do to its host.

sanitizers=(-O1 "-fsanitize=address,undefined" -fno-sanitize-recover=all)
if ! links_with "${sanitizers[@]}" &>/dev/null; then
    leave_out "the C tests' sanitizers" "the compiler has no libraries for them"
    sanitizers=()
fi

# One archive of what the tests share, so that it is compiled once.
build_test_support() {
    local source
    for source in tests/c/{check,process,support}.c demo/mesh/*.c; do
        compile_c "${scratch:?}/support/$(basename "$source" .c).o" -c "$source" || return
    done
    ar rcs "$scratch/support.a" "$scratch"/support/*.o
}

if check "the C tests' support builds" build_test_support; then
    for source in tests/c/*_test.c; do
        program=${build:?}/tests/$(basename "$source" .c)
        flags=(-g -pthread -Idemo)
        # The address sanitizer's allocator neither keeps to a cap nor survives every fork.
        [[ $source == */@(memory|fork)_test.c ]] || flags+=("${sanitizers[@]}")
        if grep -q '^#pragma omp' "$source"; then
            need_debian "$source" libomp-dev links_with -fopenmp || continue
            flags+=(-fopenmp)
        fi
        check "$source builds" compile_c "$program" "${flags[@]}" "$source" "$scratch/support.a" \
            "${shared_library[@]:?}" && suite "$source" "$program"
    done
fi
