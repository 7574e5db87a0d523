# shellcheck shell=bash
# The Fortran modules: fresh, true to the header, and tested under gfortran, flang and valgrind.

strict=(gfortran -std=f2008 -fcheck=all -g -Wall -Wextra -pedantic -Werror)
eight_bytes=(-fdefault-real-8 -fdefault-integer-8)
fortran_tests=("${root:?}"/tests/fortran/{checks.f90,*_tests.f90,main.f90})

raw_layer_covers_the_library() {
    diff <(grep -oP 'name="\K\w+' fortran/raw/nearkin_c.f90 | sort) \
        <(nm --dynamic --defined-only "${build:?}/libnearkin.so" | awk '{ print $3 }' | sort)
}

layouts_agree() {
    local program=$build/tests/nearkin_c_layout source=${scratch:?}/nearkin_c_layout
    scripts/interface/generate.py --layout "$scratch" &&
        compile_c "${program}_c" "$source.c" && compile_fortran "$program" "$source.f90" &&
        "${program}_c" >"$source.txt" && "$program" | diff "$source.txt" -
}

stops_with_the_message() {
    local message
    ! message=$("$1" fail 2>&1) && grep '^nearkin_find_families: .*horizon is -1' <<<"$message"
}

# The tests pass awkward sections on purpose, and -fcheck=all remarks on each copy that they cause.
without_notes_on_temporaries() {
    "$@" 2>&1 | sed '/^At line .*tests\/fortran/{N;/array temporary was created/d}'
}

# run_fortran_tests NAME FLAG...: the flags are for the tests alone, not for the modules.
run_fortran_tests() {
    local program=$build/tests/fortran_$1
    check "$1: the tests build" compile_fortran "$program" "${@:2}" "${fortran_tests[@]}" || return
    suite "$1" without_notes_on_temporaries "$program"
    check "$1: without stat, an error stops with its message" stops_with_the_message "$program"
    check "$1: valgrind finds nothing" valgrind -q --leak-check=full --error-exitcode=9 \
        --suppressions=tests/fortran/flang.supp "$program"
}

# test_fortran_with NAME COMPILER FLAG...
test_fortran_with() {
    # shellcheck disable=SC2034 # compile_fortran reads them.
    local fc=("${@:2}") fortran_modules=$build/fortran-$1
    check "$1: the modules build" build_fortran_modules || return
    check "$1: structs and constants are as in C" layouts_agree
    run_fortran_tests "$1"
    [[ $1 != gfortran ]] || run_fortran_tests eight-in-the-solver-alone "${eight_bytes[@]}"
}

readme_fortran_runs() {
    local fence='```'
    sed -n "/^${fence}fortran\$/,/^$fence\$/{/^$fence/!p}" README.md >"$scratch/first.f90" &&
        compile_fortran "$build/tests/readme_fortran" -std=f2008 "$scratch/first.f90" &&
        [[ $("$build/tests/readme_fortran" | xargs) == "2 1 3 2 4 3" ]]
}

# The count of bonds is that of the offsets within 3.015 spacings that stay inside a 10-cube.
example_matches_its_loop() {
    build_fortran_example family_search &&
        [[ $("$build/examples/family_search_fortran" 10 | head -n 3 | xargs) == \
            "points: 1000 bonds: 84288 differences: 0" ]]
}

# A template is no program unit, so it is linted inside a module.
fortitude_passes() {
    local template
    mkdir -p "$scratch/templates" || return
    for template in fortran/{,*/}*.inc; do
        printf 'module template\n%s\nend module template\n' "$(<"$template")" \
            >"$scratch/templates/$(basename "$template" .inc).f90"
    done
    "${venv:?}/bin/fortitude" --config fortitude.toml check \
        fortran tests benches "$scratch/templates"
}

if need_debian "the Fortran tests" gfortran has gfortran &&
    need_debian "the Fortran tests" valgrind has valgrind &&
    need_debian "the Fortran tests" python3 has python3; then
    check "the raw layer is fresh" scripts/interface/generate.py --check
    check "the raw layer binds every exported function" raw_layer_covers_the_library
    check "the README's Fortran program runs" readme_fortran_runs
    check "the Fortran example agrees with its double loop" example_matches_its_loop
    for name in threads forks large; do
        check "tests/fortran/$name.f90 builds" compile_fortran "$build/tests/fortran_$name" -fopenmp \
            "$root"/tests/fortran/{checks,"$name"}.f90 && suite "$name" "$build/tests/fortran_$name"
    done
    test_fortran_with gfortran "${strict[@]}"
    if [[ ! ${quick:-} ]]; then
        test_fortran_with eight "${strict[@]}" "${eight_bytes[@]}"
        need_debian "the tests under flang" flang-19 has flang-new-19 &&
            test_fortran_with flang flang-new-19
        need_pypi fortitude fortitude-lint==0.10.0 && check fortitude fortitude_passes
    fi
fi
