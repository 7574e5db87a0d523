# shellcheck shell=bash
# Builds the library and C programs into build/. Needs only Rust and a C compiler.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
# CTest names another folder when it tests scripts/demo in a build of the user's own.
build=${NEARKIN_TEST_OUTPUT:-$root/build}
target=${CARGO_TARGET_DIR:-$root/target}
[[ $target == /* ]] || target=$PWD/$target
export CARGO_TARGET_DIR=$target
# rustup puts cargo here, and on the PATH only from the next login.
PATH=$PATH:${CARGO_HOME:-${HOME:-}/.cargo}/bin

# CC may hold arguments, as in CC="ccache gcc".
read -ra cc <<<"${CC:-cc}"
read -ra cxx <<<"${CXX:-c++}"

has() { command -v "$1" >/dev/null; }

# replace FILE COMMAND...: runs the command with a fresh path as its last argument, then renames
# that to FILE, so that a program which is running from FILE goes on undisturbed.
replace() {
    mkdir -p "$(dirname "$1")" && "${@:2}" "$1.$BASHPID" && mv -f "$1.$BASHPID" "$1"
}

build_library() {
    (cd "$root" && cargo build --release --lib "$@") || return
    local file
    for file in libnearkin.so libnearkin.a; do
        cmp -s "$target/release/$file" "$build/$file" ||
            replace "$build/$file" cp "$target/release/$file" || return
    done
}

# compile_c OUTPUT ARGUMENT...
compile_c() { replace "$1" "${cc[@]}" -std=c99 -O2 -I"$root/include" "${@:2}" -lm -o; }

# compile_cxx OUTPUT ARGUMENT...
compile_cxx() { replace "$1" "${cxx[@]}" -std=c++17 -O2 -I"$root/include" "${@:2}" -o; }

# Links a program in a folder of build/ so that it finds the library with no environment set.
# shellcheck disable=SC2034 # The scripts use it.
shared_library=(-L"$build" -lnearkin "-Wl,-rpath,\$ORIGIN/..")
