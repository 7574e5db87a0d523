//! Coordinates relative to a node, in which `f32` and even bytes are precise enough at any position
//! and scale.
//!
//! The conversion is monotonic, and is the same for windows and for enlarged boxes. So boxes that
//! overlap still do afterwards, whatever rounds, overflows or saturates.

use crate::geometry::{Bounds, Vec3, zip};

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Frame {
    pub origin: Vec3,
    /// Local units per length: a power of two.
    pub scale: f64,
}

/// A closed box in a frame.
#[derive(Clone, Copy)]
pub(super) struct Local {
    pub low: [f32; 3],
    pub high: [f32; 3],
}

/// A closed box in steps from -1 to 1 of a frame. The first and last step reach to infinity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Coarse {
    pub low: [u8; 3],
    pub high: [u8; 3],
}

/// The steps in a local unit.
const STEPS: f32 = 128.0;

impl Frame {
    #[inline]
    pub(super) fn local(&self, bounds: &Bounds) -> Local {
        let local = |x: Vec3| zip(x, self.origin, |x, origin| ((x - origin) * self.scale) as f32);
        Local { low: local(bounds.low), high: local(bounds.high) }
    }

    /// A local box that holds all of `bounds` as real numbers.
    #[inline]
    pub(super) fn outward(&self, bounds: &Bounds) -> Local {
        // Two roundings lose under 2⁻²³ of a number, or less than the least normal `f32`.
        let below = |t: f32| {
            let t = if t < f32::MAX { t } else { f32::MAX };
            t - (t.abs() * (2.0 * f32::EPSILON) + f32::MIN_POSITIVE)
        };
        let Local { low, high } = self.local(bounds);
        Local { low: low.map(below), high: high.map(|t| -below(-t)) }
    }

    /// It holds every `f64` that `local` does: only the sum rounds, and not past any of them.
    #[inline]
    pub(super) fn global(&self, local: &Local) -> Bounds {
        let unit = 1.0 / self.scale;
        let global = |t: [f32; 3]| zip(t, self.origin, |t, origin| origin + f64::from(t) * unit);
        Bounds { low: global(local.low), high: global(local.high) }
    }
}

impl Local {
    pub(super) const EMPTY: Self = Self { low: [f32::INFINITY; 3], high: [f32::NEG_INFINITY; 3] };

    #[inline]
    pub(super) fn union(&self, other: &Self) -> Self {
        Self {
            low: zip(self.low, other.low, |a, b| if a < b { a } else { b }),
            high: zip(self.high, other.high, |a, b| if a > b { a } else { b }),
        }
    }

    pub(super) fn intersection(&self, other: &Self) -> Self {
        Self { low: zip(self.low, other.low, f32::max), high: zip(self.high, other.high, f32::min) }
    }

    /// The nearest steps.
    #[inline]
    pub(super) fn coarse(&self) -> Coarse {
        /// Adding this leaves the number of the nearest step in the low byte of the sum.
        const ROUNDER: f32 = (1 << 23) as f32 / STEPS + 1.0;
        let step = |t: f32| {
            let (sum, first, last) = (t + ROUNDER, ROUNDER - 1.0, ROUNDER + (1.0 - 1.0 / STEPS));
            let sum = if sum > first { sum } else { first };
            (if sum < last { sum } else { last }).to_bits() as u8
        };
        Coarse { low: self.low.map(step), high: self.high.map(step) }
    }
}

impl Coarse {
    pub(super) const EMPTY: Self = Self { low: [u8::MAX; 3], high: [0; 3] };

    pub(super) fn is_finite(&self) -> bool {
        !self.low.contains(&0) && !self.high.contains(&u8::MAX)
    }

    pub(super) fn union(&self, other: &Self) -> Self {
        Self { low: zip(self.low, other.low, u8::min), high: zip(self.high, other.high, u8::max) }
    }

    /// Holds every box that has these steps, with half a step to spare.
    pub(super) fn outward(&self) -> Local {
        let at = |step: u8, by: f32| (f32::from(step) + by) / STEPS - 1.0;
        Local {
            low: self.low.map(|step| if step == 0 { f32::NEG_INFINITY } else { at(step, -1.0) }),
            high: self.high.map(|step| if step == u8::MAX { f32::INFINITY } else { at(step, 1.0) }),
        }
    }
}
