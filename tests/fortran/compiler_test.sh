# shellcheck shell=bash
# Compiles the modules file by file, and the tests, and runs those plainly and under valgrind.
#
# usage: compiler_test.sh LIBRARY_FOLDER COMPILER FLAG...
# With SOLVER_FLAGS the tests run a second time, compiled with flags that the modules did not get.

# shellcheck source=tests/expect.sh
source "$(dirname "${BASH_SOURCE[0]}")/../expect.sh"
set -o pipefail

read -ra cc <<<"${CC:-cc}"
library=$1
fc=("${@:2}")

# compile PROGRAM ARGUMENT...
compile() {
    "${fc[@]}" -I"$scratch" "${@:2}" "$scratch"/*.o -L"$library" -lnearkin -Wl,-rpath,"$library" -o "$1"
}

the_modules_build() {
    local source
    cd "$scratch" || return
    while read -r source; do "${fc[@]}" -c "$root/fortran/$source"; done <"$root/fortran/sources.txt"
}

structs_and_constants_are_as_in_c() {
    python3 -B "$root/scripts/interface/generate.py" --layout .
    "${cc[@]}" -std=c99 -Wall -Wextra -pedantic -Werror -I"$root/include" nearkin_c_layout.c -o in_c
    compile in_fortran nearkin_c_layout.f90
    ./in_c >expected
    ./in_fortran | diff expected -
}

the_tests_pass() {
    compile "$scratch/tests" "$@" "$root"/tests/fortran/{checks.f90,*_tests.f90,main.f90}
    # The tests pass awkward sections on purpose, and -fcheck=all remarks on each copy that they cause.
    "$scratch/tests" 2>&1 | sed '/^At line .*tests\/fortran/{N;/array temporary was created/d;}'
}

without_stat_an_error_stops_with_its_message() {
    expect_refusal "horizon is -1" "$scratch/tests" fail
    grep -q '^nearkin_find_families: .*horizon is -1' output
}

valgrind_finds_nothing() {
    valgrind -q --leak-check=full --error-exitcode=9 --suppressions="$root/tests/fortran/flang.supp" \
        "$scratch/tests" >output 2>&1 || complain "valgrind failed"
}

test_with_flags() {
    run_test the_tests_pass "$@"
    run_test without_stat_an_error_stops_with_its_message
    run_test valgrind_finds_nothing
}

run_test the_modules_build
((tests_failed == 0)) || exit
run_test structs_and_constants_are_as_in_c
test_with_flags
if [[ ${SOLVER_FLAGS:-} ]]; then
    read -ra flags <<<"$SOLVER_FLAGS"
    test_with_flags "${flags[@]}"
fi
