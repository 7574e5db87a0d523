# shellcheck shell=bash
# The LAMMPS plugin, against the stock builder on 1, 2 and 4 ranks.

# shellcheck source=scripts/lib/lammps.sh
source "${lib:?}/lammps.sh"

# The package's `lmp` is a script that finds MPI and starts this program, and is slow to start.
with_lammps() {
    local site
    site=$("$venv/bin/python" -c 'import sysconfig; print(sysconfig.get_path("platlib"))') || return
    NEARKIN_PLUGIN=$lammps_plugin LAMMPS_PROGRAM=$site/lammps/lmp LD_LIBRARY_PATH=$venv/lib \
        LAMMPS_LAUNCHER=$venv/bin/mpiexec.gforker LAMMPS_POTENTIALS=$site/lammps/share/lammps/potentials \
        UCX_TLS=self,sm FI_PROVIDER=shm OMP_NUM_THREADS=1 OMP_WAIT_POLICY=passive "$@"
}

exports_one_symbol() {
    [[ $(nm --dynamic --defined-only --format=just-symbols "$lammps_plugin") == lammpsplugin_init ]]
}

if need_lammps "the LAMMPS plugin" && check "the LAMMPS plugin builds" build_lammps_plugin; then
    check "the plugin exports only its entry point" exports_one_symbol
    suite "the nearkin command" with_lammps "$venv/bin/python" -B tests/lammps/command_test.py
    NEARKIN_TEST_FULL=${full:-} suite "LAMMPS simulations" \
        with_lammps "$venv/bin/python" -B tests/lammps/simulations_test.py ${quick:+"1 rank"}
fi
