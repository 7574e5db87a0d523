//! Sorts a range of objects into the cubes of several levels at once, by a stable counting sort on
//! their Morton codes.

use std::ops::Range;

use super::cube::{Cube, power_of_two};
use crate::error::Result;
use crate::geometry::{Bounds, Vec3};
use crate::host::Team;
use crate::host::memory::TryGrow;
use crate::store::{StoredObjects, counting_sort};

/// The most levels in one pass.
pub(super) const MAX_LEVELS: usize = 9;

/// For each dimension: a cube's number along an axis, with its bits spread out for a Morton code.
static SPREAD: [[u32; 1 << MAX_LEVELS]; 3] = {
    let mut table = [[0; 1 << MAX_LEVELS]; 3];
    let mut i = 0;
    while i < 3 << MAX_LEVELS {
        let (d, number) = (i >> MAX_LEVELS, i % (1 << MAX_LEVELS));
        table[d][number] = table[d][number / 2] << (d + 1) | number as u32 & 1;
        i += 1;
    }
    table
};

#[derive(Default)]
pub(super) struct Sorter {
    /// The slots.
    pub order: Vec<u32>,
    /// Where the last sort began in `order`, and from there, where each of its bins starts.
    first: usize,
    starts: Vec<u32>,
    bins: Vec<u32>,
    unsorted: Vec<u32>,
}

impl Sorter {
    /// Puts the slots in order.
    pub(super) fn reset(&mut self, len: usize) -> Result {
        self.order.clear();
        self.order.try_extend(0..len as u32)?;
        self.bins.try_resize(len, 0)?;
        self.unsorted.try_resize(len, 0)?;
        let Self { order, starts, bins, unsorted, .. } = self;
        [order, starts, bins, unsorted].into_iter().for_each(TryGrow::trim);
        Ok(())
    }

    /// The bounds of the centres in a part of the order.
    pub(super) fn centres(
        &self,
        range: Range<usize>,
        stored: &StoredObjects,
        team: &Team,
    ) -> Bounds {
        let pieces = self.order[range.clone()].chunks(team.piece(range.len()));
        let of_piece = |slots: &[u32]| Bounds::of(slots.iter().map(|&slot| stored.centre(slot)));
        team.reduce(pieces, Bounds::EMPTY, of_piece, Bounds::union)
    }

    /// Sorts by `bin`, which is below `bins`.
    pub(super) fn sort(
        &mut self,
        range: Range<usize>,
        bins: usize,
        team: &Team,
        bin: impl Fn(u32) -> u32 + Sync,
    ) -> Result {
        let piece = team.piece(range.len());
        let (found, unsorted) = (&mut self.bins[..range.len()], &mut self.unsorted[..range.len()]);
        unsorted.copy_from_slice(&self.order[range.clone()]);
        team.each(found.chunks_mut(piece).zip(unsorted.chunks(piece)), |(found, slots)| {
            found.iter_mut().zip(slots).for_each(|(found, &slot)| *found = bin(slot));
            Ok(())
        })?;

        self.starts.try_resize(bins + 1, 0)?;
        let items = found.iter().zip(&*unsorted).map(|(&bin, &slot)| (bin as usize, slot));
        counting_sort(items, &mut self.starts, &mut self.order[range.clone()]);
        self.first = range.start;
        Ok(())
    }

    /// The part of `order` that some bins of the last sort take.
    pub(super) fn range_of(&self, bins: Range<usize>) -> Range<usize> {
        self.first + self.starts[bins.start] as usize..self.first + self.starts[bins.end] as usize
    }

    pub(super) fn bytes(&self) -> usize {
        self.order.bytes() + self.starts.bytes() + self.bins.bytes() + self.unsorted.bytes()
    }
}

/// The Morton code of a point of `cube`: its octants at the next `levels` levels, as digits.
pub(super) fn morton(cube: Cube, levels: usize, dimension: usize) -> impl Fn(Vec3) -> u32 + Sync {
    let (scale, spread) = (power_of_two(levels as i32) / cube.width, &SPREAD[dimension - 1]);
    move |x| {
        let [x, y, z] = cube.offsets(x);
        let bits = |offset: f64| spread[(offset * scale) as i32 as usize % spread.len()];
        bits(x) | bits(y) << 1 | bits(z) << 2
    }
}
