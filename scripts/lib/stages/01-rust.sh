# shellcheck shell=bash
# The Rust tests, which also find a stale header.

if [[ ${quick:-} ]]; then
    NEARKIN_TEST_SMALL=1 suite "cargo test" cargo test --locked --no-fail-fast --test header --test search \
        -- --skip large::
else
    suite "cargo test" cargo test --locked --no-fail-fast
fi
