//! One layer of the cell list: the occupied regions of one bin width, and the search through them.

use std::ops::Range;

use super::partition::BinStarts;
use super::spacing::{Key, Spacing};
use crate::engine::{Groups, Runs, Window};
use crate::error::Result;
use crate::geometry::{Bounds, Image, Vec3, zip};
use crate::host::memory::TryGrow;

pub(super) struct Layer {
    pub spacing: Spacing,
    /// The least and the greatest key along each axis.
    pub keys: [Key; 2],
    /// How far any object reaches from its centre.
    pub extent: Vec3,
    /// Keys ascend, with the last axis slowest.
    pub regions: Vec<Occupied>,
    pub tables: Vec<BinStarts>,
    /// For each crowded region, a layer for each size class.
    pub finer: Vec<Vec<Layer>>,
}

pub(super) struct Occupied {
    pub key: Key,
    pub entries: Range<u32>,
    pub content: Content,
}

#[derive(Clone, Copy)]
pub(super) enum Content {
    Sparse,
    /// An index into `tables`.
    Bins(u32),
    /// An index into `finer`.
    Crowded(u32),
}

impl Layer {
    pub(super) fn groups(&self, groups: &mut Groups) -> Result {
        self.group_along(&self.regions, 2, groups)
    }

    /// Joins sparse neighbours along `axis` into groups. It joins whole planes of regions, else
    /// whole lines, else single regions, so that the bounding boxes of two groups never overlap.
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
                Content::Crowded(finer) => {
                    self.finer[finer as usize].iter().try_for_each(|layer| layer.groups(groups))?
                }
                _ => groups.add(entries)?,
            }
        }
        groups.close()
    }

    pub(super) fn candidates(&self, window: &Window, image: Image, runs: &mut Runs) -> Result {
        let mut reached = window.bounds;
        if self.extent != [0.0; 3] {
            // The window may have been rounded inward. Undo that, since widening it rounds again.
            reached = Bounds {
                low: reached.low.map(f64::next_down),
                high: reached.high.map(f64::next_up),
            }
            .widened(self.extent);
        }
        let bins = [reached.low, reached.high].map(|corner| self.spacing.bin(corner));
        let [low, high] = bins.map(|bin| self.spacing.region(bin));
        if (0..3).any(|a| high[a] < self.keys[0][a] || low[a] > self.keys[1][a]) {
            return Ok(());
        }
        // It skips from one occupied region to the next, so empty space costs nothing.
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
                let [first, last] = self.corners(region);
                match region.content {
                    _ if window.ball.is_some_and(|ball| self.spacing.misses(first, last, ball)) => {
                    }
                    Content::Sparse => runs.push(region.entries.clone(), image)?,
                    Content::Bins(table) => self.bins_of(region, table, &bins, image, runs)?,
                    Content::Crowded(finer) => self.finer[finer as usize]
                        .iter()
                        .try_for_each(|layer| layer.candidates(window, image, runs))?,
                }
                &rest[1..]
            };
        }
        Ok(())
    }

    /// The first and the last bin of a region.
    #[inline]
    fn corners(&self, region: &Occupied) -> [Key; 2] {
        let first = zip(region.key, self.spacing.bits, |key, bits| key << bits);
        [first, zip(first, self.spacing.bits, |first, bits| first + (1 << bits) - 1)]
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
        let [first, last] = self.corners(region);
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
        let finer =
            self.finer.bytes() + self.finer.iter().flatten().map(Self::bytes).sum::<usize>();
        self.regions.bytes() + self.tables.bytes() + finer
    }

    pub(super) fn depth(&self) -> usize {
        1 + self.finer.iter().flatten().map(Self::depth).max().unwrap_or(0)
    }
}

/// The regions from `key` on. The search is exponential, since that one is usually near.
fn skip_to(regions: &[Occupied], [x, y, z]: Key) -> &[Occupied] {
    let before = |region: &Occupied| (region.key[2], region.key[1], region.key[0]) < (z, y, x);
    let mut end = 8;
    while regions.get(end).is_some_and(before) {
        end *= 4;
    }
    &regions[regions[..end.min(regions.len())].partition_point(before)..]
}
