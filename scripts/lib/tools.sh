# shellcheck shell=bash
# Finds the tools that tests need, and installs those that are missing.
#
# Each need_* takes first the name of the tests that depend on the tool. Where it cannot be had,
# they are reported as left out, and the function fails.

venv=${build:?}/venv
guest_kernel=$build/tools/vmlinuz
apt_updated=

apt_install() {
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120)
    has apt-get || return
    if ((EUID != 0)); then
        has sudo || return
        # Ask for a password only where someone can type it.
        if [[ -t 0 ]]; then local ask=(-p "password of %p, to install $*: "); else local ask=(-n); fi
        apt=(sudo "${ask[@]}" "${apt[@]}")
    fi
    # A failed update need not be the end: the lists at hand may do.
    [[ $apt_updated ]] || "${apt[@]}" update
    apt_updated=yes
    "${apt[@]}" install -y --no-install-recommends "$@" >/dev/null
}

# need_debian TESTS PACKAGE PROBE...: the probe is a command that succeeds once the tool is there.
need_debian() { exclusively debian provide_debian "$@"; }

provide_debian() {
    "${@:3}" &>/dev/null && return
    echo "missing: $2 (Debian package); installing it"
    apt_install "$2"
    "${@:3}" &>/dev/null && return
    leave_out "$1" "cannot install the Debian package $2"
    return 1
}

# is_installed PACKAGE: a probe for a Debian package that has no command.
is_installed() { [[ $(dpkg-query -W -f '${db:Status-Status}' "$1") == installed ]]; }

# need_guest_kernel TESTS: Debian's Linux for virtual machines is then $guest_kernel. It is only
# unpacked, since installing it would change how this machine boots.
need_guest_kernel() { exclusively debian provide_guest_kernel "$@"; }

provide_guest_kernel() {
    [[ -e $guest_kernel ]] && return
    echo "missing: a kernel for the emulator (Debian package); unpacking it into build/tools"
    # With no package to install, that only brings apt's lists up to date.
    unpack_guest_kernel || { apt_install && unpack_guest_kernel; } && return
    leave_out "$1" "cannot download the Debian package behind linux-image-cloud-amd64"
    return 1
}

unpack_guest_kernel() (
    # The package's name changes with each of Debian's updates.
    package=$(apt-cache depends linux-image-cloud-amd64 | grep -om 1 'linux-image-[0-9].*') &&
        cd "$(mktemp -d -p "${scratch:?}")" && apt-get -qq download "$package" &&
        dpkg-deb --fsys-tarfile ./*.deb | tar -x ./boot && replace "$guest_kernel" cp boot/vmlinuz-*
)

# need_conda TESTS NAME=VERSION: from conda-forge, into a folder that `conda_prefix NAME=VERSION` names.
need_conda() { exclusively conda provide_conda "$@"; }

conda_prefix() { echo "$build/tools/${1/=/-}"; }

provide_conda() {
    local prefix
    prefix=$(conda_prefix "$2")
    [[ -e $prefix/.complete ]] && return
    if ! has micromamba; then
        leave_out "$1" "installing $2 needs micromamba on the PATH: see https://mamba.readthedocs.io"
        return 1
    fi
    echo "missing: $2 (conda-forge); installing it into build/tools"
    rm -rf "$prefix"
    micromamba create --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge "$2" &&
        touch "$prefix/.complete" && return
    leave_out "$1" "cannot install $2 from conda-forge"
    return 1
}

# need_x86_64 TESTS
need_x86_64() {
    [[ $(uname -m) == x86_64 ]] && return
    leave_out "$1" "this machine is not x86-64"
    return 1
}

# need_pypi TESTS NAME==VERSION: its commands are then in $venv/bin.
need_pypi() { exclusively pypi provide_pypi "$@"; }

provide_pypi() {
    # Asking pip takes a second.
    local name=${2//-/_}
    local record=("$venv"/lib/python*/site-packages/"${name/==/-}".dist-info/INSTALLER)
    [[ -x $venv/bin/python && -e ${record[0]} ]] && return
    echo "missing: $2 (PyPI); installing it into build/${venv#"$build"/}"
    need_debian "$1" python3-venv python3 -c 'import ensurepip, venv' || return
    "$venv/bin/python" -m pip --version &>/dev/null || python3 -m venv --clear "$venv"
    "$venv/bin/python" -m pip install --quiet --disable-pip-version-check "$2" && return
    leave_out "$1" "cannot install $2 from PyPI"
    return 1
}

# need_cargo TESTS SUBCOMMAND COMPONENT
need_cargo() { exclusively rustup provide_cargo "$@"; }

provide_cargo() {
    cargo "$2" --version &>/dev/null && return
    echo "missing: $3 (Rust component); installing it"
    has rustup && rustup component add "$3" && return
    leave_out "$1" "cannot install the Rust component $3"
    return 1
}

# links_with FLAG...: whether the C compiler can make a program with these flags.
links_with() {
    "${cc[@]:?}" "$@" -x c - -o "${scratch:?}/probe" <<<'#include <stdio.h>
int main(void) { return 0; }'
}
