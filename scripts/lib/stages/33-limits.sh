# shellcheck shell=bash
# Both sides of each limit in docs/limits.md.

check "tests/limits builds" compile_c "${build:?}/tests/limits_test" -O1 tests/limits/limits_test.c \
    tests/c/{check,support}.c "${shared_library[@]:?}" && suite tests/limits "$build/tests/limits_test"
