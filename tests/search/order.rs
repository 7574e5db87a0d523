//! Unsorted members come in one order, whichever rows are asked for.
//!
//! That the order is also the same for every thread count and instruction set is part of
//! `harness::check`, and so of nearly every other test.

use fastrand::Rng;

use crate::generate::{Asker, Cloud, Recipe, for_seeds, pick, some_rows};
use crate::harness::{ENGINES, Setup, Subject, assert_identical};
use crate::request::Request;

#[test]
fn a_row_range_gives_those_very_rows_of_the_whole_result() {
    for_seeds(60, |rng| check_ranges(Recipe::random(rng), rng));
}

#[test]
fn a_row_range_gives_those_very_rows_among_many_groups() {
    for_seeds(5, |rng| {
        let cloud = pick(rng, &[Cloud::Uniform, Cloud::Lattice]);
        check_ranges(Recipe { count: rng.usize(2000..6000), cloud, ..Recipe::random(rng) }, rng);
    });
}

fn check_ranges(recipe: Recipe, rng: &mut Rng) {
    let _note = recipe.note();
    let scene = recipe.scene(rng);
    let ask = Asker { recipe: &recipe, scene: &scene };
    for request in [ask.family(rng), ask.range(rng)] {
        let whole = Request { rows: None, ..request };
        for &engine in ENGINES {
            let setups = Setup::of(engine, rng.usize(..9));
            let rows = Subject::new(pick(rng, &setups), &scene).search(&whole);
            // A new index for each, since earlier searches are history that may change the order.
            for setup in setups {
                let range = some_rows(rng, rows.len());
                let (part, mut subject) =
                    (whole.with_rows(range.clone()), Subject::new(setup, &scene));
                assert_identical(&subject.search(&part), &rows[range], &subject.describe(&part));
            }
        }
    }
}
