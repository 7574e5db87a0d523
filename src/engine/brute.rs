//! Brute force: every object is a candidate for every row.

use super::{Change, Groups, Region, Runs, Statistics, Structure};
use crate::error::Result;
use crate::host::Pool;
use crate::host::memory::TryGrow;
use crate::store::StoredObjects;

#[derive(Default)]
pub(super) struct Brute {
    /// The slots in order.
    entries: Vec<u32>,
}

impl Structure for Brute {
    fn build(&mut self, stored: &StoredObjects, _: &Pool) -> Result {
        self.entries.truncate(stored.len());
        self.entries.trim();
        self.entries.try_extend(self.entries.len() as u32..stored.len() as u32)
    }

    fn follow(&mut self, _: Change, stored: &StoredObjects, pool: &Pool) -> Result<bool> {
        self.build(stored, pool).map(|()| true)
    }

    fn entries(&self) -> &[u32] {
        &self.entries
    }

    fn groups(&self, groups: &mut Groups) -> Result {
        groups.add(0..self.entries.len() as u32)
    }

    fn candidates(&self, region: &Region, runs: &mut Runs) -> Result {
        region.images.try_for_each(|image| runs.push(0..self.entries.len() as u32, image))
    }

    fn statistics(&self) -> Statistics {
        Statistics { bytes: self.entries.bytes(), ..Statistics::default() }
    }
}
