//! How many threads write rows into one result.

use std::sync::atomic::{
    AtomicBool, AtomicI32, AtomicI64, AtomicU64, AtomicUsize, Ordering::Relaxed,
};

use super::claim::Claim;
use super::{Budget, Entries, Table};
use crate::error::{Result, refuse};
use crate::host::Team;
use crate::kernel::RowCount;

/// A result that is too large is counted up to this many entries, which takes about a second, so
/// that the refusal can give its exact size.
const WORTH_COUNTING: u64 = 1 << 30;

/// Enough for the entries of any memory, a petabyte of them.
const START_BITS: u32 = 48;
const RIDING_LIMIT: u64 = u64::MAX >> START_BITS;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pass {
    /// Only counts are recorded.
    Count,
    /// Rows take the next free entries, while there are any.
    Stream,
    /// Rows go where their counts have put them.
    Place,
}

pub(crate) struct Writer<'a> {
    pub(super) pass: Pass,
    pub(super) budget: &'a Budget,
    pub(super) first: &'a [AtomicI64],
    pub(super) count: &'a [AtomicI32],
    used_threads: &'a AtomicBool,
    /// Each of the four arrays has `capacity` times its width.
    pub(super) capacity: u64,
    pub(super) widths: [usize; 4],
    pub(super) members: *mut i32,
    pub(super) shifts: *mut i32,
    pub(super) distances: *mut f64,
    pub(super) vectors: *mut f64,
    progress: Progress,
}

/// On a cache line of its own, since every thread writes it.
#[derive(Default)]
#[repr(align(128))]
struct Progress {
    entries: AtomicU64,
    rows: AtomicUsize,
}

// SAFETY: the pointers are only written through a `Claim`, and no two claims share an entry. When
// streaming, one `fetch_add` gives each its own. When placing, rows do not overlap, and a pass
// claims each row once.
unsafe impl Sync for Writer<'_> {}

impl<'a> Writer<'a> {
    pub(super) fn new(table: &'a mut Table, budget: &'a Budget, pass: Pass) -> Self {
        Self {
            pass,
            budget,
            capacity: table.capacity(&budget.layout),
            widths: budget.layout.widths(),
            members: table.members.as_mut_ptr(),
            shifts: table.shifts.as_mut_ptr(),
            distances: table.distances.as_mut_ptr(),
            vectors: table.vectors.as_mut_ptr(),
            first: &table.first,
            count: &table.count,
            used_threads: &table.used_threads,
            progress: Progress::default(),
        }
    }

    /// Writes the members there instead, and nothing else.
    pub(super) fn lent(self, members: &'a mut [i32]) -> Self {
        let (capacity, members) = (members.len() as u64, members.as_mut_ptr());
        Self { capacity, members, widths: [1, 0, 0, 0], ..self }
    }

    pub(crate) fn pass(&self) -> Pass {
        self.pass
    }

    /// The entries for which the list has memory.
    pub(crate) fn capacity(&self) -> u64 {
        self.capacity
    }

    /// Records the counts of `rows`, and gives their memory if members are wanted in this pass.
    /// Fails once the result is known to be too large, and is not worth counting to the end.
    #[inline]
    pub(crate) fn claim<'c>(&'c self, rows: &'c [RowCount]) -> Result<Option<Claim<'c>>> {
        let total: u64 = rows.iter().map(|row| u64::from(row.count)).sum();
        let done = self.progress.rows.fetch_add(rows.len(), Relaxed) + rows.len();
        let next = self.progress.entries.fetch_add(total, Relaxed);
        let end = next + total;
        if end > WORTH_COUNTING {
            self.budget.check(Entries::InRows(end, done))?;
        }
        if Team::is_worker() && !self.used_threads.load(Relaxed) {
            self.used_threads.store(true, Relaxed);
        }
        if self.pass == Pass::Count || end > self.capacity {
            assert!(self.pass != Pass::Place, "a row grew between passes");
            rows.iter()
                .for_each(|row| self.count[row.number as usize].store(row.count as i32, Relaxed));
            return Ok(None);
        }
        let lines = (total / rows.len().max(1) as u64).min(256) as usize / 16 + 2;
        Ok(Some(Claim { writer: self, rows, next, end, lines }))
    }

    /// Rows are scattered over the list, and each array that they write costs a cache miss. So a
    /// count rides in the high bits of `first`, if it fits, until [`Self::finish`] moves it.
    #[inline(always)]
    pub(super) fn record_streamed(&self, row: RowCount, start: u64) {
        let riding = u64::from(row.count).min(RIDING_LIMIT);
        self.first[row.number as usize].store((riding << START_BITS | start) as i64, Relaxed);
        if riding == RIDING_LIMIT {
            self.count[row.number as usize].store(row.count as i32, Relaxed);
        }
    }

    /// The entries of all rows.
    pub(super) fn finish(self, team: &Team) -> Result<u64> {
        let (written, rows) = (self.progress.rows.into_inner(), self.count.len());
        if written != rows {
            refuse!(Internal, "internal error: the engine gave {written} of {rows} rows");
        }
        let entries = self.progress.entries.into_inner();
        if self.pass == Pass::Stream && entries <= self.capacity {
            let piece = team.piece(rows);
            team.each(self.first.chunks(piece).zip(self.count.chunks(piece)), |(first, count)| {
                for (first, count) in first.iter().zip(count) {
                    let both = first.load(Relaxed) as u64;
                    first.store((both % (1 << START_BITS)) as i64, Relaxed);
                    if both >> START_BITS < RIDING_LIMIT {
                        count.store((both >> START_BITS) as i32, Relaxed);
                    }
                }
                Ok(())
            })?;
        }
        Ok(entries)
    }
}
