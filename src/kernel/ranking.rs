//! Picks the nearest of a query's hits.

use std::cmp::Ordering;

use crate::error::Result;
use crate::geometry::{Shift, dot};
use crate::host::memory::TryGrow;
use crate::list::Hit;

#[derive(Default)]
pub(crate) struct Ranking {
    pub hits: Vec<Hit>,
    /// A hit's squared distance, with the lowest bits replaced by its place. Plain integers sort
    /// several times faster than hits, and only those that tie need a second look.
    keys: Vec<u64>,
    place_mask: u64,
}

fn exactly(hit: &Hit) -> (u64, i32, Shift) {
    (dot(hit.vector, hit.vector).to_bits(), hit.id, hit.shift)
}

impl Ranking {
    /// Ranks the `k` nearest hits, or all if there are fewer, by distance, id and shift.
    pub(crate) fn rank(&mut self, k: usize) -> Result {
        let Self { hits, keys, .. } = self;
        let mask = hits.len().next_power_of_two() as u64 - 1;
        self.place_mask = mask;
        keys.clear();
        keys.try_extend(
            hits.iter().enumerate().map(|(place, hit)| exactly(hit).0 & !mask | place as u64),
        )?;
        let ties = |a: &u64, b: &u64| (a ^ b) <= mask;
        let compare = |a: &u64, b: &u64| -> Ordering {
            if ties(a, b) {
                exactly(&hits[(a & mask) as usize]).cmp(&exactly(&hits[(b & mask) as usize]))
            } else {
                a.cmp(b)
            }
        };
        if keys.len() > 32.max(2 * k) {
            keys.select_nth_unstable_by(k, compare);
            keys.truncate(k);
        }
        keys.sort_unstable();
        for tied in keys.chunk_by_mut(ties).filter(|tied| tied.len() > 1) {
            tied.sort_unstable_by(compare);
        }
        keys.truncate(k);
        Ok(())
    }

    /// What [`Self::rank`] picked, nearest first.
    pub(crate) fn nearest(&self) -> impl ExactSizeIterator<Item = &Hit> + DoubleEndedIterator {
        self.keys.iter().map(|key| &self.hits[(key & self.place_mask) as usize])
    }
}
