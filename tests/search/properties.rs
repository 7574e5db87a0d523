//! Random scenes and requests against the oracle. Each test fixes one hard feature.

use fastrand::Rng;
use nearkin::{Combine, Flags};

use crate::generate::{
    Asker, COMBINES, CellKind, Cloud, Ids, Recipe, Sizes, between, for_seeds, magnitude, pick,
};
use crate::harness::check;
use crate::request::{Call, Horizon, Request};

/// Makes two tests of a change to a random recipe: for searches by horizon, and for the nearest.
macro_rules! property {
    ($name:ident, $seeds:expr, |$rng:ident| { $($field:ident: $value:expr),* $(,)? }) => {
        mod $name {
            use super::*;

            fn recipe($rng: &mut Rng) -> Recipe {
                Recipe { $($field: $value,)* ..Recipe::random($rng) }
            }

            #[test]
            fn families_and_ranges() {
                check_recipes($seeds, recipe, |rng, ask| {
                    vec![ask.family(rng), ask.range(rng), ask.family(rng), ask.range(rng)]
                });
            }

            #[test]
            fn nearest() {
                check_recipes($seeds / 2, recipe, |rng, ask| {
                    vec![ask.nearest(rng), ask.nearest(rng)]
                });
            }
        }
    };
}

fn check_recipes(
    seeds: u64,
    recipe: impl Fn(&mut Rng) -> Recipe,
    requests: impl Fn(&mut Rng, Asker) -> Vec<Request>,
) {
    for_seeds(seeds, |rng| {
        let recipe = recipe(rng);
        let _note = recipe.note();
        let scene = recipe.scene(rng);
        check(&scene, &requests(rng, Asker { recipe: &recipe, scene: &scene }));
    });
}

property!(any_scene, 120, |rng| {});
property!(one_dimension, 30, |rng| { dimension: 1 });
property!(two_dimensions, 30, |rng| { dimension: 2 });
property!(single_precision, 30, |rng| { single: true });
property!(next_to_no_objects, 60, |rng| { count: rng.usize(..4) });
property!(several_groups_of_rows, 6, |rng| {
    count: rng.usize(500..2200),
    cloud: pick(rng, &[Cloud::Uniform, Cloud::Lattice]),
});
property!(sparse_ids, 20, |rng| { ids: Ids::Sparse });

property!(skewed_cells, 60, |rng| { cell: CellKind::Skewed });
property!(thin_cells, 30, |rng| { cell: CellKind::Thin, count: rng.usize(1..20) });
property!(sheared_cells, 60, |rng| { cell: CellKind::Sheared, dimension: rng.usize(2..=3) });
property!(unwrapped_positions, 50, |rng| {
    cell: pick(rng, &CellKind::PLAIN),
    unwrapped: pick(rng, &[1, 50, 1_000_000]),
});
property!(far_origins, 50, |rng| { origin: magnitude(rng, 1e3, 1e15) });
property!(outliers, 40, |rng| { outliers: magnitude(rng, 10.0, 1e30) });

property!(squares_that_underflow, 40, |rng| {
    scale: pick(rng, &[1e-160, 1e-159, 1e-157, 1e-154]),
    cell: pick(rng, &[CellKind::Open, CellKind::Open, CellKind::Skewed]),
});
property!(squares_that_nearly_overflow, 30, |rng| { scale: 1e149 });
property!(scales_at_the_ends_of_f32, 50, |rng| {
    scale: pick(rng, &[1e-44, 1e-38, 1e-22, 1e-19, 1e19, 1e20, 1e38, 1e39]),
});
property!(any_scale, 30, |rng| { scale: magnitude(rng, 1e-150, 1e149) });

property!(lattices_with_ties, 60, |rng| {
    cloud: Cloud::Lattice,
    cell: pick(rng, &[CellKind::Open, CellKind::Cube]),
    sizes: pick(rng, &[Sizes::Points, Sizes::Touching]),
});
property!(clusters_at_many_scales, 30, |rng| {
    cloud: pick(rng, &[Cloud::Clusters, Cloud::Cores, Cloud::Graded]),
});
property!(horizons_far_below_the_period, 40, |rng| {
    cloud: Cloud::Speck(magnitude(rng, 1e-15, 1e-6)),
    cell: pick(rng, &CellKind::PLAIN),
    unwrapped: pick(rng, &[1, 1000, 1_000_000]),
});
property!(lines_and_planes, 30, |rng| { cloud: pick(rng, &[Cloud::Line, Cloud::Plane]) });
property!(coincident_points, 30, |rng| { cloud: Cloud::Coincident });
property!(spheres_and_boxes, 80, |rng| { sizes: pick(rng, &Sizes::SOLID) });

#[test]
fn horizon_of_zero() {
    let recipe = |rng: &mut Rng| Recipe {
        cloud: pick(rng, &[Cloud::Lattice, Cloud::Coincident]),
        sizes: pick(rng, &[Sizes::Points, Sizes::Touching, Sizes::Mixed]),
        ..Recipe::random(rng)
    };
    check_recipes(60, recipe, |rng, ask| with_horizon(rng, ask, 0.0));
}

#[test]
fn horizon_of_several_periods() {
    let recipe = |rng: &mut Rng| Recipe {
        cell: pick(rng, &[CellKind::Cube, CellKind::Cuboid, CellKind::Skewed, CellKind::Sheared]),
        count: rng.usize(1..10),
        ..Recipe::random(rng)
    };
    check_recipes(40, recipe, |rng, ask| {
        let periods = if rng.bool() { between(rng, 0.5, 4.0) } else { pick(rng, &[0.5, 1.0, 3.0]) };
        with_horizon(rng, ask, periods * ask.recipe.width())
    });
}

#[test]
fn horizon_wider_than_the_cloud() {
    let recipe = |rng: &mut Rng| Recipe { cell: CellKind::Open, ..Recipe::random(rng) };
    check_recipes(30, recipe, |rng, ask| {
        let horizon = pick(rng, &[ask.recipe.width(), 2.0 * ask.recipe.width(), 1e30, 1e149]);
        with_horizon(rng, ask, horizon)
    });
}

#[test]
fn horizons_per_object_in_every_combination() {
    check_recipes(50, Recipe::random, |rng, ask| {
        let horizons: Vec<f64> = ask.scene.objects.iter().map(|_| ask.horizon(rng)).collect();
        let mut requests = Vec::new();
        for combine in COMBINES {
            let mut request =
                Request::new(Call::Family, Horizon::PerRow(horizons.clone(), combine));
            if combine != Combine::Own && rng.bool() {
                request.flags |= Flags::HALF;
            }
            requests.push(ask.with_output(rng, request));
        }
        requests
    });
}

fn with_horizon(rng: &mut Rng, ask: Asker, horizon: f64) -> Vec<Request> {
    let requests = [ask.family(rng), ask.family(rng), ask.range(rng)];
    requests.map(|request| Request { horizon: Horizon::Uniform(horizon), ..request }).into()
}
