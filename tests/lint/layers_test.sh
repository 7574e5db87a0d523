# shellcheck shell=bash
# scripts/layers.py finds each kind of use of a higher layer, a circle, and the GPU in too many files.

# shellcheck source=tests/expect.sh
source "$(dirname "${BASH_SOURCE[0]}")/../expect.sh"

# is_caught CODE WORDS: in a copy of the sources, whose layer `store` has gained that code.
is_caught() {
    cp -r "$root"/{src,docs} .
    echo "$1" >src/store/new.rs
    expect_refusal "src/store/new.rs:1: $2" "$root/scripts/layers.py" "$PWD"
}

a_circle_is_caught() {
    cp -r "$root"/{src,docs} .
    echo 'use super::new::New;' >>src/store/ids.rs
    echo 'use super::Ids;' >src/store/new.rs
    expect_refusal "in a circle" "$root/scripts/layers.py" "$PWD"
}

the_gpu_in_many_files_is_caught() {
    cp -r "$root"/{src,docs} .
    for n in {1..16}; do echo 'fn on_gpu() {}' >"src/store/new$n.rs"; done
    expect_refusal "know of the GPU" "$root/scripts/layers.py" "$PWD"
}

run_test a_circle_is_caught
run_test the_gpu_in_many_files_is_caught
run_test is_caught 'use crate::{host::{Pool, Team}, engine::Run};' "store uses engine"
run_test is_caught 'fn f(_: &crate::List) {}' "store uses index"
run_test is_caught 'use super::super::kernel;' "store uses kernel"
run_test is_caught 'use crate::*;' "crate::* is of no one layer"
