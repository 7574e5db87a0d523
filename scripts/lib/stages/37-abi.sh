# shellcheck shell=bash
# The frozen interface: only additions to the baseline, and programs with shorter and longer structs.

# edited_copy FILE SED-SCRIPT: the interface and its baselines in $copy, with a change to one file.
edited_copy() {
    copy=$(mktemp -d -p "${scratch:?}") && cp -r --parents include fortran tests/abi "$copy" &&
        sed -i -E "$2" "$copy/$1" && ! cmp "$1" "$copy/$1"
}

# is_a_break FILE SED-SCRIPT LOST: not even --extend takes the change, and it names what is lost.
is_a_break() {
    local copy output
    edited_copy "$1" "$2" && ! output=$(scripts/interface/baseline.py --root "$copy" --extend 2>&1) &&
        grep -A 99 "gone or changed" <<<"$output" | grep -F "$3"
}

# is_an_addition FILE SED-SCRIPT: the change passes once --extend has frozen it, and only then.
is_an_addition() {
    local copy baseline=(scripts/interface/baseline.py --root)
    edited_copy "$1" "$2" && ! "${baseline[@]}" "$copy" && "${baseline[@]}" "$copy" --extend &&
        "${baseline[@]}" "$copy"
}

test_the_baseline_check() {
    local header=include/nearkin.h
    check "a removed function is caught" \
        is_a_break "$header" '/^void nearkin_destroy/d' "nearkin_destroy("
    check "a changed argument is caught" \
        is_a_break "$header" 's/int32_t k,/int64_t k,/' "nearkin_query_nearest("
    check "a changed constant is caught" \
        is_a_break "$header" 's/NEARKIN_CSR 4$/NEARKIN_CSR 5/' "NEARKIN_CSR = 4"
    check "a moved field is caught" \
        is_a_break "$header" 's/double skin;/double early; &/' "double skin"
    check "a change to nearkin_mpi.h is caught" \
        is_a_break include/nearkin_mpi.h 's/create\(MPI_Comm/create(int/' "nearkin_mpi_create("
    check "a name that Fortran loses is caught" \
        is_a_break fortran/nearkin.f90 's/, nearkin_list_destroy//' "nearkin_list_destroy"
    check "a renamed Fortran keyword is caught" \
        is_a_break fortran/queries.inc 's/\bradii\b/sizes/g' "nearkin_query_range("
    check "a new constant, last field and function are allowed" is_an_addition "$header" \
        's/^\} nearkin_search;/int64_t later; &\n#define NEARKIN_LATER 7\nvoid nearkin_later(void);/'
    check "a new last Fortran keyword is allowed" is_an_addition fortran/queries.inc \
        's/(subroutine query_range\(.*)\)/\1, later)\ninteger, optional :: later/'
}

# build_against shorter|same|longer
build_against() {
    mkdir -p "$scratch/$1" && tests/abi/resize.py "$1" <include/nearkin.h >"$scratch/$1/nearkin.h" &&
        replace "${build:?}/tests/structs_$1" "${cc[@]:?}" -std=c99 "${warnings[@]:?}" -I"$scratch/$1" \
            -Itests/c tests/abi/structs_test.c tests/c/check.c "${shared_library[@]:?}" -lm -o
}

if need_debian "the frozen interface" python3 has python3; then
    check "the interface is its baseline" scripts/interface/baseline.py && test_the_baseline_check
    for length in shorter same longer; do
        check "a program builds with $length structs" build_against "$length" &&
            suite "$length structs" "$build/tests/structs_$length"
    done
fi
