//! The arrays of a result, and the passes that fill them.
//!
//! Nothing is written until it is known to fit. A search streams rows into the memory that the
//! list has. If that runs out it only counts the rest, grows once, and starts again; so a first
//! search counts, and later ones take one pass. Rows that must lie in order are always counted first.

use std::sync::atomic::{AtomicBool, AtomicI32, AtomicI64};

mod received;

pub(crate) use received::{OnDevice, Source};

use super::buffer::{populate, zeros};
use super::{Budget, Entries, Layout, Lender, Pass, Writer};
use crate::error::Result;
use crate::host::Team;
use crate::host::memory::TryGrow;
use crate::input::Flags;

#[derive(Default)]
pub(crate) struct Table {
    pub(super) layout: Layout,
    pub(super) entries: u64,
    ids: Vec<i32>,
    pub(super) first: Vec<AtomicI64>,
    pub(super) count: Vec<AtomicI32>,
    pub(super) members: Vec<i32>,
    pub(super) shifts: Vec<i32>,
    pub(super) distances: Vec<f64>,
    pub(super) vectors: Vec<f64>,
    /// Whether a worker thread wrote some of the rows.
    pub(super) used_threads: AtomicBool,
    /// A result that has stayed on a GPU. The arrays here then have no rows.
    pub(super) on_device: Option<OnDevice>,
}

/// What is known beforehand of how rows will arrive.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Production {
    AnyOrder,
    /// One after another, from one thread.
    InOrder,
    /// Each with this many members.
    Uniform(u32),
}

impl Table {
    /// Empties the list, and returns the budget for a result of this shape.
    pub(crate) fn begin(&mut self, layout: Layout, memory_limit: u64) -> Budget {
        self.clear();
        let held = self.members.bytes()
            + self.shifts.bytes()
            + self.distances.bytes()
            + self.vectors.bytes();
        Budget::new(layout, memory_limit, held as u64)
    }

    pub(crate) fn clear(&mut self) {
        (self.layout, self.entries, self.on_device) = (Layout::default(), 0, None);
        *self.used_threads.get_mut() = false;
    }

    /// Fills the list. Each call of `produce` must write every row exactly once.
    pub(crate) fn fill(
        &mut self,
        budget: &Budget,
        ids: impl ExactSizeIterator<Item = i32>,
        production: Production,
        team: &Team,
        produce: &mut dyn FnMut(&Writer) -> Result,
    ) -> Result {
        let Layout { flags, rows, .. } = budget.layout;
        self.name_rows(budget, ids)?;
        let mut run = |table: &mut Self, pass| {
            let writer = Writer::new(table, budget, pass);
            produce(&writer)?;
            writer.finish(team)
        };
        let count_only = flags.contains(Flags::COUNT_ONLY);
        let streams = match production {
            Production::AnyOrder => flags.contains(Flags::ANY_ORDER),
            Production::InOrder => true,
            Production::Uniform(_) => false,
        };
        let entries;
        if streams && !count_only {
            entries = run(self, Pass::Stream)?;
            if self.make_room(budget, entries, team)? {
                run(self, Pass::Stream)?;
            }
            *self.first[rows].get_mut() = entries as i64;
        } else {
            match production {
                Production::Uniform(count) => {
                    self.count.iter_mut().for_each(|to| *to.get_mut() = count as i32)
                }
                _ => _ = run(self, Pass::Count)?,
            }
            entries = self.lay_rows_in_order();
            if !count_only {
                self.make_room(budget, entries, team)?;
                run(self, Pass::Place)?;
            }
        }
        (self.layout, self.entries) = (budget.layout, entries);
        Ok(())
    }

    /// As [`Self::fill`], but the members go into the lender's memory, and the list keeps counts.
    pub(super) fn fill_lent(
        &mut self,
        budget: &Budget,
        ids: impl ExactSizeIterator<Item = i32>,
        lender: &mut dyn Lender,
        team: &Team,
        produce: &mut dyn FnMut(&Writer) -> Result,
    ) -> Result {
        self.name_rows(budget, ids)?;
        let writer = Writer::new(self, budget, Pass::Count);
        produce(&writer)?;
        writer.finish(team)?;
        let entries = self.lay_rows_in_order();
        budget.check(Entries::Exactly(entries))?;
        self.entries = entries;
        self.layout = Layout { flags: Flags::COUNT_ONLY, ..budget.layout };
        let Some(members) = lender.lend(self.count())? else { return Ok(()) };
        populate(members, team)?;
        let writer = Writer::new(self, budget, Pass::Place).lent(members);
        produce(&writer)?;
        writer.finish(team).map(drop)
    }

