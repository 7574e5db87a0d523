//! The occupied regions of one width.

use std::ops::Range;

use super::partition::{BinStarts, Scratch};
use super::spacing::{BINS, Key, Spacing};
use crate::engine::{Groups, Runs, Scene, Window};
use crate::error::Result;
use crate::geometry::{Image, Vec3, zip};
use crate::host::Pool;
use crate::host::memory::{TryGrow, try_collect};

/// A region with no more objects than this has no table of bins, which would outweigh them.
const SPARSE: usize = 32;

/// A region with more objects than this gets a finer layer.
const CROWDED: usize = Groups::MAX;

/// The most layers within one another.
const MAX_DEPTH: usize = 24;

pub(super) struct Layer {
    spacing: Spacing,
    /// The least and the greatest key along each axis.
    keys: [Key; 2],
    /// How far any object reaches from its centre.
    extent: Vec3,
    /// Keys ascend, with the last axis slowest.
    regions: Vec<Occupied>,
    tables: Vec<BinStarts>,
    finer: Vec<Layer>,
}

struct Occupied {
    key: Key,
    entries: Range<u32>,
    content: Content,
}

#[derive(Clone, Copy)]
enum Content {
    Sparse,
    /// An index into `tables`.
    Bins(u32),
    /// An index into `finer`.
    Crowded(u32),
}

impl Layer {
    /// Sorts `slots`, which are the entries from `first` on.
    pub(super) fn new(
        slots: &mut [u32],
        first: usize,
        spacing: Spacing,
        scene: &Scene,
        pool: &Pool,
        scratch: &mut Scratch,
    ) -> Result<Self> {
        let mut layer = Self::flat(slots, first as u32, spacing, scene, pool, scratch)?;
        layer.refine(slots, first as u32, MAX_DEPTH - 1, scene, pool, scratch)?;
        Ok(layer)
    }

    fn flat(
        mut slots: &mut [u32],
        first: u32,
        spacing: Spacing,
        scene: &Scene,
        pool: &Pool,
        scratch: &mut Scratch,
    ) -> Result<Self> {
        let team = pool.team(slots.len());
        let partition = scratch.sort_by_region(slots, &spacing, scene, &team)?;
        let mut binned = 0;
        let regions = try_collect(partition.regions.iter().map(|(key, places)| {
            let content =
                if places.len() > SPARSE { Content::Bins(binned) } else { Content::Sparse };
            binned += u32::from(places.len() > SPARSE);
            Occupied { key: *key, entries: first + places.start..first + places.end, content }
        }))?;
        let mut tables = try_collect((0..binned).map(|_| [0; BINS + 1]))?;

        let mut free_tables = &mut tables[..];
        let tasks = partition.regions.chunks(16).map(|regions| {
            let len = regions.iter().map(|(_, places)| places.len()).sum::<usize>();
            let binned = regions.iter().filter(|(_, places)| places.len() > SPARSE).count();
            (regions, slots.split_off_mut(..len), free_tables.split_off_mut(..binned))
        });
        team.each(tasks, |(regions, slots, tables)| {
            let (mut slots, mut tables) =
                (slots.expect("counted"), tables.expect("counted").iter_mut());
            for (_, places) in regions {
                let table = if places.len() > SPARSE { tables.next() } else { None };
                let slots = slots.split_off_mut(..places.len()).expect("counted");
                scratch.sort_by_bin(places.clone(), slots, table);
            }
            Ok(())
        })?;
        let keys = regions.iter().fold([[i64::MAX; 3], [i64::MIN; 3]], |[low, high], region| {
            [zip(low, region.key, i64::min), zip(high, region.key, i64::max)]
        });
        let extent = partition.size.extent();
        Ok(Self { spacing, keys, extent, regions, tables, finer: Vec::new() })
    }

    /// Gives each crowded region a finer layer, at most `levels` deep.
    fn refine(
        &mut self,
        slots: &mut [u32],
        first: u32,
        levels: usize,
        scene: &Scene,
        pool: &Pool,
        scratch: &mut Scratch,
    ) -> Result {
        for region in self.regions.iter_mut().filter(|r| levels > 0 && r.entries.len() > CROWDED) {
            let start = region.entries.start;
            let slots = &mut slots[(start - first) as usize..][..region.entries.len()];
            let spacing = Spacing::suited_to(slots, scene)?;
            if spacing.is_finer_than(&self.spacing) {
                let mut layer = Self::flat(slots, start, spacing, scene, pool, scratch)?;
                layer.refine(slots, start, levels - 1, scene, pool, scratch)?;
                region.content = Content::Crowded(self.finer.len() as u32);
                self.finer.try_push(layer)?;
            }
        }
        Ok(())
    }

