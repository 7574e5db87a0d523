//! Which of a point's bonds can reach a box.
//!
//! A bond reaches a box that lies wholly to one side of its start only if it goes that far to that
//! side. So six look-ups leave a few bonds in a hundred to be tested against a small triangle.

use crate::geometry::Vec3;

/// One bit for each of up to [`Shadows::BONDS`] bonds.
pub(super) type Mask = u128;

const BINS: usize = 64;

pub(super) struct Shadows {
    bins_per_length: f64,
    /// By axis and bin: the bonds that end in that bin or a higher one, and in it or a lower one.
    at_least: [[Mask; BINS]; 3],
    at_most: [[Mask; BINS]; 3],
}

impl Shadows {
    pub const BONDS: usize = Mask::BITS as usize;

    /// `reach` only sets the size of the bins.
    pub fn new(bonds: &[Vec3], reach: f64) -> Self {
        let none = [[0; BINS]; 3];
        let bins_per_length = 0.5 * BINS as f64 / reach.max(1e-300);
        let mut shadows = Self { bins_per_length, at_least: none, at_most: none };
        for axis in 0..3 {
            for (k, d) in bonds.iter().enumerate() {
                shadows.at_most[axis][shadows.bin(d[axis])] |= 1 << k;
            }
            let mut above = 0;
            for bin in (0..BINS).rev() {
                above |= shadows.at_most[axis][bin];
                shadows.at_least[axis][bin] = above;
            }
            for bin in 1..BINS {
                shadows.at_most[axis][bin] |= shadows.at_most[axis][bin - 1];
            }
        }
        shadows
    }

    /// It never decreases as `x` grows, which is all that the masks rely on.
    #[inline(always)]
    fn bin(&self, x: f64) -> usize {
        usize::from((x * self.bins_per_length + 0.5 * BINS as f64) as u8).min(BINS - 1)
    }

    /// At least the bonds that reach the box from `low` to `high`.
    #[inline(always)]
    pub fn reaching(&self, low: Vec3, high: Vec3) -> Mask {
        (0..3).fold(Mask::MAX, |mask, axis| {
            let from = if low[axis] > 0.0 { self.bin(low[axis]) } else { 0 };
            let to = if high[axis] < 0.0 { self.bin(high[axis]) } else { BINS - 1 };
            mask & self.at_least[axis][from] & self.at_most[axis][to]
        })
    }
}
