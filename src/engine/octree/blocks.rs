//! Stores the octree's entries in blocks of 16. A bucket is a linked list of blocks, all full but
//! the first.

use std::ops::{Index, IndexMut, Range};

use super::bits::{bit_ranges, packed};
use super::frame::Coarse;
use super::node::{NONE, Place};
use crate::error::{Result, refuse};
use crate::host::memory::{TryGrow, prefetch};

/// The entries of a block.
pub(super) const BLOCK: usize = 16;

#[derive(Clone)]
#[repr(C, align(64))]
pub(super) struct Block {
    /// The enlarged box of each entry in its node's frame, by axis. Empty past the last entry.
    low: [[u8; BLOCK]; 3],
    high: [[u8; BLOCK]; 3],
    /// The lane of its bucket, or `NOWHERE` if the block is free.
    pub place: Place,
    /// The next block of the bucket, or the next free one.
    pub next: u32,
    /// The entries in the rest of the chain.
    behind: u32,
    pub len: u8,
    /// How many of them are obsolete. While none is, a search need not read the memo.
    pub obsolete: u8,
}

impl Block {
    #[inline]
    pub(super) fn enlarged_box(&self, i: usize) -> Coarse {
        let of = |sides: &[[u8; BLOCK]; 3]| [sides[0][i], sides[1][i], sides[2][i]];
        Coarse { low: of(&self.low), high: of(&self.high) }
    }

    #[inline]
    pub(super) fn set_box(&mut self, i: usize, enlarged: &Coarse) {
        for a in 0..3 {
            (self.low[a][i], self.high[a][i]) = (enlarged.low[a], enlarged.high[a]);
        }
    }

    /// The bounding box of the enlarged boxes of its entries.
    #[inline]
    pub(super) fn all_boxes(&self) -> Coarse {
        Coarse {
            low: self.low.map(|steps| steps.into_iter().fold(u8::MAX, u8::min)),
            high: self.high.map(|steps| steps.into_iter().fold(0, u8::max)),
        }
    }

    /// A bit for each entry.
    #[inline]
    pub(super) fn used(&self) -> u64 {
        (1 << self.len) - 1
    }

    /// A bit for each entry whose enlarged box `window` touches.
    #[inline]
    pub(super) fn touched(&self, window: &Broadcast) -> u64 {
        let mut touched = [false; BLOCK];
        self.test_entries(window, &mut touched);
        let bytes = touched.as_chunks().0.iter().rev();
        bytes.fold(0, |bits, flags| bits << 8 | packed(flags)) & self.used()
    }

    /// Inlined, it is no longer compiled to whole vectors.
    #[inline(never)]
    fn test_entries(&self, window: &Broadcast, touched: &mut [bool; BLOCK]) {
        let mut gaps = [0; BLOCK];
        for a in 0..3 {
            for i in 0..BLOCK {
                gaps[i] |= self.low[a][i].saturating_sub(window.high[a][i])
                    | window.low[a][i].saturating_sub(self.high[a][i]);
            }
        }
        for i in 0..BLOCK {
            touched[i] = gaps[i] == 0;
        }
    }
}

/// A window, repeated for each entry of a block.
pub(super) struct Broadcast {
    low: [[u8; BLOCK]; 3],
    high: [[u8; BLOCK]; 3],
}

impl From<Coarse> for Broadcast {
    #[inline]
    fn from(Coarse { low, high }: Coarse) -> Self {
        Self { low: low.map(|step| [step; BLOCK]), high: high.map(|step| [step; BLOCK]) }
    }
}

#[derive(Default)]
pub(super) struct Blocks {
    pub blocks: Vec<Block>,
    /// These two are by entry.
    pub slots: Vec<u32>,
    pub stamps: Vec<u32>,
    free: Option<u32>,
}

/// The block of an entry, and its position there.
#[inline]
pub(super) fn locate(entry: u32) -> (u32, usize) {
    (entry / BLOCK as u32, entry as usize % BLOCK)
}

#[inline]
pub(super) fn entry_at(block: u32, i: usize) -> u32 {
    block * BLOCK as u32 + i as u32
}

/// Some entries of a block, as ranges.
#[inline]
pub(super) fn runs_of(block: u32, entries: u64) -> impl Iterator<Item = Range<u32>> {
    bit_ranges(entries).map(move |run| entry_at(block, run.start)..entry_at(block, run.end))
}

impl Blocks {
    /// Starts to fetch a block. The number need not be valid.
    #[inline]
    pub(super) fn prefetch(&self, block: u32) {
        let start = self.blocks.as_ptr().wrapping_add(block as usize).cast::<[u8; 64]>();
        prefetch(start);
        prefetch(start.wrapping_add(1));
    }