    pub(super) fn groups(&self, groups: &mut Groups) -> Result {
        self.group_along(&self.regions, 2, groups)
    }

    /// Joins sparse neighbours along `axis`, whole slabs before whole pencils before regions, so
    /// that the boxes of two groups never overlap.
    fn group_along(&self, regions: &[Occupied], axis: usize, groups: &mut Groups) -> Result {
        let mut pending = 0;
        for slice in regions.chunk_by(|a, b| a.key[axis] == b.key[axis]) {
            let entries = slice[0].entries.start..slice[slice.len() - 1].entries.end;
            pending += entries.len();
            if pending > Groups::IDEAL {
                groups.close()?;
                pending = entries.len();
            }
            match slice[0].content {
                _ if entries.len() <= Groups::IDEAL => groups.push(entries)?,
                _ if axis > 0 => self.group_along(slice, axis - 1, groups)?,
                Content::Crowded(finer) => self.finer[finer as usize].groups(groups)?,
                _ => groups.add(entries)?,
            }
        }
        groups.close()
    }

    pub(super) fn candidates(&self, window: &Window, image: Image, runs: &mut Runs) -> Result {
        let reached = window.bounds.widened(self.extent);
        let bins = [reached.low, reached.high].map(|corner| self.spacing.bin(corner));
        let [low, high] = bins.map(|bin| self.spacing.region(bin));
        if (0..3).any(|a| high[a] < self.keys[0][a] || low[a] > self.keys[1][a]) {
            return Ok(());
        }
        // Skipping from one occupied region to the next, empty space costs nothing.
        let mut rest = skip_to(&self.regions, low);
        while let Some(region) = rest.first().filter(|region| region.key[2] <= high[2]) {
            let [x, y, z] = region.key;
            rest = if y < low[1] {
                skip_to(rest, [low[0], low[1], z])
            } else if y > high[1] || (y == high[1] && x > high[0]) {
                if z == high[2] { &[] } else { skip_to(rest, [low[0], low[1], z + 1]) }
            } else if x < low[0] {
                skip_to(rest, [low[0], y, z])
            } else if x > high[0] {
                skip_to(rest, [low[0], y + 1, z])
            } else {
                match region.content {
                    Content::Sparse => runs.push(region.entries.clone(), image)?,
                    Content::Bins(table) => self.bins_of(region, table, &bins, image, runs)?,
                    Content::Crowded(finer) => {
                        self.finer[finer as usize].candidates(window, image, runs)?
                    }
                }
                &rest[1..]
            };
        }
        Ok(())
    }

    /// Proposes the bins of one region that lie between two corner `bins`.
    fn bins_of(
        &self,
        region: &Occupied,
        table: u32,
        bins: &[Key; 2],
        image: Image,
        runs: &mut Runs,
    ) -> Result {
        let first = zip(region.key, self.spacing.bits, |key, bits| key << bits);
        let last = zip(first, self.spacing.bits, |first, bits| first + (1 << bits) - 1);
        let (low, high) = (zip(bins[0], first, i64::max), zip(bins[1], last, i64::min));
        let starts = &self.tables[table as usize];
        for z in low[2]..high[2] + 1 {
            for y in low[1]..high[1] + 1 {
                let start = starts[self.spacing.place([low[0], y, z])];
                let end = starts[self.spacing.place([high[0], y, z]) + 1];
                runs.push(region.entries.start + start..region.entries.start + end, image)?;
            }
        }
        Ok(())
    }

    pub(super) fn bytes(&self) -> usize {
        let finer = self.finer.bytes() + self.finer.iter().map(Self::bytes).sum::<usize>();
        self.regions.bytes() + self.tables.bytes() + finer
    }

    pub(super) fn depth(&self) -> usize {
        1 + self.finer.iter().map(Self::depth).max().unwrap_or(0)
    }
}

/// The regions from `key` on. It gallops, since the next one wanted is usually near.
fn skip_to(regions: &[Occupied], [x, y, z]: Key) -> &[Occupied] {
    let before = |region: &Occupied| (region.key[2], region.key[1], region.key[0]) < (z, y, x);
    let mut end = 8;
    while regions.get(end).is_some_and(before) {
        end *= 4;
    }
    &regions[regions[..end.min(regions.len())].partition_point(before)..]
}
