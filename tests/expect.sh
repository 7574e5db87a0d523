# shellcheck shell=bash
# What the tests in shell share. A test is a function, which fails at its first failing command; it
# runs in an empty folder. The script fails if one of its tests did, or if it ran none.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
examples=${NEARKIN_TEST_OUTPUT:-$root/build}/examples
export LC_ALL=C
# The cargo that CMake found need not be on the PATH.
[[ ! ${NEARKIN_CARGO:-} ]] || PATH=$PATH:${NEARKIN_CARGO%/*}
# A folder for what the tests of one script hand on to each other.
scratch=$(mktemp -d) || exit
tests_run=0
tests_failed=0

finish() {
    local status=$?
    rm -rf "$scratch"
    exit $((status || tests_failed || !tests_run))
}
trap finish EXIT

# report NAME OUTCOME: a line as Rust's tests print it.
report() {
    echo "test $1 ... $2"
    tests_run=$((tests_run + 1))
    [[ $2 != FAILED ]] || tests_failed=$((tests_failed + 1))
}

# run_test FUNCTION ARGUMENT...
run_test() {
    local folder status
    folder=$(mktemp -d)
    # Not as a condition, where bash would ignore the -e.
    (
        set -e
        cd "$folder"
        "$@"
    )
    status=$?
    rm -rf "$folder"
    if ((status == 0)); then report "$*" ok; else report "$*" FAILED; fi
}

# As run_test, for a test that reads NEARKIN_REFERENCE_DATA.
run_reference_test() {
    if [[ ${NEARKIN_REFERENCE_DATA:-} ]]; then
        run_test "$@"
    elif [[ ${CI:-} == true ]]; then
        report "$* (NEARKIN_REFERENCE_DATA is not set)" FAILED
    else
        report "$*" "ignored, left out: NEARKIN_REFERENCE_DATA is not set"
    fi
}

# example NAME ARGUMENT...: runs it with no environment, into the file "output".
example() { env -i "$examples/$1" "${@:2}" >output; }

# The value of a line "NAME: VALUE" of the output.
value() { sed -n "s/^$1: //p" output; }

complain() {
    echo "    $1"
    sed 's/^/    | /' output
    return 1
}

# expect NAME VALUE [MARGIN]
expect() {
    awk -v got="$(value "$1")" -v want="$2" -v margin="${3:-0}" \
        'BEGIN { exit !(got ~ /^-?[0-9]/ && (got - want)^2 <= margin^2) }' ||
        complain "expected $1: $2${3:+ within $3}"
}

expect_above() { (($(value "$1") > $2)) || complain "expected $1 above $2"; }

expect_text() { grep -qF -- "$1" output || complain "expected the text: $1"; }

# expect_refusal TEXT COMMAND...
expect_refusal() {
    if "${@:2}" >output 2>&1; then complain "expected a failure"; fi
    expect_text "$1"
}

# sum_over_pairs FILE SIDE TERM: a double loop over the lines "x y z [radius]" of a periodic cube.
# TERM is an awk expression of the squared distance d2 and the sum of radii r.
sum_over_pairs() {
    awk -v side="$2" '
        function nearest(d) { return d - side * int(d / side + (d < 0 ? -0.5 : 0.5)) }
        { x[NR] = $1; y[NR] = $2; z[NR] = $3; radius[NR] = $4 }
        END {
            for (i = 1; i <= NR; i++) for (j = 1; j < i; j++) {
                d2 = nearest(x[i] - x[j])^2 + nearest(y[i] - y[j])^2 + nearest(z[i] - z[j])^2
                r = radius[i] + radius[j]
                sum += '"$3"'
            }
            printf "%.15g\n", sum
        }' "$1"
}
