# shellcheck shell=bash
# Installs PyPI's LAMMPS, and builds the plugin for it. Needs build.sh and tools.sh.

lammps=2025.7.22.4.0
mpich=5.0.2
lammps_plugin=${build:?}/lammps/nearkin_lammps.so

# need_lammps TESTS
need_lammps() {
    need_debian "$1" g++ has "${cxx[0]:?}" && need_debian "$1" make has make &&
        need_debian "$1" cmake has cmake &&
        need_pypi "$1" "mpich==$mpich" && need_pypi "$1" "lammps==$lammps"
}

build_lammps_plugin() {
    cmake -S "${root:?}" -B "$build/lammps/cmake" -DNEARKIN_LAMMPS=ON -DNEARKIN_FORTRAN=OFF \
        -DPython3_EXECUTABLE="${venv:?}/bin/python" -DNEARKIN_CARGO_TARGET_DIR="${target:?}" \
        -DCMAKE_LIBRARY_OUTPUT_DIRECTORY="$(dirname "$lammps_plugin")" \
        -DCMAKE_CXX_FLAGS="${warnings[*]:-}" &&
        cmake --build "$build/lammps/cmake" --target nearkin_lammps --parallel "$(nproc)"
}
