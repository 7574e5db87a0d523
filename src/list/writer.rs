//! How many threads write rows into one result.

use std::slice::from_raw_parts_mut;
use std::sync::atomic::{AtomicI32, AtomicI64, AtomicU64, AtomicUsize, Ordering::Relaxed};

use super::{Budget, Table};
use crate::error::{Result, refuse};
use crate::geometry::dot;
use crate::host::memory::prefetch;
use crate::kernel::{Hit, RowCount};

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
    pass: Pass,
    budget: &'a Budget,
    first: &'a [AtomicI64],
    count: &'a [AtomicI32],
    /// Each of the four arrays has `capacity` times its width.
    capacity: u64,
    widths: [usize; 4],
    members: *mut i32,
    shifts: *mut i32,
    distances: *mut f64,
    vectors: *mut f64,
    progress: Progress,
}

/// On a cache line of its own, since every thread writes it.
#[derive(Default)]
#[repr(align(128))]
struct Progress {
    entries: AtomicU64,
    rows: AtomicUsize,
}

// SAFETY: the pointers are only used to make a `Space`, and no two of those overlap.
unsafe impl Sync for Writer<'_> {}

/// The memory of one row.
pub(crate) struct Space<'a> {
    pub members: &'a mut [i32],
    shifts: &'a mut [i32],
    distances: &'a mut [f64],
    vectors: &'a mut [f64],
    dimension: usize,
}

impl Space<'_> {
    #[inline]
    pub(crate) fn store(&mut self, hits: impl Iterator<Item = Hit>) {
        match self.dimension {
            1 => self.store_in::<1>(hits),
            2 => self.store_in::<2>(hits),
            _ => self.store_in::<3>(hits),
        }
    }

    #[inline]
    fn store_in<const D: usize>(&mut self, hits: impl Iterator<Item = Hit>) {
        let (shifts, vectors) =
            (self.shifts.as_chunks_mut::<D>().0, self.vectors.as_chunks_mut::<D>().0);
        for (k, (member, hit)) in self.members.iter_mut().zip(hits).enumerate() {
            *member = hit.id;
            if let Some(shift) = shifts.get_mut(k) {
                shift.copy_from_slice(&hit.shift[..D]);
            }
            if let Some(distance) = self.distances.get_mut(k) {
                *distance = dot(hit.vector, hit.vector).sqrt();
            }
            if let Some(vector) = vectors.get_mut(k) {
                vector.copy_from_slice(&hit.vector[..D]);
            }
        }
    }
}

/// How many rows ahead their places are fetched.
const LOOK_AHEAD: usize = 8;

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
            progress: Progress::default(),
        }
    }

    pub(crate) fn pass(&self) -> Pass {
        self.pass
    }

    /// The entries for which the list has memory.
    pub(crate) fn capacity(&self) -> u64 {
        self.capacity
    }

    /// Records `rows`, and has `fill` write the members of each, by its place in `rows`, if they
    /// are wanted in this pass. Fails as soon as the result is known to be too large.
    #[inline]
    pub(crate) fn write(&self, rows: &[RowCount], mut fill: impl FnMut(usize, Space)) -> Result {
        let total: u64 = rows.iter().map(|row| u64::from(row.count)).sum();
        let done = self.progress.rows.fetch_add(rows.len(), Relaxed) + rows.len();
        let mut next = self.progress.entries.fetch_add(total, Relaxed);
        if !self.budget.allows(next + total) {
            let share = done as f64 / self.count.len() as f64;
            return Err(self.budget.refusal("about", (next + total) as f64 / share));
        }
        let streams = self.pass == Pass::Stream && next + total <= self.capacity;
        for (k, row) in rows.iter().enumerate() {
            self.look_ahead(rows, k);
            let (first, count) =
                (&self.first[row.number as usize], &self.count[row.number as usize]);
            if self.pass == Pass::Place {
                assert_eq!(count.load(Relaxed), row.count as i32, "a row changed between passes");
                // SAFETY: rows laid in order do not overlap, and each is written once in a pass.
                fill(k, unsafe { self.space(first.load(Relaxed) as u64, row.count) });
                continue;
            }
            count.store(row.count as i32, Relaxed);
            if streams {
                first.store(next as i64, Relaxed);
                // SAFETY: the `fetch_add` gave these entries to this call alone.
                fill(k, unsafe { self.space(next, row.count) });
                next += u64::from(row.count);
            }
        }
        Ok(())
    }

    /// Rows come in the engine's order, which scatters them over the list.
    #[inline]
    fn look_ahead(&self, rows: &[RowCount], k: usize) {
        if let Some(row) = rows.get(k + 2 * LOOK_AHEAD) {
            prefetch(self.count.as_ptr().wrapping_add(row.number as usize));
            if self.pass != Pass::Count {
                prefetch(self.first.as_ptr().wrapping_add(row.number as usize));
            }
        }
        if let (Pass::Place, Some(row)) = (self.pass, rows.get(k + LOOK_AHEAD)) {
            let start =
                self.members.wrapping_add(self.first[row.number as usize].load(Relaxed) as usize);
            for at in (0..row.count.min(256) as usize + 15).step_by(16) {
                prefetch(start.wrapping_add(at));
            }
        }
    }

    /// # Safety
    /// No other `Space` of these entries may be alive.
    #[inline]
    unsafe fn space(&self, first: u64, count: u32) -> Space<'_> {
        assert!(first + u64::from(count) <= self.capacity);
        let [members, shifts, distances, vectors] =
            self.widths.map(|width| (first as usize * width, count as usize * width));
        // SAFETY: the entries are within the capacity, the table is borrowed mutably for as long
        // as the writer lives, and the caller vouches that nobody else has them.
        unsafe {
            Space {
                members: from_raw_parts_mut(self.members.add(members.0), members.1),
                shifts: from_raw_parts_mut(self.shifts.add(shifts.0), shifts.1),
                distances: from_raw_parts_mut(self.distances.add(distances.0), distances.1),
                vectors: from_raw_parts_mut(self.vectors.add(vectors.0), vectors.1),
                dimension: self.budget.layout.dimension,
            }
        }
    }

    /// The entries of all rows.
    pub(super) fn finish(self) -> Result<u64> {
        let (written, rows) = (self.progress.rows.into_inner(), self.count.len());
        if written != rows {
            refuse!(Internal, "internal error: the engine gave {written} of {rows} rows");
        }
        Ok(self.progress.entries.into_inner())
    }
}
