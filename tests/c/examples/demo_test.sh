# shellcheck shell=bash
# scripts/demo, as a new user runs it.

# shellcheck source=tests/expect.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../expect.sh"

demo=$root/scripts/demo

the_generated_cube() {
    "$demo" >output
    expect points 125000
    # Each offset within the horizon fits into the cube (50 - |i|)(50 - |j|)(50 - |k|) times.
    local i j k bonds=-125000
    for i in {-3..3}; do for j in {-3..3}; do for k in {-3..3}; do
        ((i * i + j * j + k * k <= 9)) || continue
        bonds=$((bonds + (50 - ${i#-}) * (50 - ${j#-}) * (50 - ${k#-})))
    done; done; done
    expect bonds "$bonds"
    expect "smallest family" 28
    expect "largest family" 122
    expect_text "time: "
    expect "dimensions spanned" 3
    expect "isolated points" 0
    expect "coincident points" 0
    expect "borderline bonds" 0
}

exactly_three_spacings_is_explained() {
    printf '%s\n' 0.{0..9}\ 0.{0..9}\ 0.{0..9} >cube.txt
    "$demo" cube.txt 0.3 >output
    # The bonds at most 3 spacings long, less those that are shorter.
    expect "borderline bonds" $((84288 - 66264))
    expect_text "horizon of 0.3015"
    printf '5 5 5\n0.9 0.9 0.9\n' >>cube.txt
    "$demo" cube.txt 0.3015 >output
    expect "borderline bonds" 0
    expect "isolated points" 1
    expect_text "point 1000,"
    expect "coincident points" 2
    expect_text "point 999,"
}

a_relative_path_through_a_link_to_the_script() {
    printf 'id;x;y;z\r\n1;0;0;0\r\n2;1.0D-3;0;0\r\n3;1;0;0\r\n' >"my mesh.csv"
    ln -s "$demo" link
    ./link "my mesh.csv" 1.5D-3 >output 2>&1
    expect points 3
    expect bonds 2
    expect "smallest family" 0
    expect "dimensions spanned" 1
    expect_text "index with dimension 1"
    expect_text "line 1: taken as a title or header"
}

bad_input_is_explained() {
    printf '0 0 0\n1 l 1\n' >damaged.txt
    printf '0 0 0\n' >sound.txt
    expect_refusal 'damaged.txt: line 2: y (column 2) is "l"' "$demo" damaged.txt 1
    expect_refusal "absent.txt: cannot be read" "$demo" absent.txt 1
    expect_refusal "usage:" "$demo" sound.txt
    local horizon program=$examples/family_search
    for horizon in -1 0,5 3mm nan ""; do
        expect_refusal "HORIZON is \"$horizon\"" "$program" sound.txt "$horizon"
    done
}

# read_as BONDS LINE...: with a horizon of 1.
read_as() {
    printf '%s\n' "${@:2}" >points
    example family_search points 1 2>notes
    expect bonds "$1"
}

xyz_with_numbers_for_elements() { read_as 0 3 "Atoms. Timestep: 0" "1 0 0 "{0,5,10}; }

fewer_than_three_dimensions() {
    read_as 2 "header: x y block_id volume" "0 0 1 0.1" "0.5 0 1 0.1"
    expect dimension 2
    # The blocks would part these points, were they a coordinate.
    read_as 2 "header: x y block_id volume" "0 0 1 0.1" "0 0.5 7 0.1" "0 2 7 0.1"
    read_as 4 "header: x block_id volume" "0 1 0.1" "1 7 0.1" "2 1 0.1"
    expect dimension 1
}

a_periodic_cell_in_the_title() {
    local cell='Lattice="10 0 0 0 10 0 0 0 10"' atoms=("Ar 0.2 0 0" "Ar 9.8 0 0")
    read_as 2 2 "$cell pbc=\"T T T\"" "${atoms[@]}"
    expect "periodic axes" 3
    read_as 0 2 "$cell pbc=\"F T T\"" "${atoms[@]}"
    # Two of the second vector bring the second atom to (1.5, 1, 1).
    read_as 2 2 'Lattice="10 0 0 4 10 0 3 2 10"' "Ar 1 1 1" "Ar 9.5 21 1"
}

lammps_data_is_refused_by_name() {
    printf '%s\n' "two atoms" "" "2 atoms" "1 atom types" "0 9 xlo xhi" "0 9 ylo yhi" "0 9 zlo zhi" \
        "" Atoms "" "1 1 0 0 0" "2 1 0.5 0 0" >atoms.data
    expect_refusal "a LAMMPS data file" "$examples/family_search" atoms.data 1
}

the_peridigm_bar() {
    "$demo" "$NEARKIN_REFERENCE_DATA/peridigm-bar.txt" 0.000301 >output
    expect points 10000
    expect bonds 943608
    expect "smallest family" 28
    expect "largest family" 122
}

run_test the_generated_cube
run_test a_relative_path_through_a_link_to_the_script
run_test exactly_three_spacings_is_explained
run_test bad_input_is_explained
run_test xyz_with_numbers_for_elements
run_test fewer_than_three_dimensions
run_test a_periodic_cell_in_the_title
run_test lammps_data_is_refused_by_name
run_reference_test the_peridigm_bar
