# shellcheck shell=bash
# The examples that use MPI. usage: examples_test.sh c|fortran LAUNCHER... -n

# shellcheck source=tests/expect.sh
source "$(dirname "${BASH_SOURCE[0]}")/../expect.sh"

launcher=("${@:2}")

# on_ranks RANKS EXAMPLE ARGUMENT...
on_ranks() { "${launcher[@]}" "$1" "$examples/$2" "${@:3}" </dev/null; }

# The count is that of the offsets within 3.015 spacings that stay inside a 10-cube.
the_bonds_are_printed_once() {
    on_ranks 3 "$1" 10 >output
    [[ $(value bonds) == 84288 ]] || complain "expected bonds: 84288"
}

# Four energies, from one rank and from three, lie within 0.1% of each other.
mpi_dynamics_keeps_its_energy() {
    on_ranks 1 mpi_dynamics 8 100 >output
    on_ranks 3 mpi_dynamics 8 100 >>output
    awk 'NR == 1 { first = $4 } ($4 / first - 1) ^ 2 < 1e-6 { n++ } END { exit n != 4 }' output ||
        complain "expected four energies that agree"
}

if [[ $1 == c ]]; then
    run_test the_bonds_are_printed_once mpi_families
    run_test mpi_dynamics_keeps_its_energy
else
    run_test the_bonds_are_printed_once mpi_families_fortran
fi
