//! `EVERY_IMAGE`: exclusions that take one periodic image, and nearest neighbours among images.

use nearkin::{ErrorKind, Flags};

use crate::bad_input::assert_refused;
use crate::generate::{Asker, CellKind, Cloud, Recipe, Sizes, between, for_seeds, pick};
use crate::harness::{Setup, Subject, check, entries, rows};
use crate::request::{Horizon, Request};
use crate::scene::{Cell, Scene, points};

fn chain(period: f64, xs: &[f64]) -> Scene {
    Scene::along_x(xs).in_cell(Cell { periodic: [true, false, false], ..Cell::cube(period) })
}

fn bonded(horizon: f64) -> Request {
    Request { excluded: vec![[0, 1]], ..Request::family(horizon) }
}

#[test]
fn a_bond_in_a_short_box_hides_one_image() {
    let (scene, request) = (chain(3.0, &[0.0, 1.0]), bonded(2.5).with(Flags::DISTANCES));
    assert_eq!(entries(&scene, &request), 0);
    let found = rows(&scene, &request.with(Flags::EVERY_IMAGE));
    let lengths = found.iter().flat_map(|row| &row.entries).map(|entry| entry.distance);
    assert_eq!(lengths.collect::<Vec<_>>(), [2.0, 2.0]);
}

#[test]
fn a_bond_of_half_the_period_leaves_both_rows_the_same_image() {
    let found =
        rows(&chain(2.0, &[0.0, 1.0]), &bonded(1.5).with(Flags::EVERY_IMAGE | Flags::VECTORS));
    let along_x = found.iter().flat_map(|row| &row.entries).map(|entry| entry.vector[0]);
    assert_eq!(along_x.collect::<Vec<_>>(), [1.0, -1.0]);
}

#[test]
fn an_atom_of_a_four_atom_crystal_has_twelve_nearest_neighbours() {
    let sites = [[0.0, 0.0, 0.0], [0.5, 0.5, 0.0], [0.5, 0.0, 0.5], [0.0, 0.5, 0.5]];
    let scene = Scene::of(sites).in_cell(Cell::cube(1.0));
    let request = Request::nearest(points(sites), 13).with(Flags::DISTANCES | Flags::SHIFTS);
    assert_eq!(entries(&scene, &request), 4 * 4);
    for row in rows(&scene, &request.with(Flags::EVERY_IMAGE)) {
        let distances: Vec<f64> = row.entries.iter().map(|entry| entry.distance).collect();
        assert_eq!((row.entries[0].member, distances[0]), (row.id, 0.0));
        assert_eq!(distances[1..], [0.5_f64.sqrt(); 12]);
    }
}

#[test]
fn nearest_images_of_few_objects_in_any_cell() {
    for_seeds(60, |rng| {
        let cell = pick(rng, &[CellKind::Cube, CellKind::Skewed, CellKind::Thin]);
        let recipe = Recipe { cell, count: rng.usize(1..6), ..Recipe::random(rng) };
        let _note = recipe.note();
        let scene = recipe.scene(rng);
        let ask = Asker { recipe: &recipe, scene: &scene };
        let request = Request::nearest(ask.queries(rng, Sizes::Points), pick(rng, &[2, 7, 100]));
        check(&scene, &[ask.with_output(rng, request.with(Flags::EVERY_IMAGE))]);
    });
}

#[test]
fn any_k_gives_all_images_within_a_bound() {
    let scene = Scene::along_x(&[0.0]).in_cell(Cell::cube(1.0));
    let nearest = Request::nearest(points([[0.0; 3]]), i32::MAX as usize).with(Flags::EVERY_IMAGE);
    let bounded = Request { horizon: Horizon::Uniform(3.015), ..nearest.with(Flags::BOUNDED) };
    for setup in Setup::per_engine() {
        assert_eq!(Subject::new(setup, &scene).fill(&bounded).entries(), 123, "{setup:?}");
    }
}

#[test]
fn exclusions_under_every_rule_in_short_cells() {
    for_seeds(120, |rng| {
        let cell =
            pick(rng, &[CellKind::Cube, CellKind::Cuboid, CellKind::Skewed, CellKind::Sheared]);
        let cloud = pick(rng, &[Cloud::Uniform, Cloud::Lattice]);
        let recipe = Recipe { cell, cloud, count: rng.usize(2..30), ..Recipe::random(rng) };
        let _note = recipe.note();
        let scene = recipe.scene(rng);
        let ask = Asker { recipe: &recipe, scene: &scene };
        let periods = if rng.bool() { between(rng, 0.4, 1.7) } else { 1.0 };
        let flags = Flags::EVERY_IMAGE | pick(rng, &[Flags::empty(), Flags::HALF]);
        let mut request =
            ask.with_rules(rng, Request::family(periods * recipe.width()).with(flags));
        request.excluded = ask.bonds(rng);
        check(&scene, &[ask.with_output(rng, request)]);
    });
}

#[test]
fn flags_that_contradict_each_other_are_refused() {
    let mut subject = Subject::new(Setup::per_engine().next().unwrap(), &Scene::along_x(&[0.0]));
    for (flags, names) in [
        (
            Flags::EVERY_IMAGE | Flags::NEAREST_IMAGE,
            ["NEARKIN_EVERY_IMAGE", "NEARKIN_NEAREST_IMAGE"],
        ),
        (Flags::ANY_ORDER | Flags::CSR, ["NEARKIN_ANY_ORDER", "NEARKIN_CSR"]),
    ] {
        for request in [Request::family(1.0), Request::nearest(points([[0.0; 3]]), 1)] {
            let outcome = subject.try_search(&request.with(flags));
            assert_refused(outcome, ErrorKind::InvalidArgument, &names);
        }
    }
}
