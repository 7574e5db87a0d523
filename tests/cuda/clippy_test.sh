# shellcheck shell=bash
# clippy on the code of the feature `cuda`. One architecture keeps nvcc's part short.

# shellcheck source=tests/expect.sh
source "$(dirname "${BASH_SOURCE[0]}")/../expect.sh"

# In the root, cargo reads .cargo/config.toml.
clippy() { (cd "$root" && cargo clippy --release --locked --features cuda -- -D warnings); }

clippy_finds_nothing() { NEARKIN_CUDA_ARCHITECTURES=75 clippy; }

cargo_explains_a_missing_nvcc() { NVCC=$PWD/none expect_refusal "needs nvcc" clippy; }

run_test clippy_finds_nothing
run_test cargo_explains_a_missing_nvcc
