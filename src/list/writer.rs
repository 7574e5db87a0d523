//! One pass of many threads over the rows of a result.
//!
//! A thread first reserves some rows, giving their counts, and then writes their members. Rows are
//! scattered over the list, so each array that a row touches costs a cache miss. To spare some, the
//! high bits of `first` carry a row's count while rows stream in, and mark the rows that are taken
//! while they are placed. [`Progress::finish`] clears them.

use std::slice::from_raw_parts_mut;
use std::sync::atomic::{
    AtomicBool, AtomicI32, AtomicI64, AtomicU64, AtomicUsize, Ordering::Relaxed,
};

use super::{Arrays, Budget, Entries, Hit, RowCount};
use crate::error::{Result, refuse};
use crate::host::Team;
use crate::host::memory::{AsAtomic, prefetch};

/// A result that is too large is counted up to this many entries, which takes about a second, so
/// that the refusal can give its exact size.
const WORTH_COUNTING: u64 = 1 << 30;

/// The low bits of `first`. They are enough for the entries of any memory, a petabyte of them.
const START_BITS: u32 = 48;
const START: u64 = (1 << START_BITS) - 1;
/// A count as large as this does not fit the high bits, and is stored in its own array.
const LONG_ROW: u64 = u64::MAX >> START_BITS;

/// How many rows ahead their places are fetched.
const LOOK_AHEAD: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pass {
    /// Only counts are recorded.
    Count,
    /// Rows take the next free entries, while there are any.
    Stream,
    /// Rows go where their counts have put them.
    Place,
}

/// What a pass has done so far. It has a cache line of its own, since every thread writes it.
#[derive(Default)]
#[repr(align(128))]
pub(super) struct Progress {
    entries: AtomicU64,
    rows: AtomicUsize,
    /// Whether a worker thread has written rows, in this pass or an earlier one.
    pub used_threads: AtomicBool,
}

pub(crate) struct Writer<'a> {
    pass: Pass,
    budget: &'a Budget,
    progress: &'a Progress,
    first: &'a [AtomicI64],
    count: &'a [AtomicI32],
    /// Each of the four arrays has `capacity` times its width.
    capacity: u64,
    widths: [usize; 4],
    whole: [*mut i32; 2],
    real: [*mut f64; 2],
}

// SAFETY: the pointers are only written through a `Reservation`, and no two of those share an entry.
// When streaming, one `fetch_add` gives each its own. When placing, the rows do not overlap, and
// `reserve` panics before it hands out a row for the second time.
unsafe impl Sync for Writer<'_> {}

impl<'a> Writer<'a> {
    /// For [`Pass::Place`], `first` must ascend.
    pub(super) fn new(
        pass: Pass,
        budget: &'a Budget,
        progress: &'a Progress,
        (first, count): (&'a mut [i64], &'a mut [i32]),
        Arrays { members, shifts, distances, vectors }: Arrays<'a>,
    ) -> Self {
        let widths = budget.layout.widths();
        let lens = [members.len(), shifts.len(), distances.len(), vectors.len()];
        Self {
            capacity: budget.layout.capacity(lens),
            whole: [members.as_mut_ptr(), shifts.as_mut_ptr()],
            real: [distances.as_mut_ptr(), vectors.as_mut_ptr()],
            first: first.as_atomic(),
            count: count.as_atomic(),
            pass,
            budget,
            progress,
            widths,
        }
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
    pub(crate) fn reserve<'c>(&'c self, rows: &'c [RowCount]) -> Result<Option<Reservation<'c>>> {
        let total: u64 = rows.iter().map(|row| u64::from(row.count)).sum();
        let done = self.progress.rows.fetch_add(rows.len(), Relaxed) + rows.len();
        let next = self.progress.entries.fetch_add(total, Relaxed);
        let end = next + total;
        if end > WORTH_COUNTING {
            self.budget.check(Entries::InRows(end, done))?;
        }
        if Team::is_worker() && !self.progress.used_threads.load(Relaxed) {
            self.progress.used_threads.store(true, Relaxed);
        }
        if self.pass == Pass::Place {
            self.mark_as_taken(rows);
        } else if self.pass == Pass::Count || end > self.capacity {
            rows.iter().for_each(|row| self.store_count(row));
            return Ok(None);
        }
        let lines = (total / rows.len().max(1) as u64).min(256) as usize / 16 + 2;
        Ok(Some(Reservation { writer: self, rows, next, end, lines }))
    }

    fn mark_as_taken(&self, rows: &[RowCount]) {
        for (k, row) in rows.iter().enumerate() {
            self.prefetch_first(rows.get(k + 2 * LOOK_AHEAD));
            let first = &self.first[..self.count.len()][row.number as usize];
            assert!(first.fetch_or(i64::MIN, Relaxed) & i64::MIN == 0, "a row was listed twice");
        }
    }

    #[inline(always)]
    fn prefetch_first(&self, row: Option<&RowCount>) {
        row.inspect(|row| prefetch(self.first.as_ptr().wrapping_add(row.number as usize)));
    }

    #[inline(always)]
    fn start(&self, number: u32) -> u64 {
        self.first[number as usize].load(Relaxed) as u64 & START
    }

    #[inline(always)]
    fn store_count(&self, row: &RowCount) {
        self.count[row.number as usize].store(row.count as i32, Relaxed);
    }
}

impl Progress {
    /// Ends a pass, which had room for `capacity` entries. Returns the entries of all rows.
    pub(super) fn finish(
        &mut self,
        pass: Pass,
        capacity: u64,
        (first, count): (&mut [i64], &mut [i32]),
        team: &Team,
    ) -> Result<u64> {
        let (written, rows) = (std::mem::take(self.rows.get_mut()), count.len());
        if written != rows {
            refuse!(Internal, "internal error: the engine gave {written} of {rows} rows");
        }
        let entries = std::mem::take(self.entries.get_mut());
        if pass == Pass::Place || (pass == Pass::Stream && entries <= capacity) {
            let piece = team.piece(rows);
            team.each(first.chunks_mut(piece).zip(count.chunks_mut(piece)), |(first, count)| {
                for (first, count) in first.iter_mut().zip(count) {
                    let carried = *first as u64 >> START_BITS;
                    *first &= START as i64;
                    if pass == Pass::Stream && carried < LONG_ROW {
                        *count = carried as i32;
                    }
                }
                Ok(())
            })?;
        }
        Ok(entries)
    }
}

/// The memory of some rows, which must each be asked for once, in order.
pub(crate) struct Reservation<'a> {
    writer: &'a Writer<'a>,
    rows: &'a [RowCount],
    /// When streaming, the entries from `next` to `end` are this reservation's alone.
    next: u64,
    end: u64,
    /// The cache lines to fetch for a row. One number for all keeps the loop predictable.
    lines: usize,
}

