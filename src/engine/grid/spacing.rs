//! The width of a layer's bins, and which bin a point is in.

use crate::engine::Survey;
use crate::geometry::{Vec3, dot, nearest_whole, zip};

/// Bins in a region.
pub(super) const BINS: usize = 64;

/// A bin's number along each axis. Only the range of an `f64` limits how far a grid extends.
pub(super) type Key = [i64; 3];

#[derive(Clone, Copy)]
pub(super) struct Spacing {
    origin: Vec3,
    bins_per_length: f64,
    /// A region is `1 << bits[a]` bins long on axis `a`.
    pub bits: [u32; 3],
}

/// The shape of a region in one, two and three dimensions.
const BITS: [[u32; 3]; 3] = [[6, 0, 0], [3, 3, 0], [2, 2, 2]];

impl Spacing {
    /// Regions as wide as the survey's typical cube.
    pub(super) fn new(survey: &Survey, dimension: usize) -> Self {
        let (bits, width) = (BITS[dimension - 1], (2.0 * survey.half_width).max(1e-290));
        let origin = survey.centre.map(|c| c - survey.half_width);
        Self { origin, bins_per_length: f64::from(1 << bits[0]) / width, bits }
            .in_dimension(dimension)
    }

    /// Puts the axes that do not exist in bin 0.
    #[inline(always)]
    pub(super) fn in_dimension(mut self, dimension: usize) -> Self {
        self.origin[dimension..].fill(0.0);
        Self { bits: BITS[dimension - 1], ..self }
    }

    /// A point's bin. Searches rely only on this: despite rounding, it never falls along an axis.
    #[inline]
    pub(super) fn bin(&self, at: Vec3) -> Key {
        zip(at, self.origin, |x, origin| nearest_whole((x - origin) * self.bins_per_length))
    }

    #[inline]
    pub(super) fn region(&self, bin: Key) -> Key {
        zip(bin, self.bits, |bin, bits| bin >> bits)
    }

    /// The place of a bin in its region; the first axis runs fastest.
    #[inline]
    pub(super) fn place(&self, bin: Key) -> usize {
        let [x, y, z] = zip(bin, self.bits, |bin, bits| bin as usize & ((1 << bits) - 1));
        (z << self.bits[1] | y) << self.bits[0] | x
    }

    /// Whether the bins from `low` to `high` surely miss a ball (a centre and a squared radius).
    pub(super) fn misses(&self, low: Key, high: Key, (centre, square): (Vec3, f64)) -> bool {
        let (centre, radius) = (self.bin(centre), square.sqrt() * self.bins_per_length);
        // Clamping only brings keys closer, and two bins cover all rounding.
        let gap = |a: usize| ((low[a] - centre[a]).max(centre[a] - high[a]) - 2).max(0) as f64;
        let gap = [gap(0), gap(1), gap(2)];
        dot(gap, gap).sqrt() > 1.001 * radius
    }

    pub(super) fn is_finer_than(&self, other: &Self) -> bool {
        self.bins_per_length > 1.3 * other.bins_per_length
    }
}
