//! Random scenes that move by about a skin in a few steps, in every way at once.

use std::array::from_fn;

use fastrand::Rng;
use nearkin::Flags;

use super::Stepper;
use crate::generate::{
    Asker, CellKind, Recipe, Sizes, between, direction, for_seeds, one_in, pick, vector,
};
use crate::harness::Setup;
use crate::request::{Call, Request};
use crate::scene::{Cell, Object, Scene, Vector};

struct Walk {
    dimension: usize,
    /// How far one step moves an object, and changes its size.
    stride: f64,
    growth: f64,
    drift: Vector,
    /// The change of the cell, and whether objects go with it.
    strain: [Vector; 3],
    is_affine: bool,
    wraps: bool,
}

impl Walk {
    fn random(rng: &mut Rng, recipe: &Recipe, skin: f64) -> Self {
        let n = recipe.dimension;
        let share = |rng: &mut Rng| pick(rng, &[0.0, 0.0, 0.05, 0.2]);
        let strain = share(rng) * skin / recipe.spacing() * 0.5;
        let drift = share(rng) * 5.0 * skin;
        Self {
            dimension: n,
            stride: skin * pick(rng, &[0.0, 0.05, 0.2, 0.49]),
            growth: skin * share(rng),
            drift: vector(n, |_| between(rng, -drift, drift)),
            strain: from_fn(|row| {
                vector(if row < n { n } else { 0 }, |_| between(rng, -strain, strain))
            }),
            is_affine: !one_in(rng, 4),
            wraps: rng.bool(),
        }
    }

    fn strained(&self, x: Vector) -> Vector {
        from_fn(|axis| x[axis] + (0..3).map(|k| self.strain[axis][k] * x[k]).sum::<f64>())
    }

    fn move_all(&self, rng: &mut Rng, objects: &mut [Object], cell: &Cell) {
        for object in objects {
            let start = if self.is_affine { self.strained(object.centre) } else { object.centre };
            let wraps = self.wraps && one_in(rng, 4);
            let jump = cell.translation(from_fn(|k| {
                if wraps && cell.periodic[k] { rng.i32(-2..=2) } else { 0 }
            }));
            let way = direction(rng, self.dimension);
            object.centre = from_fn(|a| start[a] + self.stride * way[a] + self.drift[a] + jump[a]);
            for size in object.half_widths.iter_mut().chain([&mut object.radius]) {
                if *size > 0.0 {
                    *size = (*size + between(rng, -self.growth, self.growth)).abs();
                }
            }
        }
    }

    fn step(&self, rng: &mut Rng, scene: &mut Scene, request: &mut Request) {
        scene.cell.vectors = scene.cell.vectors.map(|vector| self.strained(vector));
        self.move_all(rng, &mut scene.objects, &scene.cell);
        if let Call::Range(queries) = &mut request.call {
            self.move_all(rng, queries, &scene.cell);
        }
    }
}

fn walk(seeds: u64, recipe: impl Fn(&mut Rng) -> Recipe) {
    let (mut walks, mut kept) = (0, 0);
    for_seeds(seeds, |rng| {
        let recipe = Recipe { single: false, ..recipe(rng) };
        let _note = recipe.note();
        let mut scene = recipe.scene(rng);
        let ask = Asker { recipe: &recipe, scene: &scene };
        let mut request = if one_in(rng, 3) { ask.range(rng) } else { ask.family(rng) };
        if one_in(rng, 3) {
            request = ask.with_rules(rng, request);
        }
        request.flags.set(Flags::TRIM, rng.bool());
        request.skin = recipe.spacing() * pick(rng, &[0.05, 0.3]);
        let walk = Walk::random(rng, &recipe, request.skin);
        let setups: Vec<Setup> = Setup::all(rng.usize(..9)).collect();
        let mut stepper = Stepper::new(pick(rng, &setups), &scene);
        assert!(stepper.search(&scene, &request));
        for _ in 0..6 {
            walk.step(rng, &mut scene, &mut request);
            kept += u64::from(!stepper.step(&scene, &request));
        }
        walks += 1;
    });
    assert!(walks < seeds || kept > walks, "only {kept} lists were kept in {walks} walks");
}

#[test]
fn any_scene() {
    walk(200, Recipe::random);
}

#[test]
fn points_in_periodic_cells() {
    let cells = [CellKind::Cube, CellKind::Cuboid, CellKind::Skewed];
    walk(100, |rng| Recipe { cell: pick(rng, &cells), ..Recipe::plain(rng.usize(100..300)) });
}

/// With few objects, the two that move furthest often approach each other.
#[test]
fn few_objects_with_sizes() {
    walk(1000, |rng| Recipe {
        count: rng.usize(1..8),
        sizes: pick(rng, &[Sizes::Points, Sizes::Spheres, Sizes::Boxes]),
        ..Recipe::random(rng)
    });
}

#[test]
fn enough_rows_for_threads() {
    walk(3, |rng| Recipe { cell: CellKind::Cube, ..Recipe::plain(rng.usize(1500..1800)) });
}
