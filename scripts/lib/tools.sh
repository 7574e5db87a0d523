# shellcheck shell=bash
# Installs the tools that the tests and the benchmark need, unless they are there. Source build.sh first.

venv=${build:?}/venv
# A Python environment of its own, as MPICH has commands and libraries of the same names.
intel_mpi=$build/tools/intel-mpi
ifx_package=ifx_impl_linux-64=2026.2.0
ifx=$build/tools/${ifx_package/=/-}
guest_kernel=$build/tools/vmlinuz
lammps=2025.7.22.4.0
vesin=0.6.2

# provide TOOL...: tries them all, and fails if one cannot be had.
provide() {
    local tool status=0
    for tool; do
        provide_one "$tool" || { echo "cannot install $tool" && status=1; }
    done
    return $status
}

provide_one() {
    case $1 in
    cc) debian build-essential links_with "${cc[@]:?}" ;;
    g++) debian g++ has "${cxx[0]:?}" ;;
    cmake) debian make has make && debian cmake has cmake ;;
    clang | gfortran | git | pkg-config | python3 | shellcheck | valgrind) debian "$1" has "$1" ;;
    flang) debian flang-19 has flang-new-19 ;;
    openmp) debian libomp-dev links_with "${cc[@]}" -fopenmp ;;
    openmpi)
        debian openmpi-bin has mpirun.openmpi && debian libopenmpi-dev links_with mpicc.openmpi -include mpi.h
        ;;
    mpich) pypi "$venv" mpich==5.0.2 ;;
    mpich-fortran) debian libmpich-dev links_with mpicc.mpich -include mpi.h ;;
    lammps) provide mpich && pypi "$venv" "lammps==$lammps" ;;
    nvcc)
        pypi "$venv" nvidia-cuda-{crt,runtime,nvcc}==13.5.37 nvidia-nvvm==13.5.37 nvidia-cuda-cccl==13.3.5.0.6
        ;;
    rustfmt) cargo_component rustfmt fmt ;;
    clippy) cargo_component clippy clippy ;;
    fortitude) pypi "$venv" fortitude-lint==0.10.0 ;;
    mypy) pypi "$venv" mypy==2.5.0 ;;
    ruff) pypi "$venv" ruff==0.17.8 ;;
    peers)
        provide g++ gfortran cmake lammps && pypi "$venv" "vesin==$vesin" &&
            debian libboost-dev has_header boost/geometry/index/parameters.hpp &&
            debian libnanoflann-dev has_header nanoflann.hpp
        ;;
    bochs) is_x86_64 && provide_bochs ;;
    ifx) is_x86_64 && conda_forge "$ifx" "$ifx_package" && pypi "$intel_mpi" impi-devel==2021.17.2 ;;
    *) return 1 ;;
    esac
}

is_x86_64() { [[ $(uname -m) == x86_64 ]]; }
has_header() { "${cxx[@]}" -E -x c++ - <<<"#include <$1>"; }
has_lammps() { has_wheels "$venv" "lammps==$lammps"; }
# The path of PyPI's nvcc, if it is installed.
pinned_nvcc() { ls "$venv"/lib/python*/site-packages/nvidia/cu13/bin/nvcc 2>/dev/null; }

# links_with COMPILER FLAG...: whether they make a C program.
links_with() (
    program=$(mktemp) && trap 'rm -f "$program"' EXIT
    "$@" -x c - -o "$program" <<<$'#include <stdio.h>\nint main(void) { return 0; }'
)

# debian PACKAGE PROBE...: the probe is a command that succeeds once the tool is there.
debian() {
    "${@:2}" &>/dev/null && return
    echo "missing: $1 (Debian package); installing it"
    apt_install "$1"
    "${@:2}" &>/dev/null
}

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
    [[ ${apt_updated:-} ]] || "${apt[@]}" update
    apt_updated=yes
    "${apt[@]}" install -y --no-install-recommends "$@" >/dev/null
}

# pypi ENVIRONMENT NAME==VERSION...
pypi() {
    has_wheels "$@" && return
    echo "missing: ${*:2} (PyPI); installing into build/${1#"$build"/}"
    debian python3-venv python3 -c 'import ensurepip, venv' || return
    "$1/bin/python" -m pip --version &>/dev/null || python3 -m venv --clear "$1"
    "$1/bin/python" -m pip install --quiet --disable-pip-version-check "${@:2}"
}

# has_wheels ENVIRONMENT NAME==VERSION...: asking pip would take a second.
has_wheels() {
    local wheel
    for wheel in "${@:2}"; do
        wheel=${wheel//-/_}
        local record=("$1"/lib/python*/site-packages/"${wheel/==/-}".dist-info/INSTALLER)
        [[ -x $1/bin/python && -e ${record[0]} ]] || return
    done
}

# conda_forge PREFIX NAME=VERSION
conda_forge() {
    [[ -e $1/.complete ]] && return
    has micromamba || { echo "installing $2 needs micromamba: see https://mamba.readthedocs.io" && return 1; }
    echo "missing: $2 (conda-forge); installing it into build/tools"
    rm -rf "$1"
    micromamba create --yes --quiet --prefix "$1" --override-channels --channel conda-forge "$2" &&
        touch "$1/.complete"
}

# cargo_component COMPONENT SUBCOMMAND
cargo_component() {
    cargo "$2" --version &>/dev/null && return
    echo "missing: $1 (Rust component); installing it"
    has rustup && rustup component add "$1"
}

provide_bochs() {
    local package
    for package in bochs-term bochsbios vgabios bochs isolinux syslinux-common genisoimage cpio; do
        debian "$package" is_installed "$package" || return
    done
    [[ -e $guest_kernel ]] && return
    echo "missing: a kernel for the emulator (Debian package); unpacking it into build/tools"
    # With no package to install, apt_install only brings apt's lists up to date.
    unpack_guest_kernel || { apt_install && unpack_guest_kernel; }
}

is_installed() { [[ $(dpkg-query -W -f '${db:Status-Status}' "$1") == installed ]]; }

# Debian's Linux for virtual machines. Installing it would change how this machine boots.
unpack_guest_kernel() (
    folder=$(mktemp -d) && trap 'rm -rf "$folder"' EXIT
    # The package's name changes with each of Debian's updates.
    package=$(apt-cache depends linux-image-cloud-amd64 | grep -om 1 'linux-image-[0-9].*') &&
        cd "$folder" && apt-get -qq download "$package" &&
        dpkg-deb --fsys-tarfile ./*.deb | tar -x ./boot && replace "$guest_kernel" cp boot/vmlinuz-*
)