impl Reservation<'_> {
    /// Places `rows[k]`. Returns its first entry, and how many from there on are this reservation's.
    #[inline(always)]
    fn assign(&mut self, k: usize) -> (usize, usize) {
        let (writer, row) = (self.writer, self.rows[k]);
        let (start, len) = if writer.pass == Pass::Place {
            let (start, len) = (writer.start(row.number), u64::from(row.count));
            assert!(start + len == writer.start(row.number + 1), "a row changed between passes");
            (start, len)
        } else {
            let (start, carried) = (self.next, u64::from(row.count).min(LONG_ROW));
            writer.first[row.number as usize]
                .store((carried << START_BITS | start) as i64, Relaxed);
            if carried == LONG_ROW {
                writer.store_count(&row);
            }
            self.next += u64::from(row.count);
            assert!(self.next <= self.end);
            (start, self.end - start)
        };
        assert!(start + len <= writer.capacity);
        (start as usize, len as usize)
    }

    /// As [`Self::assign`], for rows that come in the engine's order, and so are scattered.
    #[inline(always)]
    fn place(&mut self, k: usize) -> (usize, usize) {
        let writer = self.writer;
        if writer.pass == Pass::Stream {
            writer.prefetch_first(self.rows.get(k + 2 * LOOK_AHEAD));
        } else if let Some(row) = self.rows.get(k + LOOK_AHEAD) {
            let members = writer.whole[0].wrapping_add(writer.start(row.number) as usize);
            (0..self.lines).for_each(|line| prefetch(members.wrapping_add(16 * line)));
        }
        self.assign(k)
    }

    /// Whether the next row may overwrite `room` members, which can be more than it has.
    #[inline(always)]
    pub(crate) fn has_room(&self, room: usize) -> bool {
        self.writer.pass == Pass::Stream && self.end - self.next >= room as u64
    }

    /// Places `rows[k]`. Returns the members from its first on, as far as they are this reservation's.
    #[inline(always)]
    pub(crate) fn members(&mut self, k: usize) -> &mut [i32] {
        let (first, len) = self.place(k);
        // SAFETY: the entries are within the capacity, and nobody else has them; see `Writer`.
        unsafe { from_raw_parts_mut(self.writer.whole[0].add(first), len) }
    }

    /// The memory for the members of all rows, whose numbers must be consecutive.
    pub(crate) fn consecutive(&mut self) -> &mut [i32] {
        let (mut first, mut end) = (None, 0);
        for k in 0..self.rows.len() {
            let start = self.assign(k).0;
            assert!(start == *first.get_or_insert(start) + end, "the rows have gaps");
            end += self.rows[k].count as usize;
        }
        // SAFETY: these are the entries of the rows, which nobody else has; see `Writer`.
        unsafe { from_raw_parts_mut(self.writer.whole[0].add(first.unwrap_or(0)), end) }
    }

    /// Writes all the arrays of `rows[k]`.
    #[inline]
    pub(crate) fn store(&mut self, k: usize, hits: impl Iterator<Item = Hit>) {
        let (writer, first, count) = (self.writer, self.place(k).0, self.rows[k].count as usize);
        let Writer { whole, real, widths: [a, b, c, d], .. } = *writer;
        // SAFETY: the entries are within the capacity, and nobody else has them; see `Writer`.
        let arrays = unsafe {
            Arrays {
                members: from_raw_parts_mut(whole[0].add(first * a), count * a),
                shifts: from_raw_parts_mut(whole[1].add(first * b), count * b),
                distances: from_raw_parts_mut(real[0].add(first * c), count * c),
                vectors: from_raw_parts_mut(real[1].add(first * d), count * d),
            }
        };
        match writer.budget.layout.dimension {
            1 => arrays.store::<1>(hits),
            2 => arrays.store::<2>(hits),
            _ => arrays.store::<3>(hits),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::list::Layout;

    #[test]
    #[should_panic = "a row was listed twice"]
    fn no_row_is_placed_twice() {
        let budget = Budget::new(Layout { rows: 2, ..Layout::default() }, 0, 0);
        let (progress, rows) = (Progress::default(), (&mut [0, 1, 2][..], &mut [1, 1][..]));
        let arrays = Arrays { members: &mut [0; 2], ..Arrays::default() };
        let writer = Writer::new(Pass::Place, &budget, &progress, rows, arrays);
        let row = [RowCount { number: 1, count: 1 }];
        let _reserved = [writer.reserve(&row), writer.reserve(&row)];
    }
}
