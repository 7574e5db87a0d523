//! Which of a point's bonds can reach a box.
//!
//! A bond reaches a box that lies wholly to one side of its start only if it goes that far to that
//! side. So three look-ups leave a few bonds in a hundred to be tested against a small triangle.

use crate::geometry::{Vec3, greater, lesser, nearest_whole};

/// One bit for each of up to [`Shadows::BONDS`] bonds.
pub(super) type Mask = u128;

const BINS: usize = 64;

/// The bin that holds zero.
const MIDDLE: usize = BINS / 2;

pub(super) struct Shadows {
    bins_per_length: f64,
    /// By axis and bin: the bonds that end in that bin, or farther from the middle on its side.
    as_far: [[Mask; BINS]; 3],
}

impl Shadows {
    pub const BONDS: usize = Mask::BITS as usize;

    /// `reach` only sets the size of the bins.
    pub fn new(bonds: &[Vec3], reach: f64) -> Self {
        let bins_per_length = MIDDLE as f64 / reach.max(1e-150);
        let mut shadows = Self { bins_per_length, as_far: [[0; BINS]; 3] };
        let mut bit = 1;
        for d in bonds {
            (0..3).for_each(|axis| shadows.as_far[axis][shadows.bin(d[axis])] |= bit);
            bit <<= 1;
        }
        for masks in &mut shadows.as_far {
            (1..=MIDDLE).for_each(|bin| masks[bin] |= masks[bin - 1]);
            (MIDDLE..BINS - 1).rev().for_each(|bin| masks[bin] |= masks[bin + 1]);
        }
        shadows
    }

    /// It never decreases as `x` grows, which is all that the masks rely on.
    #[inline(always)]
    fn bin(&self, x: f64) -> usize {
        let from_the_middle =
            lesser(greater(x * self.bins_per_length, -(MIDDLE as f64)), MIDDLE as f64 - 1.0);
        (nearest_whole(from_the_middle) + MIDDLE as i64) as usize % BINS
    }

    /// At least the bonds that reach the box from `low` to `high`.
    #[inline(always)]
    pub fn reaching(&self, low: Vec3, high: Vec3) -> Mask {
        let along = |axis: usize| {
            let nearest = greater(low[axis], lesser(high[axis], 0.0));
            self.as_far[axis][self.bin(nearest)]
        };
        along(0) & along(1) & along(2)
    }
}
