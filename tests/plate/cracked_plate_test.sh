# shellcheck shell=bash
# fortran/examples/cracked_plate.f90, as a user runs it.

# shellcheck source=tests/expect.sh
source "$(dirname "${BASH_SOURCE[0]}")/../expect.sh"

# exact_counts N: the bonds, and those that touch the crack. In twentieths of a spacing, the points
# and the crack's ends are whole numbers.
exact_counts() {
    awk -v n="$1" 'BEGIN {
        for (i = 0; i < n; i++) for (j = 0; j < n; j++) for (a = -3; a <= 3; a++) for (b = -3; b <= 3; b++) {
            if (a^2 + b^2 > 9 || a^2 + b^2 == 0 || i + a < 0 || i + a >= n || j + b < 0 || j + b >= n) continue
            bonds++
            x = 20 * i + 10; y = 20 * j + 10 - 10 * n
            if (b == 0) cut += y == 0 && (a > 0 ? x <= 12 * n && x + 20 * a >= 8 * n : x >= 8 * n && x + 20 * a <= 12 * n)
            else cut += y * (y + 20 * b) <= 0 && (x * b - y * a - 8 * n * b) * (x * b - y * a - 12 * n * b) <= 0
        }
        print bonds, cut
    }'
}

the_crack_cuts_the_right_bonds() {
    local bonds cut
    read -r bonds cut < <(exact_counts "$1")
    example cracked_plate "$1" 0 2>/dev/null
    expect bonds "$bonds"
    expect cut "$cut"
    expect broken 0
}

the_crack_grows_from_both_tips_alike() {
    example cracked_plate 60 400 2>progress
    grep -q "step 400 of 400" progress
    awk -v n=60 '
        /^VECTORS/ { reading = 0 }
        reading { damage[points % n, int(points / n)] = $1; points++ }
        /^LOOKUP_TABLE/ { reading = 1; points = 0 }
        END {
            for (i = 0; i < n; i++) for (j = 0; j < n; j++) {
                uneven += (damage[i, j] - damage[n - 1 - i, j])^2 > 1e-10 || (damage[i, j] - damage[i, n - 1 - j])^2 > 1e-10
                astray += (j < n / 4 || j >= 3 * n / 4) && damage[i, j] > 0
            }
            for (i = 0; i < n; i++) parted += damage[i, n / 2] > 0.3
            printf "points: %d\nuneven: %d\nastray: %d\nparted: %d\n", points, uneven, astray, parted
        }' cracked_plate.vtk >output
    expect points 3600
    expect uneven 0
    expect astray 0
    # It began 12 points long.
    expect_above parted 24
    [[ $(head -c 2 cracked_plate.bmp) == BM && $(wc -c <cracked_plate.bmp) == $((54 + 3 * 240 * 240)) ]]
}

bad_arguments_are_explained() {
    expect_refusal "usage: cracked_plate N STEPS" "$examples/cracked_plate" 100
    expect_refusal "usage: cracked_plate N STEPS" "$examples/cracked_plate" ten 100
}

# At 40 diagonal bonds pass through the tips, and at 25 a row of points lies on the crack.
for n in 40 25 32; do run_test the_crack_cuts_the_right_bonds "$n"; done
run_test the_crack_grows_from_both_tips_alike
run_test bad_arguments_are_explained
