# shellcheck shell=bash
# A contact that was found late, or lost, would add energy or take it away.

# shellcheck source=tests/expect.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../expect.sh"

energy_is_conserved_and_a_double_loop_finds_the_same_contacts() {
    example colliding_spheres 3000 spheres.txt
    expect "final energy" "$(value "initial energy")" 0.1
    expect_above contacts 10
    expect contacts "$(sum_over_pairs spheres.txt "$(value side)" '(d2 <= r^2)')"
}

run_test energy_is_conserved_and_a_double_loop_finds_the_same_contacts
