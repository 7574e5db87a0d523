//! Long random histories of calls, with a plain array as the model of the index.

mod change;

use fastrand::Rng;

use crate::generate::{
    Asker, CellKind, Cloud, OnFailure, Recipe, Sizes, everything, for_seeds, one_in, pick,
};
use crate::harness::{ENGINES, Setup, Subject, check_alike, or_small};
use crate::oracle;
use crate::request::Request;
use crate::scene::{Scene, points};
use change::Change;

#[test]
fn any_objects() {
    run(10, 60, Recipe::random, Change::any, all_three_searches);
}

#[test]
fn a_long_history() {
    let recipe = |rng: &mut Rng| Recipe { count: 60, sizes: Sizes::Mixed, ..Recipe::random(rng) };
    run(1, 400, recipe, Change::any, all_three_searches);
}

#[test]
fn objects_wider_than_half_the_period_among_others_a_thousandth_their_size() {
    let recipe = |rng: &mut Rng| Recipe {
        count: rng.usize(10..120),
        cloud: Cloud::Uniform,
        cell: pick(rng, &CellKind::PLAIN),
        sizes: Sizes::Wide,
        ..Recipe::random(rng)
    };
    run(4, 60, recipe, Change::any, all_three_searches);
}

#[test]
fn objects_that_leave_the_root() {
    let recipe = |rng: &mut Rng| Recipe {
        count: 150,
        outliers: 1e5,
        cell: CellKind::Open,
        ..Recipe::random(rng)
    };
    run(4, 60, recipe, Change::any, all_three_searches);
}

#[test]
fn deep_trees() {
    let recipe = |rng: &mut Rng| Recipe {
        count: 2500,
        cloud: pick(rng, &[Cloud::Uniform, Cloud::Clusters, Cloud::Cores]),
        ..Recipe::random(rng)
    };
    run(3, 40, recipe, Change::any, few_queries);
}

/// As in a Monte Carlo code: no whole search ever gives an engine cause to build anew.
#[test]
fn single_moves_between_single_queries() {
    let recipe =
        |rng: &mut Rng| Recipe { count: 400, cloud: Cloud::Uniform, ..Recipe::random(rng) };
    run(3, 700, recipe, Change::small, few_queries);
}

fn all_three_searches(rng: &mut Rng, ask: Asker) -> Vec<Request> {
    let mut requests = vec![ask.family(rng), ask.range(rng), ask.nearest(rng)];
    rng.shuffle(&mut requests);
    requests
}

/// Queries at the object that changed last, and at one other.
fn few_queries(rng: &mut Rng, ask: Asker) -> Vec<Request> {
    let objects = &ask.scene.objects;
    let places = objects.last().into_iter().chain(rng.choice(objects)).map(|object| object.centre);
    let queries = points(places);
    vec![
        Request::range(queries.clone(), ask.horizon(rng)).with(everything()),
        Request::nearest(queries, rng.usize(1..8)),
    ]
}

fn run(
    seeds: u64,
    steps: usize,
    recipe: impl Fn(&mut Rng) -> Recipe,
    change: impl Fn(&mut Rng, &Recipe, &Scene) -> Change,
    requests: impl Fn(&mut Rng, Asker) -> Vec<Request>,
) {
    for_seeds(seeds, |rng| {
        let recipe = recipe(rng);
        let _note = recipe.note();
        let (mut model, turn) = (recipe.scene(rng), rng.usize(..9));
        let twins = |&engine| Setup::of(engine, turn).map(|setup| Subject::new(setup, &model));
        let mut engines: Vec<[Subject; 3]> = ENGINES.iter().map(twins).collect();
        for step in 0..or_small(steps, steps.min(100) / 2) {
            let mut note = OnFailure(format!("at step {step}, after"));
            // Changes sometimes pile up between searches.
            for _ in 0..if one_in(rng, 4) { rng.usize(2..6) } else { 1 } {
                let change = change(rng, &recipe, &model);
                note.0 += &format!(" [{change}]");
                change.apply_to_model(&mut model);
                engines.iter_mut().flatten().for_each(|subject| change.apply(subject));
            }
            for request in requests(rng, Asker { recipe: &recipe, scene: &model }) {
                let answer = oracle::answer(&model, &request);
                engines.iter_mut().for_each(|twins| check_alike(twins, &request, &answer));
            }
            engines.iter().for_each(|twins| twins[step % 3].assert_holds(&model));
        }
    });
}
