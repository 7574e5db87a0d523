# shellcheck shell=bash
# The Rust tests, which also find a stale header.

if [[ ${quick:-} ]]; then
    suite "cargo test" cargo test --locked --lib
else
    suite "cargo test" cargo test --locked --no-fail-fast
fi
