# shellcheck shell=bash
# scripts/layers.py finds each kind of use of a higher layer.

# shellcheck source=tests/expect.sh
source "$(dirname "${BASH_SOURCE[0]}")/../expect.sh"

# is_caught CODE WORDS: in a copy of the sources, whose layer `store` has gained that code.
is_caught() {
    cp -r "$root"/{src,docs} .
    echo "$1" >src/store/new.rs
    expect_refusal "src/store/new.rs:1: $2" "$root/scripts/layers.py" "$PWD"
}

run_test is_caught 'use crate::{host::{Pool, Team}, engine::Run};' "store uses engine"
run_test is_caught 'fn f(_: &crate::List) {}' "store uses list"
run_test is_caught 'use super::super::kernel;' "store uses kernel"
run_test is_caught 'use crate::*;' "crate::* is of no one layer"
