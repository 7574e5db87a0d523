# shellcheck shell=bash
# Builds the Rust side of the CUDA tests with NVCC, in CARGO_TARGET_DIR. It runs in the project's root.
#
# usage: build.sh library FOLDER                  libnearkin.so, and nvcc's account of each kernel
#        build.sh search FOLDER RUSTC_OPTION...   tests/search, on that library
set -euo pipefail

PATH=$PATH:${NEARKIN_CARGO%/*}
folder=$2
mkdir -p "$folder"
built=$("$NEARKIN_CARGO" build --release --locked --lib --features cuda --message-format json-render-diagnostics)

if [[ $1 == library ]]; then
    library=$CARGO_TARGET_DIR/release/libnearkin.so
    cmp -s "$library" "$folder/libnearkin.so" || cp --remove-destination "$library" "$folder"
    cp "$(sed -n '/nearkin_loader/s/.*"out_dir":"\([^"]*\)".*/\1/p' <<<"$built")/kernels.txt" "$folder"
    exit
fi

# `cargo test` would compile the crate and its kernels again, and all that other tests depend on.
mapfile -t crates < <(sed -nE 's/.*"([^"]*\/lib(nearkin|rayon)(-[0-9a-f]+)?\.rlib)".*/--extern=\2=\1/p' <<<"$built")
# cargo cannot be asked for one dependency of the tests alone.
fastrand=$("$NEARKIN_CARGO" metadata --locked --format-version 1 --filter-platform "$(rustc --print host-tuple)" |
    grep -oP '[^"]*/fastrand[^/"]*/src/lib\.rs')
rustc --crate-name fastrand --crate-type lib --edition 2018 -O --cap-lints allow \
    --cfg 'feature="std"' --cfg 'feature="alloc"' --out-dir "$folder" "$fastrand"
rustc --test --edition 2024 --cfg 'feature="cuda"' "${@:3}" "${crates[@]}" \
    --extern=fastrand="$folder/libfastrand.rlib" -L "dependency=$CARGO_TARGET_DIR/release/deps" \
    -L cuda/link/lib64 tests/search/main.rs -o "$folder/search"
