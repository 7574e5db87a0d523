//! A list that is used again shows nothing of what it held before.

use nearkin::{Flags, List};

use crate::generate::{Asker, CellKind, Recipe, everything, for_seeds, pick};
use crate::harness::{Batch, Setup, Subject, assert_identical, assert_right, or_small, read};
use crate::oracle;
use crate::request::Request;

#[test]
fn one_list_across_indexes_dimensions_and_searches() {
    let setups: Vec<Setup> = (0..9).flat_map(Setup::all).collect();
    for_seeds(12, |rng| {
        let mut list = List::new();
        for _ in 0..20 {
            let recipe = Recipe::random(rng);
            let _note = recipe.note();
            let scene = recipe.scene(rng);
            let (ask, subject) = (
                Asker { recipe: &recipe, scene: &scene },
                Subject::new(pick(rng, &setups), &scene),
            );
            let request = if rng.bool() { ask.family(rng) } else { ask.range(rng) };
            let context = subject.describe(&request);
            subject.search_into(&request, &mut list).expect(&context);
            // The list must outlive the index.
            drop(subject);
            let rows = read(&list, scene.dimension, &request, &context);
            assert_right(&rows, &oracle::answer(&scene, &request), &request, &context);
        }
    });
}

/// Each search runs three times in a row, as in a solver, where a list may size itself by the last.
#[test]
fn a_list_that_grows_and_shrinks_equals_a_new_one() {
    let layouts = [Flags::default(), Flags::CSR | Flags::SORTED, everything(), Flags::ANY_ORDER];
    for_seeds(1, |rng| {
        let recipe = Recipe { cell: CellKind::Cube, ..Recipe::plain(or_small(5000, 400)) };
        let scene = recipe.scene(rng);
        for setup in Setup::per_engine() {
            let (mut reusing, mut renewing) =
                (Subject::new(setup, &scene), Subject::new(setup, &scene));
            for spacings in [0.5, 1.5, 1.51, 0.0, 2.0, 1.99, 0.7] {
                let request =
                    Request::family(spacings * recipe.spacing()).with(pick(rng, &layouts));
                for _ in 0..3 {
                    renewing.list = List::new();
                    let context = reusing.describe(&request);
                    assert_identical(
                        &reusing.search(&request),
                        &renewing.search(&request),
                        &context,
                    );
                }
            }
        }
    });
}

#[test]
fn rows_in_order_three_times_in_a_row_while_the_families_change() {
    for_seeds(6, |rng| {
        let recipe = Recipe { cell: pick(rng, &CellKind::PLAIN), ..Recipe::plain(300) };
        let scenes = [(); 3].map(|()| recipe.scene(rng));
        let flags = pick(rng, &[Flags::default(), Flags::SORTED, Flags::HALF, everything()]);
        let request = Request::family(2.0 * recipe.spacing()).with(flags);
        let answers = scenes.each_ref().map(|scene| oracle::answer(scene, &request));
        for setup in Setup::all(rng.usize(..9)) {
            let mut subject = Subject::new(setup, &scenes[0]);
            for (scene, answer) in scenes.iter().zip(&answers) {
                subject.set_box(&scene.cell).unwrap();
                subject.update(Batch::of(&scene.objects)).unwrap();
                assert_right(
                    &subject.search(&request),
                    answer,
                    &request,
                    &subject.describe(&request),
                );
            }
        }
    });
}

/// A list keeps its copy of the positions from one range to the next, but not past a change.
#[test]
fn one_range_of_rows_after_another_while_the_objects_move() {
    for_seeds(1, |rng| {
        let count = or_small(3000, 300);
        let recipe = Recipe { cell: CellKind::Cube, ..Recipe::plain(count) };
        let scenes = [(); 2].map(|()| recipe.scene(rng));
        let whole = Request::family(1.5 * recipe.spacing());
        for setup in Setup::per_engine() {
            let mut subject = Subject::new(setup, &scenes[0]);
            for scene in [&scenes[1], &scenes[0]] {
                subject.update(Batch::of(&scene.objects)).unwrap();
                for start in (0..120).step_by(12) {
                    let rows = Some(start..start + 12);
                    subject.check(scene, &Request { rows, ..whole.clone() });
                }
            }
        }
    });
}
