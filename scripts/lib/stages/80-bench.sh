# shellcheck shell=bash
# The benchmark and its peers compile, with warnings denied. Nothing is timed.

if [[ ! ${quick:-} ]]; then
    check "the benchmark compiles" scripts/bench --check
fi
