//! The arrays of a result.

use std::ops::Range;

use super::{Arrays, Budget, Entries, Layout};
use crate::error::Result;
use crate::host::memory::{TryGrow, try_zeros};
use crate::host::{Team, populate};
use crate::input::Flags;

#[derive(Default)]
pub(crate) struct Table {
    /// While it is being filled, and after that has failed, it has no rows.
    pub(super) layout: Layout,
    pub(super) entries: u64,
    pub(super) ids: Vec<i32>,
    pub(super) first: Vec<i64>,
    pub(super) count: Vec<i32>,
    pub(super) store: Store,
    /// Whether a worker thread wrote some of the rows.
    pub used_threads: bool,
}

/// The arrays of the entries, with spare room.
#[derive(Default)]
pub(super) struct Store {
    members: Vec<i32>,
    shifts: Vec<i32>,
    distances: Vec<f64>,
    vectors: Vec<f64>,
}

impl Store {
    pub(super) fn bytes(&self) -> usize {
        self.members.bytes() + self.shifts.bytes() + self.distances.bytes() + self.vectors.bytes()
    }

    /// The entries that fit.
    pub(super) fn capacity(&self, layout: &Layout) -> u64 {
        layout.capacity([
            self.members.len(),
            self.shifts.len(),
            self.distances.len(),
            self.vectors.len(),
        ])
    }

    /// The memory of the first entries.
    pub(super) fn arrays(&mut self, layout: &Layout, entries: u64) -> Arrays<'_> {
        let used = layout.widths().map(|width| entries as usize * width);
        Arrays {
            members: &mut self.members[..used[0]],
            shifts: &mut self.shifts[..used[1]],
            distances: &mut self.distances[..used[2]],
            vectors: &mut self.vectors[..used[3]],
        }
    }

    /// Returns whether it had to grow, which loses what was written.
    pub(super) fn make_room(&mut self, budget: &Budget, entries: u64, team: &Team) -> Result<bool> {
        budget.check(Entries::Exactly(entries))?;
        if entries <= self.capacity(&budget.layout) {
            return Ok(false);
        }
        // Spare room lets the next search be a little larger, and takes no memory until then.
        let ample = entries + (entries / 16).max(entries.min(1 << 16)) + 64;
        for capacity in [ample, entries] {
            if budget.allows(capacity) && self.allocate(&budget.layout, capacity).is_some() {
                let used = self.arrays(&budget.layout, entries);
                [used.members, used.shifts]
                    .into_iter()
                    .try_for_each(|used| populate(used, team))?;
                [used.distances, used.vectors]
                    .into_iter()
                    .try_for_each(|used| populate(used, team))?;
                return Ok(true);
            }
        }
        Err(budget.too_large(Entries::Exactly(entries), format_args!("the allocation failed")))
    }

    fn allocate(&mut self, layout: &Layout, capacity: u64) -> Option<()> {
        // The old arrays go first, so that both never take memory at once.
        *self = Self::default();
        let lens = layout.widths().map(|width| capacity.saturating_mul(width as u64));
        (self.members, self.shifts, self.distances, self.vectors) =
            (try_zeros(lens[0])?, try_zeros(lens[1])?, try_zeros(lens[2])?, try_zeros(lens[3])?);
        Some(())
    }
}

impl Table {
    pub(crate) fn clear(&mut self) {
        (self.layout, self.entries, self.used_threads) = (Layout::default(), 0, false);
    }

    pub(crate) fn flags(&self) -> Flags {
        self.layout.flags
    }

    pub(crate) fn has(&self, flag: Flags) -> bool {
        self.layout.flags.contains(flag)
    }

    pub(crate) fn entries(&self) -> u64 {
        self.entries
    }

    pub(crate) fn ids(&self) -> &[i32] {
        &self.ids[..self.layout.rows]
    }

    pub(crate) fn first(&self) -> &[i64] {
        let len = self.layout.rows + usize::from(!self.has(Flags::ANY_ORDER));
        if self.layout.rows == 0 { &[0][..len] } else { &self.first[..len] }
    }

    pub(crate) fn count(&self) -> &[i32] {
        &self.count[..self.layout.rows]
    }

    fn used<'a, T>(&self, array: &'a [T], which: usize) -> Option<&'a [T]> {
        let width = self.layout.widths()[which];
        (width > 0).then(|| &array[..self.entries as usize * width])
    }

    pub(crate) fn members(&self) -> &[i32] {
        self.used(&self.store.members, 0).unwrap_or_default()
    }

    pub(crate) fn shifts(&self) -> Option<&[i32]> {
        self.used(&self.store.shifts, 1)
    }

    pub(crate) fn distances(&self) -> Option<&[f64]> {
        self.used(&self.store.distances, 2)
    }

    pub(crate) fn vectors(&self) -> Option<&[f64]> {
        self.used(&self.store.vectors, 3)
    }

    /// Takes entries out, and closes the gaps. `order` has the rows as they lie in memory.
    /// `next_removed` gives the first entry to go in a range, or else the range's end.
    pub(crate) fn remove(&mut self, order: &[u32], next_removed: impl Fn(Range<usize>) -> usize) {
        let (widths, mut to) = (self.layout.widths(), 0);
        for row in order.iter().map(|&row| row as usize) {
            let (start, mut from) = (to, self.first[row] as usize);
            let end = from + self.count[row] as usize;
            while from < end {
                let stop = next_removed(from..end);
                if to != from {
                    let run = |width: usize| from * width..stop * width;
                    self.store.members.copy_within(run(1), to);
                    self.store.shifts.copy_within(run(widths[1]), to * widths[1]);
                    self.store.distances.copy_within(run(widths[2]), to * widths[2]);
                    self.store.vectors.copy_within(run(widths[3]), to * widths[3]);
                }
                (to, from) = (to + stop - from, stop + 1);
            }
            (self.first[row], self.count[row]) = (start as i64, (to - start) as i32);
        }
        (self.first[order.len()], self.entries) = (to as i64, to as u64);
    }
}
