//! The few choices that describe a random scene. A test fixes some and leaves the rest to chance.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{CellKind, Cloud, OnFailure, between, magnitude, one_in, pick, vector};
use crate::scene::{Cell, Object, Scene, Vector};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sizes {
    Points,
    Spheres,
    Boxes,
    /// Spheres and boxes whose sizes are multiples of a quarter spacing: on a lattice they touch.
    Touching,
    /// Points, spheres, boxes and rounded boxes, the largest 1,000 times the smallest.
    Mixed,
    /// As `Mixed`, but a few are wider than half the period.
    Wide,
}

impl Sizes {
    pub const SOLID: [Self; 5] =
        [Self::Spheres, Self::Boxes, Self::Touching, Self::Mixed, Self::Wide];
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ids {
    Automatic,
    Shuffled,
    /// Shuffled, and anywhere up to `i32::MAX`.
    Sparse,
}

#[derive(Clone, Copy, Debug)]
pub struct Recipe {
    pub dimension: usize,
    pub count: usize,
    pub cloud: Cloud,
    pub cell: CellKind,
    pub sizes: Sizes,
    pub ids: Ids,
    pub first_id: i32,
    /// How far the cloud lies from the origin, in its own widths. Likewise the next two.
    pub origin: f64,
    /// How far a few of the objects stray.
    pub outliers: f64,
    /// How many periods each object may lie from the cell.
    pub unwrapped: i32,
    /// The width of the cloud and the cell.
    pub scale: f64,
    /// Whether every number of an object fits an f32.
    pub single: bool,
}

impl Recipe {
    pub fn plain(count: usize) -> Self {
        Self {
            dimension: 3,
            count,
            cloud: Cloud::Uniform,
            cell: CellKind::Open,
            sizes: Sizes::Points,
            ids: Ids::Automatic,
            first_id: 0,
            origin: 0.0,
            outliers: 0.0,
            unwrapped: 0,
            scale: 1.0,
            single: false,
        }
    }

    pub fn random(rng: &mut Rng) -> Self {
        Self {
            dimension: pick(rng, &[1, 2, 3, 3]),
            count: magnitude(rng, 3.0, 250.0) as usize - 2,
            cloud: if one_in(rng, 3) { Cloud::Uniform } else { pick(rng, &Cloud::ALL) },
            cell: if rng.bool() { CellKind::Open } else { pick(rng, &CellKind::PLAIN) },
            sizes: if one_in(rng, 3) { pick(rng, &Sizes::SOLID) } else { Sizes::Points },
            ids: pick(rng, &[Ids::Automatic, Ids::Shuffled, Ids::Sparse]),
            first_id: pick(rng, &[0, 0, 1, 1000]),
            origin: pick(rng, &[0.0, 0.0, 0.0, 0.5, 100.0]),
            outliers: pick(rng, &[0.0, 0.0, 0.0, 0.0, 1000.0]),
            unwrapped: pick(rng, &[0, 0, 2]),
            scale: pick(rng, &[1.0, 1.0, 0.1, 37.0, 1e-9]),
            single: one_in(rng, 4),
        }
    }

    pub fn note(&self) -> OnFailure {
        OnFailure(format!("{self:?}"))
    }

    pub fn scene(&self, rng: &mut Rng) -> Scene {
        let cell = self.draw_cell(rng);
        let objects = self.objects(rng, &cell, self.count);
        Scene { dimension: self.dimension, first_id: self.first_id, cell, objects }
    }

    pub fn draw_cell(&self, rng: &mut Rng) -> Cell {
        let cell = self.cell.draw(rng, self.dimension);
        Cell { vectors: cell.vectors.map(|v| v.map(|x| x * self.width())), ..cell }
    }

    pub fn objects(&self, rng: &mut Rng, cell: &Cell, count: usize) -> Vec<Object> {
        let centres = self.cloud.draw(rng, count, self.dimension);
        let ids = self.draw_ids(rng, count);
        let object = |(id, centre)| {
            let (radius, half_widths) = self.draw_size(rng);
            self.round(Object { id, centre: self.place(rng, cell, centre), radius, half_widths })
        };
        ids.into_iter().zip(centres).map(object).collect()
    }

    pub fn spacing(&self) -> f64 {
        self.cloud.spacing(self.count, self.dimension) * self.width()
    }

    /// The scale, held to the library's limits: no number above 1e150, no period below 1e-150.
    pub fn width(&self) -> f64 {
        let longest = if self.cell == CellKind::Sheared { 2e6 } else { 2.0 };
        let strays = self.origin + self.outliers + 6.0 * f64::from(self.unwrapped);
        let least = if self.cell == CellKind::Open { 0.0 } else { 1e-149 * longest };
        self.scale.clamp(least, 1e150 / (8.0 + longest + strays))
    }

    fn place(&self, rng: &mut Rng, cell: &Cell, centre: Vector) -> Vector {
        // Shifts must fit 32 bits, and shear multiplies them by up to a million.
        let (farthest, periods) = match self.cell {
            CellKind::Open => (f64::INFINITY, 0),
            CellKind::Sheared => (10.0, 0),
            _ => (1e6, self.unwrapped),
        };
        let shift = cell.periodic.map(|on| if on { rng.i32(-periods..=periods) } else { 0 });
        let stray = if one_in(rng, 30) { self.outliers.min(farthest) } else { 0.0 };
        vector(self.dimension, |axis| {
            let origin = self.origin.min(farthest) * [-1.0, 0.7, 1.0][axis];
            let stray = stray * between(rng, -1.0, 1.0);
            (centre[axis] + origin + stray) * self.width() + cell.translation(shift)[axis]
        })
    }

    fn draw_size(&self, rng: &mut Rng) -> (f64, Vector) {
        let (round, square) = match self.sizes {
            Sizes::Points => return (0.0, [0.0; 3]),
            Sizes::Spheres => (true, false),
            Sizes::Boxes => (false, true),
            Sizes::Touching | Sizes::Mixed | Sizes::Wide => (rng.bool(), rng.bool()),
        };
        let size = match self.sizes {
            Sizes::Wide if rng.usize(..=self.count) < 3 => between(rng, 0.5, 1.2) * self.width(),
            Sizes::Mixed | Sizes::Wide => magnitude(rng, 2e-3, 2.0) * self.spacing(),
            _ => self.spacing(),
        };
        let mut length = |present: bool| match self.sizes {
            _ if !present => 0.0,
            Sizes::Touching => size * pick(rng, &[0.0, 0.25, 0.5, 0.5, 1.0]),
            _ => size * between(rng, 0.2, 0.8),
        };
        (length(round), vector(self.dimension, |_| length(square)))
    }

    fn draw_ids(&self, rng: &mut Rng, count: usize) -> Vec<i32> {
        let mut ids: Vec<i32> = (self.first_id..).take(count).collect();
        if self.ids == Ids::Sparse {
            let mut sparse: BTreeSet<i32> = [i32::MAX, 0].into_iter().take(count / 2).collect();
            while sparse.len() < count {
                sparse.insert(rng.i32(0..));
            }
            ids = sparse.into_iter().collect();
        }
        if self.ids != Ids::Automatic {
            rng.shuffle(&mut ids);
        }
        ids
    }

    fn round(&self, object: Object) -> Object {
        let fits = self.single && (1e-30..1e20).contains(&self.scale);
        let round = |x: f64| if fits { f64::from(x as f32) } else { x };
        Object {
            id: object.id,
            centre: object.centre.map(round),
            radius: round(object.radius),
            half_widths: object.half_widths.map(round),
        }
    }
}
