//! A prefilter: which of the pieces near a point each of its bonds can reach.
//!
//! 1. A crack is locally almost flat, so the pieces lie in a thin slab. Most bonds end before it.
//! 2. The other bonds are tested against each piece's bounding sphere. Of a hundred small
//!    triangles, that leaves a few.
//!
//! Both tests may pass a piece that the bond misses, but never drop one that it touches.

use super::balls::Balls;
use super::piece::Piece;
use crate::error::Result;
use crate::geometry::{Vec3, add, dot, greater, lesser};
use crate::simd::Simd;

/// Enlarges a ball by this fraction of its radius plus the reach, which is many times the rounding
/// error of the `f32` test.
const INFLATION: f64 = 1e-5;

/// The largest radius, in units of the reach. A larger ball is of no use, and its square might not
/// fit an `f32`.
const LARGEST: f64 = 1e6;

#[derive(Default)]
pub(super) struct Vicinity {
    /// The slab: its normal, and the least and the greatest height above the point.
    normal: Vec3,
    heights: [f64; 2],
    /// Makes the reach 1.
    scale: f64,
    balls: Balls,
}

impl Vicinity {
    /// Takes pieces, each with its origin as seen from the point, and widens them by `margin` along
    /// each axis. No bond is longer than `reach`.
    #[inline]
    pub fn load<'p>(
        &mut self,
        pieces: impl ExactSizeIterator<Item = (&'p Piece, Vec3)>,
        margin: f64,
        reach: f64,
    ) -> Result {
        self.balls.resize(pieces.len())?;
        let (scale, margin) = (1.0 / reach.max(1e-150), 2.0 * margin);
        let (mut normal, mut low, mut high) = (None, f64::INFINITY, f64::NEG_INFINITY);
        for (place, (piece, origin)) in pieces.enumerate() {
            let normal = *normal.get_or_insert(piece.normal());
            let (height, rise) = (dot(normal, origin), piece.rise_along(normal));
            (low, high) = (lesser(low, height - rise), greater(high, height + rise));

            let (centre, radius) = (add(origin, piece.middle), (piece.radius + margin) * scale);
            let narrow = |axis: usize| (centre[axis] * scale) as f32;
            let radius = radius + INFLATION * (radius + 1.0);
            let ball = [narrow(0), narrow(1), narrow(2), radius as f32];
            self.balls.set(place, if radius < LARGEST { ball } else { [0.0, 0.0, 0.0, 1.0] });
        }
        (self.normal, self.scale) = (normal.unwrap_or_default(), scale);
        self.heights = [low - margin, high + margin];
        Ok(())
    }

    /// Whether `is_hit` is true for any piece, by its place. All that the bond can touch are tried.
    #[inline(always)]
    pub fn any_along(&self, simd: Simd, bond: Vec3, is_hit: impl FnMut(usize) -> bool) -> bool {
        let (height, scale) = (dot(self.normal, bond), self.scale);
        let narrow = |axis: usize| (bond[axis] * scale) as f32;
        (greater(height, 0.0) >= self.heights[0]) & (lesser(height, 0.0) <= self.heights[1])
            && self.balls.any_along(simd, [narrow(0), narrow(1), narrow(2)], is_hit)
    }
}
