//! A distributed directory that keeps global ids distinct. A hash of each id picks the one rank
//! that registers it. So only new and removed ids are sent, and no rank stores them all.

use rustc_hash::FxHashSet;

use super::link::Link;
use super::routes::{Destination, Routes};
use crate::error::{Result, refuse};
use crate::host::memory::try_collect;

#[derive(Default)]
pub(super) struct Directory(FxHashSet<i64>);

/// Sends each id to the rank that registers it, and returns those that this rank registers.
pub(super) fn send_to_directory(
    link: &mut Link,
    count: usize,
    id: impl Fn(usize) -> i64,
) -> Result<Vec<i64>> {
    // Consecutive ids mostly go to the same rank, which keeps the messages few.
    let scrambled = |i| (id(i) as u64 >> 8).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
    let ranks = link.ranks() as u64;
    let destinations =
        (0..count).map(|i| Destination::new(((scrambled(i) * ranks) >> 32) as usize, i));
    let routes = Routes::new(try_collect(destinations)?)?;
    Ok(link.send(&routes.sends, &routes.pack(1, |i, ids| ids.push(id(i)))?, 1)?.1)
}

impl Directory {
    /// Refuses an id that is repeated or in use, and allocates what adding them needs.
    pub(super) fn prepare(&mut self, ids: &mut [i64]) -> Result {
        ids.sort_unstable();
        if let Some(pair) = ids.windows(2).find(|pair| pair[0] == pair[1]) {
            refuse!(InvalidArgument, "global id {} is given twice, by one rank or by two", pair[0]);
        } else if let Some(id) = ids.iter().find(|id| self.0.contains(id)) {
            refuse!(InvalidArgument, "global id {id} is already in the index");
        }
        Ok(self.0.try_reserve(ids.len())?)
    }

    /// Needs [`Self::prepare`].
    pub(super) fn add(&mut self, ids: &[i64]) {
        ids.iter().for_each(|&id| _ = self.0.insert(id));
    }

    pub(super) fn remove(&mut self, ids: &[i64]) {
        ids.iter().for_each(|id| _ = self.0.remove(id));
    }
}
