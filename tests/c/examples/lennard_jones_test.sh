# shellcheck shell=bash
# The energies are those of NIST's reference configurations, to the last digit given.

# shellcheck source=tests/expect.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../expect.sh"

# The shells hold 12, 6, 24 and 12 atoms, at 1, √2, √3 and 2 times the least distance.
the_fcc_crystal() {
    example lennard_jones
    expect pairs 27
    expect energy "$(awk 'BEGIN {
        split("12 6 24 12", atoms)
        for (n = 1; n <= 4; n++) sum += atoms[n] / 2 * 4 * ((1.21 * n)^-6 - (1.21 * n)^-3)
        printf "%.15g", sum }')" 1e-11
}

# nist CONFIGURATION CUTOFF PAIRS ENERGY MARGIN
nist() {
    example lennard_jones "$NEARKIN_REFERENCE_DATA/nist-lj-$1.xyz" "$2"
    expect pairs "$3"
    expect energy "$4" "$5"
}

a_damaged_file_is_refused() {
    local program=$examples/lennard_jones
    expect_refusal "line 4" "$program" <(printf '2\ncell: 9 9 9\nH 0 0 0\n') 3
    expect_refusal "line 4" "$program" <(printf '1\ncell: 9 9 9\nH 0 0 0\nH 1 1 1\n') 3
    expect_refusal "line 3" "$program" <(printf '1\ncell: 9 9 9\nH 0 0 0,5\n') 3
    expect_refusal "line 2" "$program" <(printf '1\na remark\nH 0 0 0\n') 3
}

run_test the_fcc_crystal
run_test a_damaged_file_is_refused
run_reference_test nist 1 3 35677 -4351.5 0.05
run_reference_test nist 1 4 85488 -4467.5 0.05
run_reference_test nist 2 3 5038 -690.00 0.005
run_reference_test nist 2 4 11215 -704.60 0.005
run_reference_test nist 3 3 9263 -1146.7 0.05
run_reference_test nist 3 4 21683 -1175.4 0.05
run_reference_test nist 4 3 129 -16.790 0.0005
run_reference_test nist 4 4 249 -17.060 0.0005
run_reference_test nist triclinic 3 5297 -505.78567945268367 1e-9
