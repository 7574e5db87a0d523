# shellcheck shell=bash
# Builds the tests with CMake and runs them with CTest, for scripts/test and scripts/gpu-check.
# Source build.sh first.

build_failures=0

# give_up REASON: ends a run in which no test can start.
give_up() {
    printf '\nFAILED: everything (%s)\n0 passed, 1 failed\n' "$1"
    exit 1
}

# build_tests FOLDER JOBS CMAKE_OPTION...: what does not compile is one failure, and the rest goes on.
build_tests() {
    local settings="${root:?} ${CC:-} ${CXX:-} ${FC:-}"
    mkdir -p "${build:?}" || exit
    # Two runs in one checkout take turns.
    exec 9>"$1.lock"
    flock --nonblock 9 || { echo "waiting for another run in $1" && flock 9; }
    # CMake keeps its first choice of compilers, and cannot follow a checkout that has moved.
    [[ $(cat "$1/settings" 2>/dev/null) == "$settings" ]] || rm -rf "$1"
    mkdir -p "$1" && echo "$settings" >"$1/settings"
    cmake -S "$root" -B "$1" -G "Unix Makefiles" --no-warn-unused-cli --log-level=WARNING \
        -DCMAKE_RULE_MESSAGES=OFF -DNEARKIN_CARGO="$(command -v cargo)" \
        -DNEARKIN_CARGO_TARGET_DIR="${target:?}" "${@:3}" 9>&- || give_up "CMake cannot configure the tests"
    cmake --build "$1" --target nearkin_tests --parallel "$2" -- --keep-going 9>&- || build_failures=1
}

# run_tests FOLDER CTEST_OPTION...: fails if a test or the build did.
run_tests() {
    local logs=$1/Testing/Temporary status
    rm -f "$logs"/LastTest{,sFailed}.log
    (cd "$1" && ctest "${@:2}" 9>&-)
    status=$?
    mkdir -p "$logs" && touch "$logs"/LastTest{,sFailed}.log
    printf '\nThe output of every test is in %s.\n' "${logs#"$root"/}/LastTest.log"
    count_cases "$logs/LastTest.log" "$logs/LastTestsFailed.log" && ((status == 0))
}

# count_cases LOG FAILED_TESTS: CTest counts programs, and most programs report many cases, in lines
# "test NAME ... ok". A program that reports none is one case.
count_cases() {
    awk -v failed="$build_failures" -v failures="$2" '
        /^[0-9]+\/[0-9]+ Test: / { test = substr($0, index($0, ": ") + 2); cases[test] = 0 }
        /^test .* \.\.\. ok$/ { cases[test]++; passed++ }
        /^test .* \.\.\. ignored/ { cases[test]++; skipped++; print "skipped: " test ": " substr($0, 6) }
        /^test .* \.\.\. FAILED$/ { cases[test]++; wrong[test] = wrong[test] "\n    " substr($0, 6); n[test]++ }
        END {
            if (failed) print "FAILED: the build (see the errors above)"
            while ((getline test <failures) > 0) {
                sub(/^[0-9]+:/, "", test)
                print "FAILED: " test wrong[test]
                failed += n[test] ? n[test] : 1
                delete cases[test]
            }
            for (test in cases) passed += !cases[test]
            print passed + 0 " passed, " failed " failed" (skipped ? ", " skipped " skipped" : "")
            exit failed > 0
        }' "$1"
}
