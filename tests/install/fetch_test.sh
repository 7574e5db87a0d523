# shellcheck shell=bash
# FetchContent from a git URL. The repository holds what `cargo package` made, so that one whole
# Rust build shows that both work.

# shellcheck source=tests/install/support.sh
source "$(dirname "${BASH_SOURCE[0]}")/support.sh"

repository=$work/nearkin-$version
tree="$work/fetching tree"

the_crate_is_packaged() {
    quietly cargo package --manifest-path "$root/Cargo.toml" --locked --allow-dirty --no-verify \
        --target-dir .
    tar -xf "package/nearkin-$version.crate" -C "$work"
    cd "$repository"
    git init --quiet --initial-branch main
    git add --all
    git -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false commit -qm crate
}

a_debug_project_gets_an_optimised_library() {
    quietly cmake -S "$work/consumers/fetch" -B "$tree" -DURL="file://$repository" \
        -DCMAKE_BUILD_TYPE=Debug -DCMAKE_EXPORT_COMPILE_COMMANDS=ON
    CARGO_TERM_VERBOSE=true CARGO_TERM_COLOR=never quietly cmake --build "$tree" --parallel 2
    grep -qE -- '--crate-name nearkin .* opt-level=3' output
    grep -qE -- '"command".* -O2 .*nearkin\.f90' "$tree/compile_commands.json"
    expect_solver shared "$tree/shared"
    expect_solver static "$tree/static"
    expect_solver shared "$tree/fortran"
}

the_project_and_the_source_are_left_alone() {
    grep '"command".*families\.' "$tree/compile_commands.json" >commands
    expect_nothing grep -E -- ' -(O|D|f|W)' commands
    quietly cmake --install "$tree" --prefix installed
    [[ $(find installed ! -type d) == installed/bin/static ]]
    expect_nothing git -C "$tree/_deps/nearkin-src" status --porcelain --ignored
}

run_test the_crate_is_packaged
run_test a_debug_project_gets_an_optimised_library
run_test the_project_and_the_source_are_left_alone
