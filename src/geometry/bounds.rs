//! Bounding boxes whose faces lie along the axes.

use super::{Vec3, add, greater, lesser, sub, zip};

/// A closed box.
///
/// Rounding never reverses an inequality, so two boxes made by [`Bounds::around`] overlap whenever
/// the real ones do, however far from the origin they lie.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub low: Vec3,
    pub high: Vec3,
}

impl Bounds {
    pub(crate) const EMPTY: Self = Self { low: [f64::INFINITY; 3], high: [f64::NEG_INFINITY; 3] };

    #[inline]
    pub(crate) fn point(at: Vec3) -> Self {
        Self { low: at, high: at }
    }

    /// The bounding box of some points.
    #[inline]
    pub(crate) fn of(points: impl Iterator<Item = Vec3>) -> Self {
        points.fold(Self::EMPTY, |all, point| all.union(&Self::point(point)))
    }

    #[inline]
    pub(crate) fn around(centre: Vec3, extent: Vec3) -> Self {
        Self::point(centre).widened(extent)
    }

    #[inline]
    pub(crate) fn widened(&self, by: Vec3) -> Self {
        Self { low: sub(self.low, by), high: add(self.high, by) }
    }

    #[inline]
    pub(crate) fn union(&self, other: &Self) -> Self {
        Self { low: zip(self.low, other.low, lesser), high: zip(self.high, other.high, greater) }
    }

    #[inline]
    pub(crate) fn intersection(&self, other: &Self) -> Self {
        Self { low: zip(self.low, other.low, greater), high: zip(self.high, other.high, lesser) }
    }

    #[inline]
    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        let axis = |a: usize| (self.low[a] <= other.high[a]) & (other.low[a] <= self.high[a]);
        axis(0) & axis(1) & axis(2)
    }

    #[inline]
    pub(crate) fn centre(&self) -> Vec3 {
        zip(self.low, self.high, |low, high| 0.5 * (low + high))
    }

    #[inline]
    pub(crate) fn widths(&self) -> Vec3 {
        sub(self.high, self.low)
    }
}
