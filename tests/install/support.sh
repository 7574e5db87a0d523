# shellcheck shell=bash disable=SC2034 # the tests use these variables
# What the tests of installation share.

# shellcheck source=tests/expect.sh
source "$(dirname "${BASH_SOURCE[0]}")/../expect.sh"

work=$scratch
cp -r "$root/tests/install" "$work/consumers"
programs=$work/consumers/programs
version=$(sed -n 's/^version = "\(.*\)"/\1/p' "$root/Cargo.toml")
warnings=(-Wall -Wextra -pedantic -Werror)
export FC=gfortran CXXFLAGS='' FFLAGS=''

# quietly COMMAND...: into the file "output", which is shown if it fails.
quietly() { "$@" >output 2>&1 || complain "failed: $*"; }

# expect_nothing COMMAND...: it prints nothing, not even an error.
expect_nothing() {
    local found
    found=$("$@" 2>&1) || true
    [[ ! $found ]] || { echo "    $*: $found" && return 1; }
}

# As expect_text, for a message whose lines cmake has broken.
expect_message() { tr -s ' \n' ' ' <output | grep -qF -- "$1" || complain "expected: $1"; }

# expect_solver shared|static PROGRAM: it is linked so, and is right with no environment set.
expect_solver() {
    local linked=static
    readelf --dynamic "$2" >output
    if grep -qF '[libnearkin.so.0]' output; then linked=shared; fi
    [[ $linked == "$1" ]] || complain "expected the $1 library"
    quietly env -i "$2"
    [[ $(<output) == "$version: 0 2" ]] || complain "expected $version: 0 2"
}
