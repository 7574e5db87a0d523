//! Applies a horizon shape to points in `f32`, so that few pairs need the exact test.
//!
//! The *extent* of a pair with the vector `d` is the length of `M d`, or for a box its greatest
//! component. The rows of `M` are the shape's directions, each times its shortest semi-axis over
//! its own, so an extent changes hardly faster than `d` does. The pair passes when its extent is
//! within its horizon, scaled alike.
//!
//! `points` shows that the stored `c - p` is within `δ` of the pair test's `d`. Only pairs with a
//! negative margin matter, and those are under 4 apart in the frame. Rounding `M`, the horizon and
//! the arithmetic here then adds under `128u`.

use super::frame::{Frame, U};
use super::lanes::{Block, X};
use super::points::delta;
use crate::geometry::HorizonShape;
use crate::simd::Vector;

pub(super) struct Prefilter {
    /// `M`.
    matrix: [[f32; 3]; 3],
    is_box: bool,
    /// Takes a horizon to an extent in the frame.
    scale: f64,
    error: f32,
}

impl Prefilter {
    /// `factor` is `1 ± tolerance`.
    pub(super) fn new(shape: &HorizonShape, factor: f64, frame: &Frame) -> Self {
        let shortest = shape.shortest();
        let row =
            |k: usize| shape.directions[k].map(|x| (x * shortest / shape.semi_axes[k]) as f32);
        Self {
            matrix: [row(0), row(1), row(2)],
            is_box: shape.is_box,
            scale: factor * shortest * frame.scale,
            error: 1.001 * delta(frame) + 128.0 * U,
        }
    }

    /// The greatest extent that passes. It is -1 for a pair of types that is switched off.
    #[inline(always)]
    pub(super) fn limit(&self, horizon: f64) -> f32 {
        if horizon < 0.0 { -1.0 } else { (horizon * self.scale) as f32 }
    }

    /// The candidates that surely pass with the row at `centre`, and those that surely fail.
    #[inline(always)]
    pub(super) fn classify<V: Vector>(
        &self,
        v: V,
        centre: [f32; 3],
        candidates: &Block<V>,
        limits: V::F,
    ) -> (u32, u32) {
        let mut d = [v.splat(0.0); 3];
        for axis in 0..3 {
            d[axis] = v.sub(candidates[X + axis], v.splat(centre[axis]));
        }
        let [x, y, z] = d;
        for (k, &[a, b, c]) in self.matrix.iter().enumerate() {
            d[k] = v.mul_add(v.splat(c), z, v.mul_add(v.splat(b), y, v.mul(v.splat(a), x)));
        }
        let [x, y, z] = d;
        let extent = match self.is_box {
            true => v.max(v.max(v.abs(x), v.abs(y)), v.abs(z)),
            false => v.sqrt(v.mul_add(z, z, v.mul_add(y, y, v.mul(x, x)))),
        };
        let (excess, error) = (v.sub(extent, limits), v.splat(self.error));
        (v.negative(v.add(excess, error)), v.negative(v.sub(error, excess)))
    }
}
