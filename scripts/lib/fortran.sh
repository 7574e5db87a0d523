# shellcheck shell=bash
# Builds the Fortran modules and programs into build/. Source build.sh first.

# The compiler with its flags, and the folder for its .mod files and libnearkin_fortran.a.
# A caller that wants another compiler or other flags sets both, as locals.
read -ra fc <<<"${FC:-gfortran} -O2"
fortran_modules=${build:?}/fortran

# Compiles the modules of fortran/sources.txt in order, unless nothing has changed.
build_fortran_modules() { exclusively "${fortran_modules##*/}" compile_fortran_modules; }

compile_fortran_modules() (
    local archive=libnearkin_fortran.a sources stamp
    mapfile -t sources <"${root:?}/fortran/sources.txt"
    sources=("${sources[@]/#/$root/fortran/}")
    stamp=$({ echo "${fc[*]}" && "${fc[0]}" --version &&
        cat "${sources[@]}" "$root"/fortran/{,*/}*.inc; } | cksum) || return
    mkdir -p "$fortran_modules" && cd "$fortran_modules" || return
    [[ -e $archive && $(cat stamp 2>/dev/null) == "$stamp" ]] && return
    rm -f ./*.o ./*.mod "$archive"
    "${fc[@]}" -fPIC -c "${sources[@]}" && ar rcs "$archive" ./*.o && echo "$stamp" >stamp
)

# compile_fortran OUTPUT ARGUMENT...: a program that uses nearkin, in a folder of build/. Paths must
# be absolute, as it works in a temporary folder that takes the program's own .mod files.
compile_fortran() (
    build_fortran_modules || return
    folder=$(mktemp -d) && cd "$folder" || return
    trap 'rm -rf "$folder"' EXIT
    replace "$1" "${fc[@]}" -I"$fortran_modules" "${@:2}" "$fortran_modules/libnearkin_fortran.a" \
        "${shared_library[@]:?}" -o
)

# build_fortran_example NAME: fortran/examples/NAME.f90 becomes build/examples/NAME_fortran.
build_fortran_example() {
    compile_fortran "$build/examples/$1_fortran" "$root/fortran/examples/$1.f90"
}
