//! Pairs within a few ulps of the horizon, where faster arithmetic would decide wrongly.

use fastrand::Rng;
use nearkin::{Combine, Flags};

use crate::generate::{
    Asker, CellKind, Cloud, Recipe, Sizes, direction, for_seeds, magnitude, nudge, pick, vector,
};
use crate::harness::check;
use crate::oracle::{Oracle, pair};
use crate::request::{Call, Entry, Horizon, Request};
use crate::scene::{Object, Scene};

#[test]
fn points_in_open_space() {
    check_edges(50, |rng| Recipe {
        cell: CellKind::Open,
        sizes: Sizes::Points,
        ..Recipe::random(rng)
    });
}

#[test]
fn across_seams() {
    check_edges(70, |rng| Recipe { cell: pick(rng, &CellKind::PLAIN), ..Recipe::random(rng) });
}

#[test]
fn across_the_seams_of_sheared_cells() {
    check_edges(40, |rng| Recipe { cell: CellKind::Sheared, ..Recipe::random(rng) });
}

#[test]
fn far_from_the_origin() {
    check_edges(50, |rng| Recipe {
        origin: magnitude(rng, 1e2, 1e12),
        unwrapped: pick(rng, &[0, 100_000]),
        ..Recipe::random(rng)
    });
}

#[test]
fn where_wrapping_rounds_by_a_good_part_of_the_horizon() {
    check_edges(100, |rng| Recipe {
        cloud: Cloud::Speck(magnitude(rng, 1e-15, 1e-6)),
        cell: pick(rng, &[CellKind::Cube, CellKind::Cuboid, CellKind::Skewed, CellKind::Sheared]),
        origin: pick(rng, &[0.0, 10.0, 1e6]),
        unwrapped: pick(rng, &[0, 1, 1_000_000]),
        ..Recipe::random(rng)
    });
}

#[test]
fn spheres_and_boxes() {
    check_edges(70, |rng| Recipe { sizes: pick(rng, &Sizes::SOLID), ..Recipe::random(rng) });
}

#[test]
fn at_extreme_scales() {
    check_edges(50, |rng| Recipe {
        scale: pick(rng, &[1e-160, 1e-155, 1e-40, 1e-21, 1e20, 1e40, 1e147]),
        count: rng.usize(2..60),
        ..Recipe::random(rng)
    });
}

/// Moving an object can only be as fine as the ulps of its position; a horizon can be finer.
#[test]
fn every_row_with_a_horizon_that_ties() {
    for_seeds(60, |rng| {
        let recipe = Recipe { origin: pick(rng, &[0.0, 1e3, 1e6, 1e9]), ..Recipe::random(rng) };
        let _note = recipe.note();
        let scene = recipe.scene(rng);
        let ask = Asker { recipe: &recipe, scene: &scene };
        let owners = scene.by_id();
        let horizons: Vec<f64> = owners.iter().map(|owner| ask.tying_horizon(rng, owner)).collect();
        let strict = pick(rng, &[Flags::default(), Flags::STRICT]);
        let requests = [
            (Call::Family, Combine::Own),
            (Call::Family, pick(rng, &[Combine::Max, Combine::Min])),
            (Call::Range(owners), Combine::Own),
        ]
        .map(|(call, combine)| Request::new(call, Horizon::PerRow(horizons.clone(), combine)))
        .map(|request| ask.with_output(rng, request.with(strict)));
        check(&scene, &requests);
    });
}

/// For a family search and a range query, moves half of the objects to the edge of some row.
fn check_edges(seeds: u64, recipe: impl Fn(&mut Rng) -> Recipe) {
    for_seeds(seeds, |rng| {
        let recipe = recipe(rng);
        let _note = recipe.note();
        let scene = recipe.scene(rng);
        let ask = Asker { recipe: &recipe, scene: &scene };
        for request in [ask.family(rng), ask.range(rng)] {
            let moved = with_objects_on_edges(rng, &scene, &request, recipe.width());
            // One row at a time takes the library's path for few rows.
            let row = rng.usize(..request.owners(&scene).len());
            check(&moved, &[request.with_rows(row..row + 1), Request { rows: None, ..request }]);
        }
    });
}

fn with_objects_on_edges(rng: &mut Rng, scene: &Scene, request: &Request, width: f64) -> Scene {
    let oracle = Oracle::new(scene, request);
    let (owners, mut objects) = (request.owners(scene), scene.by_id());
    for j in (1..objects.len()).step_by(2) {
        // In a family search the even rows belong to objects that stay where they are.
        let i = rng.usize(..owners.len()) & !1;
        let (owner, object) = (owners[i], objects[j]);
        let short = |k: usize| scene.cell.vectors[k].iter().all(|x| x.abs() < 2.0 * width);
        let shift =
            [0, 1, 2].map(|k| rng.i32(-1..=1) * i32::from(scene.cell.periodic[k] && short(k)));
        let (translation, along) = (scene.cell.translation(shift), direction(rng, scene.dimension));
        let at = |t: f64| Object {
            centre: vector(scene.dimension, |a| owner.centre[a] - translation[a] + t * along[a]),
            ..object
        };
        let inside = |t: f64| {
            let vector = pair::separation(&owner, &at(t), &scene.cell, shift);
            let image = Entry { vector, ..Entry::default() };
            oracle.passes(&owner, &object, &image, oracle.horizon(i, j))
        };
        let edge = at(last_inside(4.0 * width, inside)).centre;
        objects[j].centre = vector(scene.dimension, |a| nudge(rng, edge[a]).clamp(-1e150, 1e150));
    }
    rng.shuffle(&mut objects);
    Scene { objects, ..scene.clone() }
}

/// Bisects between 0 and `far`, down to neighbouring numbers.
fn last_inside(far: f64, inside: impl Fn(f64) -> bool) -> f64 {
    // The bits of non-negative numbers ascend as the numbers do.
    let (mut low, mut high) = (0, far.to_bits());
    while high - low > 1 {
        let middle = low.midpoint(high);
        if inside(f64::from_bits(middle)) {
            low = middle;
        } else {
            high = middle;
        }
    }
    f64::from_bits(low)
}
