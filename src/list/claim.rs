//! Writing the members of rows into the memory that they were given.

use std::slice::from_raw_parts_mut;
use std::sync::atomic::Ordering::Relaxed;

use super::{Pass, Writer};
use crate::error::Result;
use crate::geometry::dot;
use crate::host::memory::prefetch;
use crate::kernel::{Destination, Hit, RowCount};

/// How many rows ahead their places are fetched.
const LOOK_AHEAD: usize = 8;

/// The memory of some rows, which must each be asked for once, in order.
pub(crate) struct Claim<'a> {
    pub(super) writer: &'a Writer<'a>,
    pub(super) rows: &'a [RowCount],
    /// When streaming, the entries from `next` to `end` are this claim's alone.
    pub(super) next: u64,
    pub(super) end: u64,
    /// The cache lines to fetch for a row. One number for all keeps the loop predictable.
    pub(super) lines: usize,
}

impl Claim<'_> {
    /// As [`Self::assign`], for rows that are scattered.
    #[inline(always)]
    fn place(&mut self, k: usize) -> (usize, usize) {
        self.look_ahead(k);
        self.assign(k)
    }

    /// Places `rows[k]`. Returns its first entry, and how many from there on are this claim's.
    #[inline(always)]
    fn assign(&mut self, k: usize) -> (usize, usize) {
        let (writer, row) = (self.writer, self.rows[k]);
        let first = |row: u32| writer.first[row as usize].load(Relaxed) as u64;
        let (start, len) = if writer.pass == Pass::Place {
            let (start, len) = (first(row.number), u64::from(row.count));
            assert!(start + len == first(row.number + 1), "a row changed between passes");
            (start, len)
        } else {
            let start = self.next;
            writer.record_streamed(row, start);
            self.next += u64::from(row.count);
            assert!(self.next <= self.end);
            (start, self.end - start)
        };
        assert!(start + len <= writer.capacity);
        (start as usize, len as usize)
    }

    /// Places `rows[k]`. Returns the members from its first on, as far as they are this claim's.
    #[inline(always)]
    fn members(&mut self, k: usize) -> &mut [i32] {
        let (first, len) = self.place(k);
        // SAFETY: the entries are within the capacity, and nobody else has them; see `Writer`.
        unsafe { from_raw_parts_mut(self.writer.members.add(first), len) }
    }

    /// Rows come in the engine's order, which scatters them over the list.
    #[inline(always)]
    fn look_ahead(&self, k: usize) {
        let writer = self.writer;
        if let Some(row) = self.rows.get(k + 2 * LOOK_AHEAD) {
            prefetch(writer.first.as_ptr().wrapping_add(row.number as usize));
        }
        if let (Pass::Place, Some(row)) = (writer.pass, self.rows.get(k + LOOK_AHEAD)) {
            let start = writer.first[row.number as usize].load(Relaxed) as usize;
            (0..self.lines)
                .for_each(|line| prefetch(writer.members.wrapping_add(start + 16 * line)));
        }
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
        unsafe { from_raw_parts_mut(self.writer.members.add(first.unwrap_or(0)), end) }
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
    fn direct(&mut self, k: usize, room: usize) -> Option<&mut [i32]> {
        let streams = self.writer.pass == Pass::Stream && self.end - self.next >= room as u64;
        streams.then(|| self.members(k))
    }

    #[inline(always)]
    fn take(&mut self, k: usize, labels: &[i32]) -> Result {
        self.members(k)[..labels.len()].copy_from_slice(labels);
        Ok(())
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
