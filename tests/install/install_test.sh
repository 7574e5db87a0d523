# shellcheck shell=bash
# Installs nearkin, moves it, and builds programs outside the checkout. Most paths hold a space.
#
# cargo builds in CARGO_TARGET_DIR, where it has nothing left to do.
# OTHER_CC and OTHER_FC may name a second C and Fortran compiler.

# shellcheck source=tests/install/support.sh
source "$(dirname "${BASH_SOURCE[0]}")/support.sh"

tree="$work/build tree"
prefix="$work/moved prefix"
export PKG_CONFIG_PATH=$prefix/lib/pkgconfig

configure() {
    quietly cmake -S "$root" -B "$tree" -DNEARKIN_CARGO_TARGET_DIR="$CARGO_TARGET_DIR" "$@"
}

# Anything that runs cargo through rustup, as sudo would with another home, fails.
without_rust() { quietly env -i PATH=/usr/bin:/bin HOME="$PWD" RUSTUP_HOME="$PWD" "$@"; }

# with_pkg_config COMPILER SOURCE PKG-CONFIG-ARGUMENTS [FLAG...]: as make does, through a shell.
with_pkg_config() {
    local query
    read -ra query <<<"$3"
    sh -c '"$@" '"$(pkg-config --cflags --libs "${query[@]}")" sh "$1" "$programs/$2" -o solver "${@:4}"
}

# with_cmake LANGUAGE SOURCE TARGET [OPTION...]
with_cmake() {
    quietly cmake -S "$work/consumers/solver" -B . -DCMAKE_PREFIX_PATH="$prefix" \
        -DLANGUAGE="$1" -DSOURCE="$2" -DUSES="$3" "${@:4}"
    quietly cmake --build .
}

it_installs_and_moves() {
    configure -DCMAKE_INSTALL_LIBDIR=lib
    quietly cmake --build "$tree" --parallel 2
    without_rust "$(command -v cmake)" --install "$tree" --prefix "$work/first"
    mv "$work/first" "$prefix"
    expect_nothing grep -rIlF -e "$work" -e "$root" "$prefix"
}

make_install_needs_no_cargo() {
    without_rust make -C "$tree" install DESTDIR="$PWD/staged"
    expect_nothing grep "with cargo" output
}

the_shared_library_is_versioned() {
    readelf --dynamic "$prefix/lib/libnearkin.so" >output
    expect_text "soname: [libnearkin.so.0]"
    expect_nothing grep -E 'RPATH|RUNPATH|TEXTREL' output
    [[ $(readlink "$prefix/lib/libnearkin.so.0") == "libnearkin.so.$version" ]]
    [[ $(pkg-config --modversion nearkin) == "$version" ]]
}

# The library stage holds cargo's own shared library to the header.
both_libraries_offer_the_header_and_no_more() {
    names() { nm --defined-only --extern-only "$@" | awk 'NF == 3 { print $3 }' | sort; }
    names --dynamic "$CARGO_TARGET_DIR/release/libnearkin.so" >expected
    grep -q nearkin_create expected
    names --dynamic "$prefix/lib/libnearkin.so" | diff expected -
    names "$prefix/lib/libnearkin.a" | diff expected -
}

c_by_pkg_config() {
    with_pkg_config cc families.c nearkin "${warnings[@]}"
    expect_solver shared ./solver
}

c_by_pkg_config_static() {
    quietly with_pkg_config cc families.c "--static nearkin" -static
    expect_solver static ./solver
}

c_beside_another_rust_library() {
    rustc --crate-type staticlib -o other.a - <<<'#[no_mangle] pub extern "C" fn other() { panic!() }'
    local library=$prefix/lib/libnearkin.a order
    for order in "other.a nearkin.a" "nearkin.a other.a"; do
        ln -sf "$library" nearkin.a
        # shellcheck disable=SC2086 # two words
        cc "$programs/families.c" -I"$prefix/include" -u other $order -pthread -ldl -lm -o solver
        expect_solver static ./solver
    done
}

c_by_find_package_static() {
    with_cmake C families.c static
    expect_solver static ./solver
}

cpp_by_find_package() {
    with_cmake CXX families.cpp nearkin
    expect_solver shared ./solver
}

fortran_by_pkg_config() {
    with_pkg_config gfortran families.f90 nearkin-fortran -std=f2008 -Wall -Werror
    expect_solver shared ./solver
}

