//! Shapes, the periodic cell and the pair test.
//!
//! Everything has three axes. In one or two dimensions the rest are zero.

#![forbid(unsafe_code)]

mod bounds;
mod cell;
mod horizon_shape;
mod images;
mod pair;
mod reduce;
mod strain;

pub(crate) use bounds::Bounds;
pub(crate) use cell::{Cell, MAX_PERIODS};
pub(crate) use horizon_shape::{HorizonShape, SKEW};
pub(crate) use images::Images;
pub use pair::Combine;
pub(crate) use pair::{PairTest, Pairing, UNDERFLOW};
pub(crate) use strain::Strain;

pub(crate) type Vec3 = [f64; 3];

pub(crate) const IDENTITY: [Vec3; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

/// Whole periods along the caller's lattice vectors.
pub(crate) type Shift = [i32; 3];

/// Whole periods along the vectors of the reduced cell.
pub(crate) type Image = [i32; 3];

/// The largest coordinate, size or horizon. Squares of sums of a few such numbers stay finite.
pub(crate) const MAX_LENGTH: f64 = 1e150;

/// A length times this exceeds it by far more than all the roundings of the pair test.
pub(crate) const OUTWARD: f64 = 1.0 + 1.0 / (1u64 << 40) as f64;

/// What an object covers around its centre: a box with rounded edges.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Size {
    pub radius: f64,
    pub half_widths: Vec3,
}

impl Size {
    /// Half widths of a box that surely holds it.
    #[inline]
    pub(crate) fn extent(&self) -> Vec3 {
        self.half_widths.map(|width| (width + self.radius) * OUTWARD)
    }

    /// A size that holds both.
    #[inline]
    pub(crate) fn max(&self, other: &Self) -> Self {
        Self {
            radius: greater(self.radius, other.radius),
            half_widths: zip(self.half_widths, other.half_widths, greater),
        }
    }

    /// How far apart the centres of two touching objects can be.
    #[inline]
    pub(crate) fn plus(&self, other: &Self) -> Self {
        Self {
            radius: self.radius + other.radius,
            half_widths: add(self.half_widths, other.half_widths),
        }
    }

    #[inline]
    pub(crate) fn widened(&self, by: f64) -> Self {
        Self { radius: self.radius + by, ..*self }
    }
}

/// `f64::min` for numbers that are never NaN, in one instruction.
#[inline(always)]
pub(crate) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// `f64::max` for numbers that are never NaN, in one instruction.
#[inline(always)]
pub(crate) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(crate) fn zip<A: Copy, B: Copy, C>(a: [A; 3], b: [B; 3], f: impl Fn(A, B) -> C) -> [C; 3] {
    [f(a[0], b[0]), f(a[1], b[1]), f(a[2], b[2])]
}

/// Comparing arrays goes through memory, and stalls when they have just been computed.
#[inline(always)]
pub(crate) fn is_same(a: [i32; 3], b: [i32; 3]) -> bool {
    (a[0] ^ b[0]) | (a[1] ^ b[1]) | (a[2] ^ b[2]) == 0
}

#[inline(always)]
pub(crate) fn add(a: Vec3, b: Vec3) -> Vec3 {
    zip(a, b, |a, b| a + b)
}

#[inline(always)]
pub(crate) fn sub(a: Vec3, b: Vec3) -> Vec3 {
    zip(a, b, |a, b| a - b)
}

/// Sums in axis order, as the pair test requires.
#[inline(always)]
pub(crate) fn dot(a: Vec3, b: Vec3) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// The length, without overflow or underflow on the way.
pub(crate) fn length(a: Vec3) -> f64 {
    a[0].hypot(a[1]).hypot(a[2])
}

/// The sum of `weights[k] * vectors[k]`, in that order.
#[inline(always)]
pub(crate) fn combination(weights: Vec3, vectors: &[Vec3; 3]) -> Vec3 {
    let axis = |a: usize| dot(weights, [vectors[0][a], vectors[1][a], vectors[2][a]]);
    [axis(0), axis(1), axis(2)]
}

#[inline(always)]
pub(crate) fn largest(a: Vec3) -> f64 {
    greater(greater(a[0], a[1]), a[2])
}

/// Adding this to a number below 2⁵¹ rounds it to a whole one, held in the sum's low bits.
/// Baseline x86-64 has no rounding instruction, and `f64::round` is a slow call there.
pub(crate) const ROUNDER: f64 = (3u64 << 51) as f64;

/// The nearest whole number, clamped to ±2⁵⁰. It never decreases as `x` grows.
#[inline(always)]
pub(crate) fn nearest_whole(x: f64) -> i64 {
    const LIMIT: f64 = (1u64 << 50) as f64;
    let clamped = lesser(greater(x, -LIMIT), LIMIT);
    (clamped + ROUNDER).to_bits() as i64 - ROUNDER.to_bits() as i64
}
