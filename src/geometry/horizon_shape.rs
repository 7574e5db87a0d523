//! A horizon that is a box or an ellipsoid, and the test of whether it holds a vector.

use super::{UNDERFLOW, Vec3, dot, greater, largest, length, lesser, zip};

/// How far the products of a horizon shape's directions may be from 0 and 1. Those in `f32` pass.
pub(crate) const SKEW: f64 = 1e-6;

/// A box or an ellipsoid, for a horizon of 1. Axes that the index lacks repeat a semi-axis, and
/// have no direction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct HorizonShape {
    pub dimension: usize,
    pub is_box: bool,
    pub semi_axes: Vec3,
    pub directions: [Vec3; 3],
}

impl HorizonShape {
    /// Covers the directions' skew, which changes a length by under `2 SKEW`, and all rounding.
    const MARGIN: f64 = 4.0 * SKEW;

    /// The order of its operations is part of the interface.
    #[inline(always)]
    pub(crate) fn holds(&self, d: Vec3, horizon: f64, strict: bool) -> bool {
        let along = zip(self.directions, self.semi_axes, |direction, a| dot(direction, d) / a);
        let (extent, limit) = if self.is_box {
            (largest(along.map(f64::abs)), horizon)
        } else {
            (dot(along, along), horizon * horizon)
        };
        (extent < limit) | ((extent == limit) & !strict)
    }

    /// The radius of a sphere around it.
    pub(crate) fn outer(&self) -> f64 {
        let own = std::array::from_fn(|k| if k < self.dimension { self.semi_axes[k] } else { 0.0 });
        let radius = if self.is_box { length(own) } else { own.into_iter().fold(0.0, greater) };
        radius * (1.0 + Self::MARGIN)
    }

    /// What [`UNDERFLOW`] is for a sphere.
    pub(crate) fn underflow(&self) -> f64 {
        UNDERFLOW * greater(self.outer(), 1.0)
    }

    /// The radius of a sphere inside it.
    pub(crate) fn inner(&self) -> f64 {
        self.shortest() * (1.0 - Self::MARGIN)
    }

    pub(crate) fn shortest(&self) -> f64 {
        self.semi_axes.into_iter().fold(f64::INFINITY, lesser)
    }
}
