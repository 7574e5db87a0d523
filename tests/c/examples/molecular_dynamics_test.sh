# shellcheck shell=bash
# 1,000 steps with a skin, against a search at every step and a double loop.
#
# usage: molecular_dynamics_test.sh molecular_dynamics|molecular_dynamics_cpp

# shellcheck source=tests/expect.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../expect.sh"

# The motion is chaotic: one pair lost at one step would change the last positions.
# a_skin_changes_nothing PROGRAM SCALE
a_skin_changes_nothing() {
    example "$1" 1000 0 "$2" searched.txt
    expect "steps that kept the list" 0
    local energy
    energy=$(value "last energy")

    example "$1" 1000 0.3 "$2" kept.txt
    expect "last energy" "$energy"
    cmp searched.txt kept.txt
    expect_above "steps that kept the list" 750
    expect_above wrapped 300
    expect side "$(awk -v scale="$2" 'BEGIN { printf "%.15g", scale * (500 / 0.8442)^(1 / 3) }')" 1e-9
    expect potential "$(sum_over_pairs kept.txt "$(value side)" \
        'd2 <= 6.25 ? 4 * (d2^-6 - d2^-3 - 2.5^-12 + 2.5^-6) : 0')" 1e-8
    # A fixed box conserves the energy, here to 0.001 for each atom.
    [[ $2 != 1 ]] || expect "last energy" "$(value "first energy")" 0.5
}

bad_input_is_explained() {
    expect_refusal 'SKIN is "thin"' "$examples/$1" 10 thin
    expect_refusal "cell" "$examples/$1" 10 0.3 0
}

run_test a_skin_changes_nothing "$1" 1
run_test a_skin_changes_nothing "$1" 0.93
run_test bad_input_is_explained "$1"
