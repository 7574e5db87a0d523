# shellcheck shell=bash
# One wrong neighbour in any accepted move would stay in the running energy.

# shellcheck source=tests/expect.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../expect.sh"

the_running_energy_is_that_of_a_double_loop() {
    example monte_carlo 50000 atoms.txt
    expect_above displaced 1000
    expect_above removed 1000
    expect atoms "$(wc -l <atoms.txt)"
    expect energy "$(sum_over_pairs atoms.txt "$(value side)" \
        "(d2 <= $(value cutoff)^2) * 4 * (d2^-6 - d2^-3)")" 1e-7
}

run_test the_running_energy_is_that_of_a_double_loop
