//! Sorting a range of objects into the cubes of several levels at once: a stable counting sort.

use std::ops::Range;

use super::cube::{Cube, power_of_two};
use crate::engine::Scene;
use crate::error::Result;
use crate::geometry::{Bounds, Vec3};
use crate::host::memory::TryGrow;
use crate::host::{Lock, Team};

/// The most levels in one pass.
pub(super) const MAX_LEVELS: usize = 9;

/// For each dimension, each number of a cube along an axis with its bits spread out to interleave.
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
    /// Where each bin of the last sort starts in `order`, and where the last one ends.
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
        [&mut self.order, &mut self.starts, &mut self.bins, &mut self.unsorted]
            .into_iter()
            .for_each(TryGrow::trim);
        Ok(())
    }

    /// The bounds of the centres in a part of the order.
    pub(super) fn centres(
        &self,
        range: Range<usize>,
        scene: &Scene,
        team: &Team,
    ) -> Result<Bounds> {
        let found = Lock::new(Bounds::EMPTY);
        team.each(self.order[range.clone()].chunks(team.piece(range.len())), |slots| {
            let centres = slots.iter().map(|&slot| Bounds::point(scene.centre(slot)));
            let centres = centres.fold(Bounds::EMPTY, |all, one| all.union(&one));
            let mut found = found.lock();
            *found = found.union(&centres);
            Ok(())
        })?;
        Ok(found.into_inner())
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

        self.starts.clear();
        self.starts.try_resize(bins + 1, 0)?;
        self.starts[0] = range.start as u32;
        // Each is first a bin's count, then its next place, and so at last the next bin's start.
        let next = &mut self.starts[1..];
        found.iter().for_each(|&bin| next[bin as usize] += 1);
        next.iter_mut().fold(range.start as u32, |start, n| start + std::mem::replace(n, start));
        for (&bin, &slot) in found.iter().zip(&*unsorted) {
            self.order[next[bin as usize] as usize] = slot;
            next[bin as usize] += 1;
        }
        Ok(())
    }

    /// The part of `order` that some bins of the last sort take.
    pub(super) fn range_of(&self, bins: Range<usize>) -> Range<usize> {
        self.starts[bins.start] as usize..self.starts[bins.end] as usize
    }

    pub(super) fn bytes(&self) -> usize {
        self.order.bytes() + self.starts.bytes() + self.bins.bytes() + self.unsorted.bytes()
    }
}

/// For a point of `cube`, its octants at the next `levels` levels as the digits of one number.
pub(super) fn path(cube: Cube, levels: usize, dimension: usize) -> impl Fn(Vec3) -> u32 + Sync {
    let (scale, spread) = (power_of_two(levels as i32) / cube.width, &SPREAD[dimension - 1]);
    move |x| {
        let [x, y, z] = cube.offsets(x);
        let bits = |offset: f64| spread[(offset * scale) as i32 as usize % spread.len()];
        bits(x) | bits(y) << 1 | bits(z) << 2
    }
}
