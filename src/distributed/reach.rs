//! Tests whether anything in one bounding box can be a neighbour of anything in another. It errs
//! only towards yes: it picks what to send, and the local index decides the pairs.
//!
//! Boxes are in fractional coordinates, in which every cell is a unit cube. The gap along a
//! periodic vector is that of the minimum image, so one test covers all images.

use crate::geometry::{
    Cell, Combine, OUTWARD, Size, UNDERFLOW, Vec3, greater, length, lesser, nearest_whole, zip,
};
use crate::input::Extremes;

/// A box around some objects, sizes included, and their longest horizon.
#[derive(Clone, Copy)]
pub(super) struct BoundingBox {
    pub low: Vec3,
    pub high: Vec3,
    pub horizon: f64,
}

impl BoundingBox {
    pub(super) const EMPTY: Self =
        Self { low: [f64::INFINITY; 3], high: [f64::NEG_INFINITY; 3], horizon: 0.0 };

    pub(super) fn around<'a>(boxes: impl Iterator<Item = &'a Self>) -> Self {
        boxes.fold(Self::EMPTY, Self::union)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.low[0] > self.high[0]
    }

    #[inline(always)]
    pub(super) fn union(self, other: &Self) -> Self {
        Self {
            low: zip(self.low, other.low, lesser),
            high: zip(self.high, other.high, greater),
            horizon: greater(self.horizon, other.horizon),
        }
    }

    pub(super) fn to_record(self) -> [f64; 7] {
        let Self { low: [a, b, c], high: [d, e, f], horizon } = self;
        [a, b, c, d, e, f, horizon]
    }

    pub(super) fn from_record(&[a, b, c, d, e, f, horizon]: &[f64; 7]) -> Self {
        Self { low: [a, b, c], high: [d, e, f], horizon }
    }
}

/// The cutoff: how far apart two objects can be and still be listed.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Rule {
    /// How the horizons of a row and its member make one.
    pub combine: Combine,
    /// Multiplies the horizon, for the tolerance and the shape.
    pub stretch: f64,
    /// Added to that, for the skin.
    pub margin: f64,
}

impl Rule {
    #[inline(always)]
    fn distance(&self, row: f64, member: f64) -> f64 {
        self.combine.of(row, member) * self.stretch + self.margin
    }
}

/// Bounds on a rank's objects and horizons. The greatest of each over the ranks bounds them all.
pub(super) fn bounds(extremes: &Extremes, horizon: f64) -> [f64; 5] {
    let Extremes { farthest: [x, y, z], size } = *extremes;
    [x, y, z, size.radius + length(size.half_widths), horizon]
}

pub(super) struct Reach {
    rule: Rule,
    /// The number of periodic coordinates, which come first.
    periodic: usize,
    /// How far a unit of length goes in each coordinate.
    scale: Vec3,
    /// Bounds the rounding in each coordinate, here and in the pair test.
    rounding_bound: Vec3,
    /// The most periods between the centres of two neighbours.
    periods: Vec3,
}

impl Reach {
    pub(super) fn new(cell: &Cell, rule: Rule, [x, y, z, size, horizon]: [f64; 5]) -> Self {
        let extent = |radius, half_widths| cell.fractional_extent(&Size { radius, half_widths });
        let periods = extent(rule.distance(horizon, horizon) + 2.0 * size, [0.0; 3]);
        // Under a skin, objects go on to move by less than the margin.
        let farthest = [x, y, z].map(|far| far + rule.margin);
        // Two positions each round a few times on their way into a box, and so does their gap.
        let rounding = farthest.map(|far| 32.0 * f64::EPSILON * far);
        let mut bound = extent(cell.rounding_bound(farthest, periods) + UNDERFLOW, rounding);
        let periodic = cell.periodic_axes();
        bound[..periodic].iter_mut().for_each(|bound| *bound += 32.0 * f64::EPSILON);
        Self { rule, periodic, scale: extent(OUTWARD, [0.0; 3]), rounding_bound: bound, periods }
    }

    /// Whether two images of an object can both be neighbours of another.
    pub(super) fn spans_two_images(&self) -> bool {
        (0..self.periodic).any(|m| self.periods[m] + self.rounding_bound[m] >= 0.4999)
    }

    /// Neither may be empty.
    #[inline]
    pub(super) fn reaches(&self, rows: &BoundingBox, members: &BoundingBox) -> bool {
        let distance = self.rule.distance(rows.horizon, members.horizon);
        let is_too_far = |m: usize| {
            let (ahead, behind) = (members.low[m] - rows.high[m], rows.low[m] - members.high[m]);
            let periods = if m < self.periodic { nearest_whole(0.5 * (ahead - behind)) } else { 0 };
            let gap = greater(ahead - periods as f64, behind + periods as f64);
            gap > distance * self.scale[m] + self.rounding_bound[m]
        };
        !(is_too_far(0) | is_too_far(1) | is_too_far(2))
    }
}
