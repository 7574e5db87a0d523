//! The arrays of a rank's objects, by local number, and the records in which they are sent.

use std::ops::Range;

use crate::error::{Result, refuse};
use crate::geometry::{Size, Vec3};
use crate::host::memory::TryGrow;
use crate::input::Objects;

const POSITIONS: usize = 0;
const RADII: usize = 1;
const HALF_WIDTHS: usize = 2;

/// Whether there are radii, and whether there are half widths.
pub(super) type Sizes = [bool; 2];

pub(super) fn sizes_of(objects: &Objects) -> Sizes {
    [objects.radii.is_some(), objects.half_widths.is_some()]
}

pub(super) struct LocalObjects {
    global_ids: Vec<i64>,
    owners: Vec<i32>,
    columns: [Vec<f64>; 3],
    /// The numbers that an object has in each column; 0 until some object has such a size.
    widths: [usize; 3],
}

impl LocalObjects {
    pub(super) fn new(dimension: usize) -> Self {
        let (global_ids, owners, columns) = Default::default();
        Self { global_ids, owners, columns, widths: [dimension, 0, 0] }
    }

    pub(super) fn len(&self) -> usize {
        self.global_ids.len()
    }

    pub(super) fn dimension(&self) -> usize {
        self.widths[POSITIONS]
    }

    pub(super) fn sizes(&self) -> Sizes {
        [self.widths[RADII] > 0, self.widths[HALF_WIDTHS] > 0]
    }

    pub(super) fn global_ids(&self) -> &[i64] {
        &self.global_ids
    }

    pub(super) fn owners(&self) -> &[i32] {
        &self.owners
    }

    /// The positions, the radii and the half widths of some objects.
    pub(super) fn columns(&self, range: Range<usize>) -> [Option<&[f64]>; 3] {
        std::array::from_fn(|c| {
            let width = self.widths[c];
            (width > 0).then(|| &self.columns[c][range.start * width..range.end * width])
        })
    }

