# shellcheck shell=bash
# Builds build/libnearkin.so and build/libnearkin.a.

check "the library builds" build_library --locked
