# shellcheck shell=bash
# Finds the tools that tests need, and installs those that are missing.
#
# Each need_* takes first the name of the tests that depend on the tool. Where it cannot be had,
# they are reported as left out, and the function fails.

venv=${build:?}/venv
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

# need_pypi TESTS NAME==VERSION: its commands are then in $venv/bin.
need_pypi() { exclusively pypi provide_pypi "$@"; }

provide_pypi() {
    # Asking pip takes a second.
    local name=${2//-/_}
    local record=("$venv"/lib/python*/site-packages/"${name/==/-}".dist-info/INSTALLER)
    [[ -x $venv/bin/python && -e ${record[0]} ]] && return
    echo "missing: $2 (PyPI); installing it into build/venv"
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