    pub(super) fn clear(&mut self) {
        self.blocks.trim();
        self.slots.trim();
        self.stamps.trim();
        self.blocks.clear();
        self.slots.clear();
        self.stamps.clear();
        self.free = None;
    }

    pub(super) fn len(&self) -> u32 {
        self.blocks.len() as u32
    }

    /// The entries in a block.
    #[inline]
    pub(super) fn entries(&self, block: u32) -> Range<u32> {
        entry_at(block, 0)..entry_at(block, self[block].len.into())
    }

    /// The blocks of the bucket that starts with `first`.
    #[inline]
    pub(super) fn chain(&self, first: u32) -> impl Iterator<Item = u32> {
        let some = |block: u32| (block != NONE).then_some(block);
        std::iter::successors(some(first), move |&block| some(self[block].next))
    }

    /// The entries in the bucket that starts with `first`.
    #[inline]
    pub(super) fn count(&self, first: u32) -> usize {
        let first = self.blocks.get(first as usize);
        first.map_or(0, |block| block.behind as usize + usize::from(block.len))
    }

    /// An empty block in front of `next`.
    fn create(&mut self, place: Place, next: u32) -> Result<u32> {
        let (Broadcast { low, high }, behind) = (Coarse::EMPTY.into(), self.count(next) as u32);
        let block = Block { low, high, place, next, behind, len: 0, obsolete: 0 };
        if let Some(free) = self.free {
            let next = std::mem::replace(&mut self[free], block).next;
            self.free = (next != NONE).then_some(next);
            return Ok(free);
        } else if self.slots.len() + BLOCK >= NONE as usize {
            refuse!(LimitExceeded, "the octree would pass the limit of {NONE} entries");
        }
        self.slots.try_extend([NONE; BLOCK].into_iter())?;
        self.stamps.try_extend([0; BLOCK].into_iter())?;
        self.blocks.try_push(block)?;
        Ok(self.len() - 1)
    }

    /// Makes a bucket of `slots`, each stamped with its own number. Returns its first block.
    pub(super) fn bucket_of(&mut self, slots: &[u32], place: Place) -> Result<u32> {
        slots.chunks(BLOCK).try_fold(NONE, |next, slots| {
            let block = self.create(place, next)?;
            self[block].len = slots.len() as u8;
            let start = entry_at(block, 0) as usize;
            self.slots[start..][..slots.len()].copy_from_slice(slots);
            self.stamps[start..][..slots.len()].copy_from_slice(slots);
            Ok(block)
        })
    }

    /// Adds an entry, whose enlarged box is yet to be set, to the bucket that starts with `first`.
    #[inline]
    pub(super) fn push(
        &mut self,
        first: &mut u32,
        place: Place,
        slot: u32,
        stamp: u32,
    ) -> Result<u32> {
        if self.count(*first).is_multiple_of(BLOCK) {
            *first = self.create(place, *first)?;
        }
        let entry = self.entries(*first).end;
        self[*first].len += 1;
        (self.slots[entry as usize], self.stamps[entry as usize]) = (slot, stamp);
        Ok(entry)
    }

    /// Drops an entry from the bucket that starts with `first`, by moving the newest into its
    /// place. Returns the slot of that one, unless the two are the same.
    pub(super) fn swap_remove(&mut self, first: &mut u32, entry: u32) -> Option<u32> {
        let newest = self.entries(*first).end - 1;
        let enlarged = self[*first].enlarged_box(locate(newest).1);
        let (block, i) = locate(entry);
        self[block].set_box(i, &enlarged);
        let slot = self.slots[newest as usize];
        self.slots[entry as usize] = slot;
        self.stamps[entry as usize] = self.stamps[newest as usize];
        self.slots[newest as usize] = NONE;
        self[*first].set_box(locate(newest).1, &Coarse::EMPTY);
        self[*first].len -= 1;
        if self[*first].len == 0 {
            let next_free = self.free.replace(*first).unwrap_or(NONE);
            self[*first].place = Place::NOWHERE;
            *first = std::mem::replace(&mut self[*first].next, next_free);
        }
        (entry != newest).then_some(slot)
    }

    pub(super) fn bytes(&self) -> usize {
        self.blocks.bytes() + self.slots.bytes() + self.stamps.bytes()
    }
}

impl Index<u32> for Blocks {
    type Output = Block;

    #[inline]
    fn index(&self, block: u32) -> &Block {
        &self.blocks[block as usize]
    }
}

impl IndexMut<u32> for Blocks {
    #[inline]
    fn index_mut(&mut self, block: u32) -> &mut Block {
        &mut self.blocks[block as usize]
    }
}
