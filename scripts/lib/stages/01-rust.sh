# shellcheck shell=bash
# The Rust tests, which also find a stale header.

cargo_test() { cargo test --locked --no-fail-fast "$@"; }

# They compile the crate once more, and are too short to repay optimising it.
suite "unit tests" cargo_test --lib --profile dev
if [[ ${quick:-} ]]; then
    NEARKIN_TEST_SMALL=1 suite "cargo test" cargo_test --test header --test search -- --skip large::
else
    suite "cargo test" cargo_test --test '*'
    suite "examples in the docs" cargo_test --doc
fi
