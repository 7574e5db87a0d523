//! How many threads write rows into one result.

use std::slice::from_raw_parts_mut;
use std::sync::atomic::{AtomicI32, AtomicI64, AtomicU64, AtomicUsize, Ordering::Relaxed};

use super::{Budget, Table};
use crate::error::{Result, refuse};
use crate::geometry::dot;
use crate::host::memory::prefetch;
use crate::kernel::{Destination, Hit, RowCount};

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

// SAFETY: the pointers are only written through a `Claim`, and no two claims share an entry. When
// streaming, one `fetch_add` gives each its own. When placing, rows do not overlap, and a pass
// claims each row once.
unsafe impl Sync for Writer<'_> {}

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

    /// Records the counts of `rows`, and gives their memory if members are wanted in this pass.
    /// Fails as soon as the result is known to be too large.
    #[inline]
    pub(crate) fn claim<'c>(&'c self, rows: &'c [RowCount]) -> Result<Option<Claim<'c>>> {
        let total: u64 = rows.iter().map(|row| u64::from(row.count)).sum();
        let done = self.progress.rows.fetch_add(rows.len(), Relaxed) + rows.len();
        let next = self.progress.entries.fetch_add(total, Relaxed);
        let end = next + total;
        if !self.budget.allows(end) {
            let share = done as f64 / self.count.len() as f64;
            return Err(self.budget.refusal("about", end as f64 / share));
        }
        if self.pass == Pass::Count || end > self.capacity {
            assert!(self.pass != Pass::Place, "a row grew between passes");
            rows.iter()
                .for_each(|row| self.count[row.number as usize].store(row.count as i32, Relaxed));
            return Ok(None);
        }
        Ok(Some(Claim { writer: self, rows, next, end }))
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

/// The memory of some rows, which must each be asked for once, in order.
pub(crate) struct Claim<'a> {
    writer: &'a Writer<'a>,
    rows: &'a [RowCount],
    /// When streaming, the entries from `next` to `end` are this claim's alone.
    next: u64,
    end: u64,
}

impl Claim<'_> {
    /// Places `rows[k]`. Returns its first entry, and how many from there on are this claim's.
    #[inline(always)]
    fn place(&mut self, k: usize) -> (usize, usize) {
        let (writer, row) = (self.writer, self.rows[k]);
        self.look_ahead(k);
        let (first, count) =
            (&writer.first[row.number as usize], &writer.count[row.number as usize]);
        let (start, len) = if writer.pass == Pass::Place {
            assert!(count.load(Relaxed) == row.count as i32, "a row changed between passes");
            (first.load(Relaxed) as u64, u64::from(row.count))
        } else {
            let start = self.next;
            first.store(start as i64, Relaxed);
            count.store(row.count as i32, Relaxed);
            self.next += u64::from(row.count);
            assert!(self.next <= self.end);
            (start, self.end - start)
        };
        assert!(start + len <= writer.capacity);
        (start as usize, len as usize)
    }

    /// Rows come in the engine's order, which scatters them over the list.
    #[inline(always)]
    fn look_ahead(&self, k: usize) {
        let writer = self.writer;
        if let Some(row) = self.rows.get(k + 2 * LOOK_AHEAD) {
            prefetch(writer.count.as_ptr().wrapping_add(row.number as usize));
            prefetch(writer.first.as_ptr().wrapping_add(row.number as usize));
        }
        if let Some(row) = self.rows.get(k + LOOK_AHEAD) {
            let start = match writer.pass {
                Pass::Place => writer.first[row.number as usize].load(Relaxed) as usize,
                _ => self.next as usize + 1024,
            };
            for at in (0..row.count.min(256) as usize + 15).step_by(16) {
                prefetch(writer.members.wrapping_add(start + at));
            }
        }
    }

    /// Writes all the arrays of `rows[k]`.
    #[inline]
    pub(crate) fn store(&mut self, k: usize, hits: impl Iterator<Item = Hit>) {
        let (writer, first, count) = (self.writer, self.place(k).0, self.rows[k].count as usize);
        let [members, shifts, distances, vectors] = writer.widths;
        // SAFETY: the entries are within the capacity, and nobody else has them; see `Writer`.
        let space = unsafe {
            Space {
                members: from_raw_parts_mut(writer.members.add(first * members), count * members),
                shifts: from_raw_parts_mut(writer.shifts.add(first * shifts), count * shifts),
                distances: from_raw_parts_mut(
                    writer.distances.add(first * distances),
                    count * distances,
                ),
                vectors: from_raw_parts_mut(writer.vectors.add(first * vectors), count * vectors),
            }
        };
        match writer.budget.layout.dimension {
            1 => space.store::<1>(hits),
            2 => space.store::<2>(hits),
            _ => space.store::<3>(hits),
        }
    }
}

/// Where labels are ids, they go straight into the members.
impl Destination for Claim<'_> {
    #[inline(always)]
    fn labels(&mut self, k: usize) -> &mut [i32] {
        let (first, len) = self.place(k);
        // SAFETY: the entries are within the capacity, and nobody else has them; see `Writer`.
        unsafe { from_raw_parts_mut(self.writer.members.add(first), len) }
    }
}

/// The memory of one row.
struct Space<'a> {
    members: &'a mut [i32],
    shifts: &'a mut [i32],
    distances: &'a mut [f64],
    vectors: &'a mut [f64],
}

impl Space<'_> {
    #[inline]
    fn store<const D: usize>(self, hits: impl Iterator<Item = Hit>) {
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
