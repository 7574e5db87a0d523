# shellcheck shell=bash
# Builds the library and C programs into build/. Needs only Rust and a C compiler.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
build=$root/build
target=${CARGO_TARGET_DIR:-$root/target}
[[ $target == /* ]] || target=$PWD/$target
export CARGO_TARGET_DIR=$target
# rustup puts cargo here, and on the PATH only from the next login.
PATH=$PATH:${CARGO_HOME:-${HOME:-}/.cargo}/bin

# CC may hold arguments, as in CC="ccache gcc".
read -ra cc <<<"${CC:-cc}"
read -ra cxx <<<"${CXX:-c++}"
# Extra flags for every C and C++ compilation.
warnings=()

has() { command -v "$1" >/dev/null; }

# exclusively NAME COMMAND...: waits until no other stage or script runs a command under that name.
exclusively() {
    mkdir -p "$build/locks" && { flock 9 && "${@:2}" 9>&-; } 9>"$build/locks/$1"
}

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
compile_c() {
    local maths=(-lm)
    [[ $1 != *.o ]] || maths=()
    replace "$1" "${cc[@]}" -std=c99 -O2 "${warnings[@]}" -I"$root/include" "${@:2}" "${maths[@]}" -o
}

# compile_cxx OUTPUT ARGUMENT...
compile_cxx() {
    replace "$1" "${cxx[@]}" -std=c++17 -O2 "${warnings[@]}" -I"$root/include" "${@:2}" -o
}

# Links a program in a folder of build/ so that it finds the library with no environment set.
shared_library=(-L"$build" -lnearkin "-Wl,-rpath,\$ORIGIN/..")

build_example() {
    compile_c "$build/examples/$1" "$root/c_examples/$1.c" "${shared_library[@]}"
}

build_demo() {
    compile_c "$build/examples/family_search" "$root"/demo/{,mesh/}*.c "${shared_library[@]}"
}
