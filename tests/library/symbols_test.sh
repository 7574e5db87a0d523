# shellcheck shell=bash
# What cargo's libraries, in CARGO_TARGET_DIR, offer and need.

# shellcheck source=tests/expect.sh
source "$(dirname "${BASH_SOURCE[0]}")/../expect.sh"
set -o pipefail

read -ra cc <<<"${CC:-cc}"
library=$CARGO_TARGET_DIR/release/libnearkin

exported() { nm --dynamic --defined-only "$library.so" | awk '{ print $3 }' | sort; }

the_headers_functions_and_nothing_else_are_exported() {
    "${cc[@]}" -E -P "$root/include/nearkin.h" | grep -oE '\bnearkin_[a-z0-9_]+\(' | tr -d '(' | sort -u >declared
    exported | diff declared -
}

the_raw_fortran_layer_binds_every_exported_function() {
    grep -oP 'name="\K\w+' "$root/fortran/raw/nearkin_c.f90" | sort >bound
    exported | diff bound -
}

the_library_needs_only_system_libraries() {
    readelf --dynamic "$library.so" | grep NEEDED >needed
    ! grep -vE '\[(lib(c|m|dl|rt|pthread|gcc_s)\.so|ld-)' needed
}

the_static_library_links() {
    "${cc[@]}" -I"$root/include" "$root/tests/c/link/consumer.c" "$library.a" -pthread -ldl -lm -o static
    env -i ./static
    readelf --dynamic static >output
    ! grep nearkin output
}

run_test the_headers_functions_and_nothing_else_are_exported
run_test the_raw_fortran_layer_binds_every_exported_function
run_test the_library_needs_only_system_libraries
run_test the_static_library_links
