//! Clouds of points that fill about the unit cube.

use fastrand::Rng;

use super::{between, magnitude, one_in, pick, vector};
use crate::scene::Vector;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cloud {
    Uniform,
    /// Many pairs at the same distance, and points on the seams of a periodic cube.
    Lattice,
    /// Clusters from 1 down to 1e-9 across.
    Clusters,
    /// Point `n` lies in core `n % 3`, and each core lies inside the one before it.
    Cores,
    Line,
    Plane,
    /// About five points at each place.
    Coincident,
    /// Points that ascend along x, each gap wider than the last.
    Graded,
    /// One cluster of this width. Within it, f32 is finer than the rounding of a shift in f64.
    Speck(f64),
}

impl Cloud {
    pub const ALL: [Self; 8] = [
        Self::Uniform,
        Self::Lattice,
        Self::Clusters,
        Self::Cores,
        Self::Line,
        Self::Plane,
        Self::Coincident,
        Self::Graded,
    ];
    pub const CORE_WIDTHS: [f64; 3] = [1.0, 1e-3, 1e-6];

    /// The usual distance between neighbours; for `Cores`, in the smallest core.
    pub fn spacing(self, count: usize, dimension: usize) -> f64 {
        let per_side = |dimension: usize| (count.max(1) as f64).powf(1.0 / dimension as f64).ceil();
        match self {
            Self::Line | Self::Graded => 1.0 / per_side(1),
            Self::Plane => 1.0 / per_side(dimension.min(2)),
            Self::Cores => Self::CORE_WIDTHS[2] / per_side(dimension),
            Self::Speck(width) => width / per_side(dimension),
            _ => 1.0 / per_side(dimension),
        }
    }

    pub fn draw(self, rng: &mut Rng, count: usize, dimension: usize) -> Vec<Vector> {
        let anywhere = |rng: &mut Rng| vector(dimension, |_| rng.f64());
        let around = |rng: &mut Rng, centre: Vector, width: f64| {
            vector(dimension, |axis| centre[axis] + width * between(rng, -0.5, 0.5))
        };
        let spacing = self.spacing(count, dimension);
        let side = (1.0 / spacing).round() as usize;
        // A cluster at the origin straddles every seam.
        let centre = |rng: &mut Rng| if one_in(rng, 4) { [0.0; 3] } else { anywhere(rng) };
        let clusters: Vec<_> = (0..6).map(|_| (centre(rng), magnitude(rng, 1e-9, 1.0))).collect();
        let places: Vec<_> = (0..=count / 5).map(|_| anywhere(rng)).collect();
        let (base, u, v) = (centre(rng), direction(rng, dimension), direction(rng, dimension));
        let point = |n: usize| match self {
            Self::Uniform => anywhere(rng),
            Self::Lattice => {
                vector(dimension, |a| (n / side.pow(a as u32) % side) as f64 * spacing)
            }
            Self::Clusters => {
                let (centre, width) = pick(rng, &clusters);
                around(rng, centre, width)
            }
            Self::Cores => around(rng, base, Self::CORE_WIDTHS[n % 3]),
            Self::Line | Self::Plane => {
                let (s, t) = (rng.f64(), if self == Self::Plane { rng.f64() } else { 0.0 });
                vector(dimension, |axis| base[axis] + s * u[axis] + t * v[axis])
            }
            Self::Speck(width) => around(rng, base, width),
            Self::Coincident => pick(rng, &places),
            Self::Graded => [1e-12_f64.powf(1.0 - n as f64 / count as f64), 0.0, 0.0],
        };
        (0..count).map(point).collect()
    }
}

/// Along an axis, or anywhere.
pub fn direction(rng: &mut Rng, dimension: usize) -> Vector {
    if rng.bool() {
        let (along, sign) = (rng.usize(..dimension), pick(rng, &[-1.0, 1.0]));
        vector(dimension, |axis| if axis == along { sign } else { 0.0 })
    } else {
        vector(dimension, |_| between(rng, 0.1, 1.0) * pick(rng, &[-1.0, 1.0]))
    }
}
