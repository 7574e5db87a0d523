//! Sorts objects by region and then by bin, in two stable counting sorts that each fit the cache.
//!
//! 1. Each thread counts the objects of its *share* in each region that it meets.
//! 2. The counts are merged into places, and each thread scatters its objects to them.
//! 3. Each region is sorted by bin on its own.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rustc_hash::FxHashMap;

use super::spacing::{BINS, Key, Spacing};
use crate::error::Result;
use crate::geometry::Size;
use crate::host::Team;
use crate::host::memory::{TryGrow, try_collect};
use crate::store::{StoredObjects, counting_sort};

/// Where each bin of a region starts, and where the last one ends, counted from the region's start.
pub(super) type BinStarts = [u32; BINS + 1];

/// Memory that is kept between builds.
#[derive(Default)]
pub(super) struct Scratch {
    /// For each object, its region's number in its share, times [`BINS`], plus its bin's place.
    codes: Vec<u32>,
    /// Each object's bin and slot, by region. Atomic so that all threads may scatter into it.
    staged: Vec<AtomicU64>,
}

/// What one thread found in its share of the objects.
#[derive(Default)]
struct Share {
    /// The regions that it met. The number is a count, and later the place of the next object.
    regions: Vec<(Key, u32)>,
    size: Size,
}

pub(super) struct Partition {
    /// Keys ascending with the last axis slowest, and each region's places.
    pub regions: Vec<(Key, Range<u32>)>,
    pub size: Size,
}

impl Scratch {
    pub(super) fn trim(&mut self, len: usize) {
        self.codes.truncate(len);
        self.codes.trim();
        self.staged.truncate(len);
        self.staged.trim();
    }

    pub(super) fn bytes(&self) -> usize {
        self.codes.bytes() + self.staged.bytes()
    }

    /// Sorts `slots` by region into the scratch.
    pub(super) fn sort_by_region(
        &mut self,
        slots: &[u32],
        spacing: &Spacing,
        stored: &StoredObjects,
        team: &Team,
    ) -> Result<Partition> {
        self.codes.try_resize(self.codes.len().max(slots.len()), 0)?;
        self.staged.try_resize_with(self.staged.len().max(slots.len()), AtomicU64::default)?;
        let piece = slots.len().div_ceil(team.size()).clamp(1, u32::MAX as usize / BINS);
        let mut shares = try_collect(slots.chunks(piece).map(|_| Share::default()))?;

        let tasks = shares.iter_mut().zip(slots.chunks(piece).zip(self.codes.chunks_mut(piece)));
        let classify = [Share::classify::<1>, Share::classify::<2>, Share::classify::<3>];
        let classify = classify[stored.dimension - 1];
        team.each(tasks, |(share, (slots, codes))| classify(share, slots, codes, spacing, stored))?;
        let partition = merge(&mut shares)?;

        let staged = &self.staged;
        let tasks = shares.iter_mut().zip(slots.chunks(piece).zip(self.codes.chunks(piece)));
        team.each(tasks, |(share, (slots, codes))| {
            for (&slot, &code) in slots.iter().zip(codes) {
                let next = &mut share.regions[code as usize / BINS].1;
                staged[*next as usize].store(u64::from(code) << 32 | u64::from(slot), Relaxed);
                *next += 1;
            }
            Ok(())
        })?;
        Ok(partition)
    }

    /// Writes the region at `places` to `slots`, sorted by bin if there is a table to fill.
    pub(super) fn sort_by_bin(
        &self,
        places: Range<u32>,
        slots: &mut [u32],
        starts: Option<&mut BinStarts>,
    ) {
        let staged = &self.staged[places.start as usize..places.end as usize];
        let objects = staged.iter().map(|staged| {
            let staged = staged.load(Relaxed);
            ((staged >> 32) as usize % BINS, staged as u32)
        });
        let Some(starts) = starts else {
            return slots.iter_mut().zip(objects).for_each(|(to, (_, slot))| *to = slot);
        };
        counting_sort(objects, starts, slots);
    }
}

impl Share {
    fn classify<const DIMENSION: usize>(
        &mut self,
        slots: &[u32],
        codes: &mut [u32],
        spacing: &Spacing,
        stored: &StoredObjects,
    ) -> Result {
        // With the shape of a region known here, its shifts are constants.
        let spacing = spacing.in_dimension(DIMENSION);
        let mut numbers = FxHashMap::<Key, u32>::default();
        // Most look-ups end in this direct-mapped cache, in which nearby regions never collide.
        let side = (slots.len() / 8).clamp(8, 1 << 18).ilog2() / DIMENSION as u32;
        let mut guesses = try_collect((0..1usize << (side * DIMENSION as u32)).map(|_| u32::MAX))?;
        let (strides, mask) = ([1, 1i64 << side, 1i64 << (2 * side)], guesses.len() - 1);
        for (&slot, code) in slots.iter().zip(codes) {
            let bin = spacing.bin(stored.centre(slot));
            let [x, y, z] = spacing.region(bin);
            let guess =
                x.wrapping_add(y.wrapping_mul(strides[1])).wrapping_add(z.wrapping_mul(strides[2]));
            let number = &mut guesses[guess as usize & mask];
            match self.regions.get_mut(*number as usize) {
                Some((key, count)) if (key[0] ^ x) | (key[1] ^ y) | (key[2] ^ z) == 0 => {
                    *count += 1
                }
                _ => *number = self.count_in([x, y, z], &mut numbers)?,
            }
            *code = *number * BINS as u32 + spacing.place(bin) as u32;
        }
        if !stored.is_points() {
            self.size = slots.iter().fold(self.size, |size, &slot| size.max(&stored.size(slot)));
        }
        Ok(())
    }

    /// Counts an object in the region with this key, and returns the region's number.
    #[inline(never)]
    fn count_in(&mut self, key: Key, numbers: &mut FxHashMap<Key, u32>) -> Result<u32> {
        numbers.try_reserve(1)?;
        self.regions.make_room(1)?;
        let number = *numbers.entry(key).or_insert_with(|| {
            self.regions.push((key, 0));
            self.regions.len() as u32 - 1
        });
        self.regions[number as usize].1 += 1;
        Ok(number)
    }
}

/// Orders the regions of all shares, and turns each share's counts into first places.
fn merge(shares: &mut [Share]) -> Result<Partition> {
    let mut partition = Partition { regions: Vec::new(), size: Size::default() };
    let mut parts = Vec::new();
    for (s, share) in shares.iter().enumerate() {
        let regions = share.regions.iter().enumerate();
        parts.try_extend(regions.map(|(r, &([x, y, z], _))| ([z, y, x], s as u32, r as u32)))?;
        partition.size = partition.size.max(&share.size);
    }
    parts.sort_unstable();
    let mut end = 0;
    for (_, s, r) in parts {
        let (key, count) = &mut shares[s as usize].regions[r as usize];
        let start = end;
        end += std::mem::replace(count, start);
        match partition.regions.last_mut() {
            Some((last, places)) if last == key => places.end = end,
            _ => partition.regions.try_push((*key, start..end))?,
        }
    }
    Ok(partition)
}