    pub(super) fn name_rows(
        &mut self,
        budget: &Budget,
        ids: impl ExactSizeIterator<Item = i32>,
    ) -> Result {
        budget.check(Entries::AtLeast(0.0))?;
        self.ids.clear();
        self.ids.try_extend(ids)?;
        self.count.try_resize_with(budget.layout.rows, AtomicI32::default)?;
        self.first.try_resize_with(budget.layout.rows + 1, AtomicI64::default)
    }

    pub(super) fn lay_rows_in_order(&mut self) -> u64 {
        let mut end = 0;
        for (first, count) in self.first[1..].iter_mut().zip(&mut self.count) {
            end += i64::from(*count.get_mut());
            *first.get_mut() = end;
        }
        *self.first[0].get_mut() = 0;
        end as u64
    }

    /// The entries that fit.
    pub(super) fn capacity(&self, layout: &Layout) -> u64 {
        let lens =
            [self.members.len(), self.shifts.len(), self.distances.len(), self.vectors.len()];
        let fits =
            lens.into_iter().zip(layout.widths()).filter_map(|(len, width)| len.checked_div(width));
        fits.min().unwrap_or(0) as u64
    }

    /// Returns whether it had to grow, which loses what was written.
    pub(super) fn make_room(&mut self, budget: &Budget, entries: u64, team: &Team) -> Result<bool> {
        let fits = entries <= self.capacity(&budget.layout);
        // Spare room lets the next search be a little larger, and takes no memory until then.
        let ample = entries + (entries / 16).max(entries.min(1 << 16)) + 64;
        budget.check(Entries::Exactly(entries))?;
        if fits {
            return Ok(false);
        }
        for capacity in [ample, entries] {
            if budget.allows(capacity) && self.allocate(&budget.layout, capacity).is_some() {
                let used = budget.layout.widths().map(|width| entries as usize * width);
                populate(&mut self.members[..used[0]], team)?;
                populate(&mut self.shifts[..used[1]], team)?;
                populate(&mut self.distances[..used[2]], team)?;
                populate(&mut self.vectors[..used[3]], team)?;
                return Ok(true);
            }
        }
        Err(budget.too_large(Entries::Exactly(entries), format_args!("the allocation failed")))
    }

    fn allocate(&mut self, layout: &Layout, capacity: u64) -> Option<()> {
        // The old arrays go first, so that both never take memory at once.
        (self.members, self.shifts, self.distances, self.vectors) = Default::default();
        let lens = layout.widths().map(|width| capacity.saturating_mul(width as u64));
        (self.members, self.shifts, self.distances, self.vectors) =
            (zeros(lens[0])?, zeros(lens[1])?, zeros(lens[2])?, zeros(lens[3])?);
        Some(())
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
        if self.layout.rows == 0 {
            return &[0][..len];
        }
        let first = &self.first[..len];
        // SAFETY: an atomic has its integer's layout, and only a `Writer`, which borrows the table
        // mutably, stores to these.
        unsafe { std::slice::from_raw_parts(first.as_ptr().cast(), first.len()) }
    }

    pub(crate) fn count(&self) -> &[i32] {
        let count = &self.count[..self.layout.rows];
        // SAFETY: as for `first`.
        unsafe { std::slice::from_raw_parts(count.as_ptr().cast(), count.len()) }
    }

    fn used<'a, T>(&self, array: &'a [T], which: usize) -> Option<&'a [T]> {
        let width = self.layout.widths()[which];
        (width > 0).then(|| &array[..self.entries as usize * width])
    }

    pub(crate) fn members(&self) -> &[i32] {
        self.used(&self.members, 0).unwrap_or_default()
    }

    pub(crate) fn shifts(&self) -> Option<&[i32]> {
        self.used(&self.shifts, 1)
    }

    pub(super) fn distances(&self) -> Option<&[f64]> {
        self.used(&self.distances, 2)
    }

    pub(super) fn vectors(&self) -> Option<&[f64]> {
        self.used(&self.vectors, 3)
    }
}