fortran_by_pkg_config_static() {
    quietly with_pkg_config gfortran families.f90 "--static nearkin-fortran" -static
    expect_solver static ./solver
}

fortran_by_find_package() {
    with_cmake Fortran families.f90 fortran
    [[ ! -e libnearkin_fortran.a ]]
    expect_solver shared ./solver
}

another_fortran_compiler_by_find_package() {
    FC=$OTHER_FC with_cmake Fortran families.f90 fortran
    expect_solver shared ./solver
}

# by_add_subdirectory LANGUAGE SOURCE TARGET shared|static [OPTION...]
by_add_subdirectory() {
    with_cmake "$1" "$2" "$3" -DCHECKOUT="$root" -DNEARKIN_CARGO_TARGET_DIR="$CARGO_TARGET_DIR" "${@:5}"
    expect_solver "$4" ./solver
}

a_package_is_staged_in_lib64_without_fortran() {
    configure -DCMAKE_INSTALL_LIBDIR=lib64 -DCMAKE_INSTALL_PREFIX=/opt/solvers -DNEARKIN_FORTRAN=OFF
    quietly cmake --build "$tree"
    DESTDIR=$PWD/staged quietly cmake --install "$tree"
    prefix=$PWD/staged/opt/solvers
    [[ $(cd "$prefix" && echo *) == "include lib64 share" ]]
    PKG_CONFIG_PATH=$prefix/lib64/pkgconfig c_by_pkg_config
    rm solver
    with_cmake Fortran families.f90 fortran -Dnearkin_DIR="$prefix/lib64/cmake/nearkin"
    expect_solver shared ./solver
}

# No input makes the library panic, so a crate that does goes through the same build.
# a_panic_can_still_be_caught COMPILER: CMake takes the linker and objcopy that go with it.
a_panic_can_still_be_caught() {
    cp -r "$root"/{CMakeLists.txt,cmake,include,fortran,LICENSE} .
    sed -n '1,/^crate-type/p' "$root/Cargo.toml" >Cargo.toml
    # The build keeps only what the header declares.
    echo 'int nearkin_caught(void);' >>include/nearkin.h
    mkdir src
    echo '#[unsafe(no_mangle)] pub extern "C" fn nearkin_caught() -> i32 {
        std::panic::catch_unwind(|| std::panic::resume_unwind(Box::new(()))).unwrap_or(7) }' >src/lib.rs
    quietly cargo generate-lockfile --offline
    CC=$1 quietly cmake -B tree -DNEARKIN_FORTRAN=OFF
    quietly cmake --build tree
    echo 'int nearkin_caught(void); int main(void) { return nearkin_caught() != 7; }' >main.c
    "$1" main.c tree/libnearkin.so -Wl,-rpath,"$PWD/tree" -o shared
    "$1" main.c tree/libnearkin.a -pthread -ldl -lm -o static
    ./shared
    ./static
}

a_missing_or_old_cargo_is_explained() {
    local cmake=(env -i PATH="$PWD/bin" HOME="$PWD" "$(command -v cmake)" -S "$root" -B .)
    expect_refusal "https://rustup.rs" "${cmake[@]}"
    expect_message "no cargo was found"
    mkdir bin
    printf '#!/bin/sh\necho cargo 1.65.0\n' >bin/cargo
    chmod +x bin/cargo
    expect_refusal "rustup update" "${cmake[@]}"
    expect_message "is version 1.65.0"
}

run_test a_missing_or_old_cargo_is_explained
run_test a_panic_can_still_be_caught cc
[[ ! ${OTHER_CC:-} ]] || run_test a_panic_can_still_be_caught "$OTHER_CC"
run_test it_installs_and_moves
[[ -d $prefix ]] || exit
run_test make_install_needs_no_cargo
run_test the_shared_library_is_versioned
run_test both_libraries_offer_the_header_and_no_more
run_test c_by_pkg_config
run_test c_by_pkg_config_static
run_test c_beside_another_rust_library
run_test c_by_find_package_static
run_test cpp_by_find_package
run_test fortran_by_pkg_config
run_test fortran_by_pkg_config_static
run_test fortran_by_find_package
[[ ! ${OTHER_FC:-} ]] || run_test another_fortran_compiler_by_find_package
run_test by_add_subdirectory C families.c static static -DNEARKIN_FORTRAN=OFF
run_test by_add_subdirectory Fortran families.f90 fortran shared
run_test a_package_is_staged_in_lib64_without_fortran
