//! The paper's cells, here called cubes, since "cell" means the periodic one.
//!
//! All of space is divided by the signs of the coordinates. Below that, a cube's width is a power
//! of two and its corner a multiple of that, so no placement rounds, however far from the origin.

use crate::geometry::{Bounds, Vec3, greater, lesser, zip};

#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
pub(super) struct Cube {
    /// The magnitudes of the corner that is nearest to the origin.
    pub near: Vec3,
    pub width: f64,
    /// A bit for each axis on which the coordinates are negative.
    pub signs: u64,
}

const MANTISSA: u32 = f64::MANTISSA_DIGITS - 1;
const BIAS: i32 = f64::MAX_EXP - 1;

pub(super) const fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent + BIAS) as u64) << MANTISSA)
}

/// The exponent of the greatest power of two within a normal, positive `x`.
pub(super) fn exponent(x: f64) -> i32 {
    (x.to_bits() >> MANTISSA) as i32 - BIAS
}

/// A bit for each axis that passes.
#[inline]
fn axes(passes: [bool; 3]) -> usize {
    usize::from(passes[0]) | usize::from(passes[1]) << 1 | usize::from(passes[2]) << 2
}

impl Cube {
    /// No node is narrower than two to this power. Any coordinate divided by that is finite.
    pub(super) const LEAST_EXPONENT: i32 = -500;

    /// Its octants reach far past the limit on coordinates.
    pub(super) const SPACE: Self = Self { near: [0.0; 3], width: power_of_two(511), signs: 0 };

    #[inline]
    fn is_space(&self) -> bool {
        self.width == Self::SPACE.width
    }

    /// Whether its octants are too narrow to be nodes.
    pub(super) fn is_least(&self) -> bool {
        exponent(self.width) <= Self::LEAST_EXPONENT
    }

    /// The smallest cube around `centres`, which must lie in one octant of space.
    pub(super) fn around(centres: &Bounds) -> Self {
        let (low, high) = (centres.low.map(f64::abs), centres.high.map(f64::abs));
        let signs = axes(centres.low.map(|x| x < 0.0)) as u64;
        Self::spanning(low, high, signs)
    }

    /// The smallest cube around this one and `x`, which is outside it but has its signs.
    pub(super) fn grown_to(&self, x: Vec3) -> Self {
        Self::spanning(self.near, x.map(f64::abs), self.signs)
    }

    fn spanning(a: Vec3, b: Vec3, signs: u64) -> Self {
        // One above the highest binary place in which two magnitudes differ.
        let needed = zip(a, b, |a, b| match (a.to_bits() ^ b.to_bits()).checked_ilog2() {
            Some(bit) => exponent(greater(a, b)) + 1 - MANTISSA.saturating_sub(bit) as i32,
            None => Self::LEAST_EXPONENT,
        });
        let width = power_of_two(needed.into_iter().fold(Self::LEAST_EXPONENT, i32::max));
        Self { near: zip(a, b, |a, b| (lesser(a, b) / width).trunc() * width), width, signs }
    }

    /// How far `x` lies from the near corner. It is exact for a point of the cube.
    #[inline]
    pub(super) fn offsets(&self, x: Vec3) -> Vec3 {
        zip(x, self.near, |x, near| x.abs() - near)
    }

    /// The octant of a point of the cube.
    #[inline]
    pub(super) fn octant(&self, x: Vec3) -> usize {
        if self.is_space() {
            return axes(x.map(|x| x < 0.0));
        }
        axes(self.offsets(x).map(|offset| offset >= 0.5 * self.width))
    }

    /// An octant. Its corner is exact if any `f64` lies in it.
    #[inline]
    pub(super) fn child(&self, octant: usize) -> Self {
        let width = 0.5 * self.width;
        if self.is_space() {
            return Self { width, signs: octant as u64, ..*self };
        }
        let near = zip(self.near, [0, 1, 2], |near, a| near + (octant >> a & 1) as f64 * width);
        Self { near, width, ..*self }
    }

    #[inline]
    pub(super) fn contains(&self, x: Vec3) -> bool {
        let within = self.offsets(x).map(|offset| (offset >= 0.0) & (offset < self.width));
        self.is_space() || (axes(within) == 7) & (axes(x.map(|x| x < 0.0)) as u64 == self.signs)
    }

    /// Whether `x` is in the loose cube, which is `1 + expansion` times as wide.
    #[inline]
    pub(super) fn loosely_contains(&self, x: Vec3, expansion: f64) -> bool {
        let half = 0.5 * self.width;
        let from_centre = zip(self.mirrored(x), self.near, |x, near| (x - near - half).abs());
        axes(from_centre.map(|distance| distance <= half * (1.0 + expansion))) == 7
    }

    /// The result may be rounded.
    pub(super) fn centre(&self) -> Vec3 {
        if self.is_space() {
            return [0.0; 3];
        }
        self.mirrored(self.near.map(|near| near + 0.5 * self.width))
    }

    #[inline]
    fn mirrored(&self, x: Vec3) -> Vec3 {
        zip(x, [0, 1, 2], |x, a| f64::from_bits(x.to_bits() ^ (self.signs >> a) << 63))
    }
}
