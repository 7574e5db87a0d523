//! The update memo, which records each object's live entry and its stamp.
//!
//! The paper has a hash table. Slots have no gaps, so here it is an array that holds every object.
//! No stamp is given twice, so an old entry is not mistaken for a later owner of its slot.

use super::node::NONE;
use crate::error::Result;
use crate::host::memory::TryGrow;

#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Record {
    pub stamp: u32,
    pub entry: u32,
}

#[derive(Default)]
pub(super) struct Memo {
    /// By slot.
    pub records: Vec<Record>,
    /// The next stamp.
    pub clock: u64,
}

impl Memo {
    /// Starts afresh from the slot of each entry. An object's first stamp is its slot.
    pub(super) fn reset(&mut self, len: usize, slots: &[u32]) -> Result {
        self.records.try_resize(len, Record { stamp: 0, entry: NONE })?;
        self.records.trim();
        for (entry, &slot) in (0..).zip(slots) {
            if let Some(record) = self.records.get_mut(slot as usize) {
                *record = Record { stamp: slot, entry };
            }
        }
        self.clock = len as u64;
        Ok(())
    }

    /// Adds a slot that has no entry yet.
    pub(super) fn push(&mut self) -> Result {
        self.records.try_push(Record { stamp: 0, entry: NONE })?;
        self.restamp(self.records.len() as u32 - 1);
        Ok(())
    }

    /// Makes all the entries of an object obsolete.
    #[inline]
    pub(super) fn restamp(&mut self, slot: u32) {
        self.records[slot as usize] = Record { stamp: self.clock as u32, entry: NONE };
        self.clock += 1;
    }

    /// Whether `more` stamps can still be given.
    pub(super) fn has_stamps_for(&self, more: usize) -> bool {
        self.clock + more as u64 <= 1 << u32::BITS
    }

    #[inline]
    pub(super) fn is_latest(&self, slot: u32, stamp: u32) -> bool {
        self.records.get(slot as usize).is_some_and(|record| record.stamp == stamp)
    }

    #[inline]
    pub(super) fn entry(&self, slot: u32) -> u32 {
        self.records[slot as usize].entry
    }
}