    pub(super) fn batch(&self, range: Range<usize>) -> Objects<'_> {
        let [positions, radii, half_widths] = self.columns(range);
        let objects = Objects::interleaved(positions.unwrap_or_default(), self.dimension());
        let objects = radii.map_or(objects, |radii| objects.radii(radii));
        half_widths.map_or(objects, |half_widths| objects.half_widths(half_widths))
    }

    #[inline(always)]
    fn numbers(&self, column: usize, i: usize) -> Vec3 {
        match (self.widths[column], &self.columns[column]) {
            (3, values) => values.as_chunks().0[i],
            (2, values) => [values[2 * i], values[2 * i + 1], 0.0],
            (1, values) => [values[i], 0.0, 0.0],
            _ => [0.0; 3],
        }
    }

    #[inline(always)]
    pub(super) fn position(&self, i: usize) -> Vec3 {
        self.numbers(POSITIONS, i)
    }

    #[inline(always)]
    pub(super) fn size(&self, i: usize) -> Size {
        Size { radius: self.numbers(RADII, i)[0], half_widths: self.numbers(HALF_WIDTHS, i) }
    }

    /// Allocates for `len` objects with these sizes. Objects without such a size get zeros.
    pub(super) fn make_room(&mut self, len: usize, sizes: Sizes) -> Result {
        if len > i32::MAX as usize {
            refuse!(LimitExceeded, "it would hold {len} objects; the limit is {}", i32::MAX);
        }
        let (old, more) = (self.len(), len.saturating_sub(self.len()));
        for (c, width) in [(RADII, 1), (HALF_WIDTHS, self.dimension())] {
            if sizes[c - RADII] {
                self.columns[c].try_resize(old * width, 0.0)?;
                self.widths[c] = width;
            }
        }
        self.global_ids.make_room(more)?;
        self.owners.make_room(more)?;
        (0..3).try_for_each(|c| self.columns[c].make_room(more * self.widths[c]))
    }

    /// Adds a batch. Needs [`Self::make_room`].
    pub(super) fn append(&mut self, batch: &Objects, ids: impl Iterator<Item = i64>, owner: usize) {
        let (first, len) = (self.len(), self.len() + batch.count);
        self.global_ids.extend(ids);
        self.owners.resize(len, owner as i32);
        (0..3).for_each(|c| self.columns[c].resize(len * self.widths[c], 0.0));
        self.write_from(first, batch);
    }

    /// Overwrites the objects from `first` on. Needs [`Self::make_room`] for the batch's sizes.
    pub(super) fn write_from(&mut self, first: usize, objects: &Objects) {
        match objects.packed_positions() {
            Some(positions) if sizes_of(objects) == [false; 2] => {
                let positions = positions.as_flattened();
                self.columns[POSITIONS][3 * first..][..positions.len()].copy_from_slice(positions);
            }
            _ => (0..objects.count).for_each(|i| self.write(first + i, objects, i)),
        }
    }

    /// Overwrites object `to` with the batch's object `from`, but for sizes that the batch lacks.
    #[inline]
    pub(super) fn write(&mut self, to: usize, objects: &Objects, from: usize) {
        let (size, [has_radius, has_widths]) = (objects.size(from), sizes_of(objects));
        let given = [
            Some(objects.position(from)),
            has_radius.then_some([size.radius; 3]),
            has_widths.then_some(size.half_widths),
        ];
        for ((column, width), numbers) in self.columns.iter_mut().zip(self.widths).zip(given) {
            let place = column[to * width..][..width].iter_mut();
            place.zip(numbers.into_iter().flatten()).for_each(|(to, number)| *to = number);
        }
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.global_ids.truncate(len);
        self.owners.truncate(len);
        (0..3).for_each(|c| self.columns[c].truncate(len * self.widths[c]));
    }

    /// Removes objects, which ascend. The rest keep their order.
    pub(super) fn remove(&mut self, gone: &[u32]) {
        let mut end = 0;
        for run in runs_between(gone, self.len()) {
            if run.start != end {
                self.global_ids.copy_within(run.clone(), end);
                self.owners.copy_within(run.clone(), end);
                for (column, width) in self.columns.iter_mut().zip(self.widths) {
                    column.copy_within(run.start * width..run.end * width, end * width);
                }
            }
            end += run.len();
        }
        self.truncate(end);
    }

    /// Adds a copy of an object. Needs [`Self::make_room`].
    pub(super) fn repeat(&mut self, i: usize) {
        self.global_ids.push(self.global_ids[i]);
        self.owners.push(self.owners[i]);
        for (column, width) in self.columns.iter_mut().zip(self.widths) {
            column.extend_from_within(i * width..(i + 1) * width);
        }
    }

    /// The length of an object's record.
    pub(super) fn words(&self) -> usize {
        1 + self.widths.iter().sum::<usize>()
    }

    /// Adds an object's record to `records`, which must have room.
    pub(super) fn pack(&self, i: usize, records: &mut Vec<u64>) {
        records.push(self.global_ids[i] as u64);
        for (column, width) in self.columns.iter().zip(self.widths) {
            records.extend(column[i * width..][..width].iter().map(|number| number.to_bits()));
        }
    }

    /// Adds the object that `record` begins with, and returns the rest. Needs [`Self::make_room`].
    pub(super) fn unpack<'r>(&mut self, record: &'r [u64], owner: usize) -> &'r [u64] {
        self.global_ids.push(record[0] as i64);
        self.owners.push(owner as i32);
        let mut rest = &record[1..];
        for (column, width) in self.columns.iter_mut().zip(self.widths) {
            column.extend(rest[..width].iter().map(|&bits| f64::from_bits(bits)));
            rest = &rest[width..];
        }
        rest
    }
}

/// The runs of the numbers below `len` that are not in `gone`, which ascends.
pub(super) fn runs_between(gone: &[u32], len: usize) -> impl Iterator<Item = Range<usize>> {
    let starts = std::iter::once(0).chain(gone.iter().map(|&i| i as usize + 1));
    starts.zip(gone.iter().map(|&i| i as usize).chain([len])).map(|(start, end)| start..end)
}
