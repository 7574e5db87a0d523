# shellcheck shell=bash
# Runs checks, and counts their outcomes.

passed=0
skipped=0
failures=()

pass() {
    passed=$((passed + 1))
    echo "test $1 ... ok"
}

fail() {
    failures+=("$1")
    echo "test $1 ... FAILED"
}

# leave_out TESTS REASON: a failure in CI, which may leave out nothing.
leave_out() {
    if [[ ${CI:-} == true ]]; then
        fail "$1 ($2)"
    else
        skipped=$((skipped + 1))
        echo "test $1 ... ignored, left out: $2"
    fi
}

# check NAME COMMAND...: one test, whose output is shown only if it fails.
check() {
    local output
    if output=$("${@:2}" 2>&1); then
        pass "$1"
    else
        printf '%s\n' "$output"
        fail "$1"
        return 1
    fi
}

# suite NAME COMMAND...: many tests, which report as Rust's do, in lines "test NAME ... ok".
suite() {
    local log status line before=${#failures[@]} ran=0
    log=$(mktemp)
    "${@:2}" 2>&1 | tee "$log"
    status=${PIPESTATUS[0]}
    while IFS= read -r line; do
        case $line in
        "test "*" ... ok") passed=$((passed + 1)) ;;
        "test "*" ... ignored"*) skipped=$((skipped + 1)) ;;
        "test "*" ... FAILED") line=${line#test } && failures+=("$1: ${line% ... *}") ;;
        *) continue ;;
        esac
        ran=1
    done <"$log"
    rm -f "$log"
    if ((status != 0 && ${#failures[@]} == before)); then
        fail "$1 (exit status $status)"
    elif ((!ran)); then
        fail "$1 (ran no test)"
    fi
}

# Prints the closing lines, and fails if any test did.
summarise() {
    local skips=
    echo
    ((${#failures[@]} == 0)) || printf 'FAILED: %s\n' "${failures[@]}"
    ((skipped == 0)) || skips=", $skipped skipped"
    echo "$passed passed, ${#failures[@]} failed$skips"
    ((${#failures[@]} == 0))
}
