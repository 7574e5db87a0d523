# shellcheck shell=bash
# scripts/demo, as a new user runs it.

# shellcheck source=tests/c/examples/expect.sh
source "$(dirname "${BASH_SOURCE[0]}")/expect.sh"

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
    expect_text "line 1: taken as a title or header"
}

bad_input_is_explained() {
    printf '0 0 0\n1 l 1\n' >damaged.txt
    printf '0 0 0\n' >sound.txt
    expect_refusal 'damaged.txt: line 2: y (column 2) is "l"' "$demo" damaged.txt 1
    expect_refusal "absent.txt: cannot be read" "$demo" absent.txt 1
    expect_refusal "usage:" "$demo" sound.txt
    local horizon program=$root/build/examples/family_search
    for horizon in -1 0,5 3mm nan ""; do
        expect_refusal "HORIZON is \"$horizon\"" "$program" sound.txt "$horizon"
    done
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
run_reference_test the_peridigm_bar
