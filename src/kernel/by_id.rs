//! Finds a leaf's candidates by id, so that an excluded pair costs one look-up.

use crate::error::Result;
use crate::host::memory::TryGrow;

const NONE: u32 = u32::MAX;

/// A hash table with chains. Unlike a map it holds an id many times, once for each image.
#[derive(Default)]
pub(super) struct ById {
    /// The last place in each bucket. Their number is a power of two.
    last: Vec<u32>,
    /// For each place, the one before it in its bucket.
    before: Vec<u32>,
}

/// `buckets` is a power of two, of at most 2³².
#[inline(always)]
fn bucket(id: u32, buckets: usize) -> usize {
    ((u64::from(id.wrapping_mul(0x9E37_79B9)) * buckets as u64) >> 32) as usize
}

impl ById {
    /// `ids` holds `i32`s.
    pub(super) fn build(&mut self, ids: &[f32]) -> Result {
        self.last.clear();
        self.last.try_resize((2 * ids.len()).next_power_of_two(), NONE)?;
        self.before.clear();
        let last = &mut self.last[..];
        self.before.try_extend(ids.iter().enumerate().map(|(place, id)| {
            std::mem::replace(&mut last[bucket(id.to_bits(), last.len())], place as u32)
        }))
    }

    /// Every place that has this id, and perhaps a few that have another.
    #[inline(always)]
    pub(super) fn places(&self, id: i32) -> impl Iterator<Item = u32> {
        let some = |place: u32| (place != NONE).then_some(place);
        let last = self.last[bucket(id as u32, self.last.len())];
        std::iter::successors(some(last), move |&place| some(self.before[place as usize]))
    }
}
