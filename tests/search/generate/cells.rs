//! Periodic cells whose lattice has a spacing of about 1.

use fastrand::Rng;

use super::{between, magnitude, one_in, vector};
use crate::scene::Cell;

/// All but `Open` and `Cube` may be left-handed or periodic along only some vectors.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CellKind {
    Open,
    Cube,
    Cuboid,
    /// No vector lies along an axis.
    Skewed,
    /// Two vectors all but parallel, so that layers of images lie close together.
    Thin,
    /// An ordinary lattice, described by vectors up to a million periods long.
    Sheared,
}

impl CellKind {
    pub const PLAIN: [Self; 3] = [Self::Cube, Self::Cuboid, Self::Skewed];

    pub fn draw(self, rng: &mut Rng, dimension: usize) -> Cell {
        let mut cell = Cell::default();
        if self == Self::Open {
            return cell;
        }
        let skewed = self == Self::Skewed || (self == Self::Sheared && rng.bool());
        for k in 0..dimension {
            cell.periodic[k] = true;
            cell.vectors[k] = vector(dimension, |axis| match (axis == k, self) {
                (true, Self::Cube) => 1.0,
                (true, _) => between(rng, 0.9, 1.6),
                (false, _) if skewed => between(rng, -0.35, 0.35),
                (false, _) => 0.0,
            });
        }
        match self {
            Self::Cube => return cell,
            Self::Thin if dimension > 1 => {
                cell.vectors[1] = [between(rng, -1.0, 1.0), magnitude(rng, 0.02, 0.2), 0.0];
            }
            _ => {}
        }
        if one_in(rng, 3) {
            open_some(rng, &mut cell, dimension);
        }
        if self == Self::Sheared {
            shear(rng, &mut cell);
        }
        // Swapping or reversing vectors changes the hand of the cell.
        let (a, b) = (rng.usize(..dimension), rng.usize(..dimension));
        cell.vectors.swap(a, b);
        cell.periodic.swap(a, b);
        if one_in(rng, 3) {
            cell.vectors[a] = cell.vectors[a].map(|x| -x);
        }
        cell
    }
}

/// A vector that is not periodic is ignored, so it may be zero or parallel to another.
fn open_some(rng: &mut Rng, cell: &mut Cell, dimension: usize) {
    let kept = rng.usize(..dimension);
    for k in (0..dimension).filter(|&k| k != kept) {
        if !one_in(rng, 3) {
            cell.periodic[k] = false;
            cell.vectors[k] = [[0.0; 3], cell.vectors[k], cell.vectors[kept]][rng.usize(..3)];
        }
    }
}

/// Adds whole multiples of one periodic vector to another, which leaves the lattice as it is.
fn shear(rng: &mut Rng, cell: &mut Cell) {
    let steps: &[(usize, usize, f64)] =
        if rng.bool() { &[(1, 0, 1e6)] } else { &[(2, 1, 1e3), (2, 0, 1e3), (1, 0, 1e3)] };
    for &(to, from, most) in steps {
        if cell.periodic[to] && cell.periodic[from] {
            let times = magnitude(rng, 1.0, most).round().copysign(rng.f64() - 0.5);
            cell.vectors[to] = vector(3, |a| cell.vectors[to][a] + times * cell.vectors[from][a]);
        }
    }
}
