# shellcheck shell=bash
# The Fortran modules: fresh, true to the header, and tested under gfortran, flang and valgrind.

raw_layer_covers_the_library() {
    diff <(grep -oP 'name="\K\w+' fortran/raw/nearkin_c.f90 | sort) \
        <(nm --dynamic --defined-only "${build:?}/libnearkin.so" | awk '{ print $3 }' | sort)
}

layouts_agree() {
    local program=$build/tests/nearkin_c_layout source=${scratch:?}/nearkin_c_layout
    scripts/fortran/generate.py --layout "$scratch" &&
        compile_c "${program}_c" "$source.c" && compile_fortran "$program" "$source.f90" &&
        "${program}_c" >"$source.txt" && "$program" | diff "$source.txt" -
}

if need_debian "the Fortran tests" gfortran has gfortran &&
    need_debian "the Fortran tests" python3 has python3; then
    check "the raw layer is fresh" scripts/fortran/generate.py --check
    check "the raw layer binds every exported function" raw_layer_covers_the_library
    check "structs and constants are as in C" layouts_agree
fi
