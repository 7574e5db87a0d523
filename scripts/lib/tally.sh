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

none_failed() { ((${#failures[@]} == 0)); }

# leave_out TESTS REASON: a failure in CI, which may leave out nothing.
leave_out() {
    if [[ ${CI:-} == true ]]; then
        fail "$1 ($2)"
    else
        skipped=$((skipped + 1))
        echo "test $1 ... ignored, left out: $2"
    fi
}

# noting_cost COMMAND...: says how much CPU time it took, if that was much.
noting_cost() {
    local start end status hundredths
    read -ra start </proc/self/stat
    "$@"
    status=$?
    read -ra end </proc/self/stat
    # The user and system time of this shell's children.
    hundredths=$((end[15] + end[16] - start[15] - start[16]))
    ((hundredths < 300)) || echo "     ($((hundredths / 100)) s of CPU)"
    return $status
}

# check NAME COMMAND...: one test, whose output is shown only if it fails.
check() { noting_cost run_check "$@"; }

run_check() {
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
suite() { noting_cost run_suite "$@"; }

run_suite() {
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

# save_tally FILE, and add_tally FILE: carry the outcomes from one shell to another.
save_tally() { printf '%s\n' "$passed" "$skipped" "${failures[@]}" >"$1"; }

add_tally() {
    local lines
    [[ -e $1 ]] && mapfile -t lines <"$1" || return
    passed=$((passed + lines[0])) skipped=$((skipped + lines[1]))
    failures+=("${lines[@]:2}")
}

# Prints the closing lines, and fails if any test did.
summarise() {
    local skips=
    echo
    none_failed || printf 'FAILED: %s\n' "${failures[@]}"
    ((skipped == 0)) || skips=", $skipped skipped"
    echo "$passed passed, ${#failures[@]} failed$skips"
    none_failed
}
