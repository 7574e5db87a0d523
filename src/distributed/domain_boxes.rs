//! A few hundred small boxes that together hold a rank's objects. They follow a domain of any shape
//! far more closely than one bounding box does, so fewer ghosts are sent.
//!
//! A coarse grid is fitted to a sample of the objects. Each object goes into one bin, and each
//! bin's box is the bounding box of its objects.

use super::objects::LocalObjects;
use super::reach::BoundingBox;
use crate::error::Result;
use crate::geometry::{Cell, OUTWARD, ROUNDER, Vec3, add, greater, lesser, nearest_whole, sub};
use crate::host::memory::{TryGrow, try_collect};
use crate::host::{Lock, Pool};

const MAX_BOXES: usize = 512;
const OBJECTS_PER_BOX: usize = 16;
const SAMPLES: usize = 256;

/// The first `count` objects of `objects`, and their horizons.
#[derive(Clone, Copy)]
pub(super) struct Items<'a> {
    pub objects: &'a LocalObjects,
    pub count: usize,
    pub horizon: f64,
    pub horizons: Option<&'a [f64]>,
}

impl Items<'_> {
    #[inline(always)]
    fn horizon(&self, i: usize) -> f64 {
        self.horizons.map_or(self.horizon, |horizons| horizons[i])
    }
}

/// A grid over most of the items. The outermost bins take in the rest.
struct Grid<'a> {
    cell: &'a Cell,
    /// Items are taken in their image nearest to this, so a domain may cross a periodic boundary.
    middle: Vec3,
    low: Vec3,
    bins_per_unit: Vec3,
    bins: [usize; 3],
    /// The number of the last bin along each axis.
    last: Vec3,
}

impl<'a> Grid<'a> {
    fn new(cell: &'a Cell, items: &Items) -> Self {
        let [mut middle, mut low, mut spans, mut bins_per_unit] = [[0.0; 3]; 4];
        let (count, mut bins) = (items.count.min(SAMPLES), [1; 3]);
        for m in (0..3).filter(|_| count > 0) {
            let mut sample = [0.0; SAMPLES];
            let sample = &mut sample[..count];
            for (k, value) in sample.iter_mut().enumerate() {
                // Steps of the golden ratio never line up with the rows of a lattice.
                let i = ((k as f64 * 0.618_033_988_749_895).fract() * items.count as f64) as usize;
                *value = cell.fractional(items.objects.position(i))[m];
            }
            if m < cell.periodic_axes() {
                middle[m] = opposite_the_widest_gap(sample);
                sample.iter_mut().for_each(|f| *f -= nearest_whole(*f - middle[m]) as f64);
            }
            sample.sort_unstable_by(f64::total_cmp);
            low[m] = sample[count / 64];
            spans[m] = sample[count - 1 - count / 64] - low[m];
        }
        let axes = spans.iter().filter(|&&span| span > 0.0).count();
        let boxes = (items.count / OBJECTS_PER_BOX).clamp(1, MAX_BOXES);
        for m in (0..3).filter(|&m| spans[m] > 0.0) {
            bins[m] = ((boxes as f64).powf(1.0 / axes as f64) + 1e-6) as usize;
            bins_per_unit[m] = bins[m] as f64 / spans[m];
        }
        Self { cell, middle, low, bins_per_unit, bins, last: bins.map(|bins| (bins - 1) as f64) }
    }

    /// The box of an item that has no size.
    #[inline(always)]
    fn point(&self, mut at: Vec3, horizon: f64) -> BoundingBox {
        if !self.cell.is_open() {
            at = self.cell.fractional(at);
            let periods = |m: usize| (at[m] - self.middle[m] + ROUNDER) - ROUNDER;
            let periods = |m: usize| if m < self.cell.periodic_axes() { periods(m) } else { 0.0 };
            at = sub(at, [periods(0), periods(1), periods(2)]);
        }
        BoundingBox { low: at, high: at, horizon }
    }

    /// The box of any item.
    #[inline(always)]
    fn bounding_box(&self, items: &Items, i: usize) -> BoundingBox {
        let point = self.point(items.objects.position(i), items.horizon(i));
        if items.objects.sizes() == [false; 2] {
            return point;
        }
        let extent = self.cell.fractional_extent(&items.objects.size(i)).map(|e| e * OUTWARD);
        BoundingBox { low: sub(point.low, extent), high: add(point.high, extent), ..point }
    }

    #[inline(always)]
    fn bin(&self, item: &BoundingBox) -> usize {
        let along = |m: usize| {
            let bin = (item.low[m] - self.low[m]) * self.bins_per_unit[m] - 0.5;
            usize::from((lesser(greater(bin, 0.0), self.last[m]) + ROUNDER).to_bits() as u16)
        };
        (along(0) * self.bins[1] + along(1)) * self.bins[2] + along(2)
    }

    /// Puts items into bins. Writes each item's bin to `box_numbers`, and returns the bins' boxes.
    #[inline(never)]
    fn sort(
        &self,
        items: impl Iterator<Item = BoundingBox>,
        box_numbers: &mut [u16],
    ) -> [BoundingBox; MAX_BOXES] {
        let mut boxes = [BoundingBox::EMPTY; MAX_BOXES];
        // Items that follow each other often share a bin, whose box then stays in registers.
        let (mut open, mut bounds) = (0, BoundingBox::EMPTY);
        for (number, item) in box_numbers.iter_mut().zip(items) {
            let bin = self.bin(&item);
            if bin != open {
                boxes[open] = bounds;
                (open, bounds) = (bin, boxes[bin]);
            }
            (bounds, *number) = (bounds.union(&item), bin as u16);
        }
        boxes[open] = bounds;
        boxes
    }
}

/// The point of the unit circle that lies opposite the widest gap between `periods`.
fn opposite_the_widest_gap(periods: &mut [f64]) -> f64 {
    periods.iter_mut().for_each(|period| *period -= period.floor());
    periods.sort_unstable_by(f64::total_cmp);
    let around = [periods[periods.len() - 1] - 1.0, periods[0]];
    let gaps = periods.windows(2).map(|pair| [pair[0], pair[1]]);
    let widest = gaps.fold(around, |a, b| if b[1] - b[0] > a[1] - a[0] { b } else { a });
    0.5 * (widest[0] + widest[1]) + 0.5
}

pub(super) struct DomainBoxes<'a> {
    items: Items<'a>,
    grid: Grid<'a>,
    /// Some may be empty.
    pub boxes: Vec<BoundingBox>,
    /// The box of each item.
    pub box_numbers: Vec<u16>,
}

impl<'a> DomainBoxes<'a> {
    pub(super) fn new(items: Items<'a>, cell: &'a Cell, pool: &Pool) -> Result<Self> {
        let grid = Grid::new(cell, &items);
        let boxes =
            try_collect((0..grid.bins.iter().product()).map(|_: usize| BoundingBox::EMPTY))?;
        let (boxes, mut box_numbers) = (Lock::new(boxes), Vec::new());
        box_numbers.try_resize(items.count, 0)?;
        let team = pool.team(items.count);
        let piece = team.piece(items.count);
        let points = items.objects.batch(0..items.count).packed_positions();
        let points = points.filter(|_| items.objects.sizes() == [false; 2]);
        team.each(box_numbers.chunks_mut(piece).enumerate(), |(k, box_numbers)| {
            let own = match points {
                Some(points) => {
                    let each = points[k * piece..].iter().zip(k * piece..);
                    grid.sort(each.map(|(&at, i)| grid.point(at, items.horizon(i))), box_numbers)
                }
                None => grid.sort((k * piece..).map(|i| grid.bounding_box(&items, i)), box_numbers),
            };
            boxes.lock().iter_mut().zip(&own).for_each(|(all, own)| *all = all.union(own));
            Ok(())
        })?;
        Ok(Self { items, grid, boxes: boxes.into_inner(), box_numbers })
    }

    /// The box of one item.
    #[inline]
    pub(super) fn item(&self, i: usize) -> BoundingBox {
        self.grid.bounding_box(&self.items, i)
    }

    /// The boxes that hold items, with their numbers.
    pub(super) fn occupied(&self) -> impl Iterator<Item = (usize, &BoundingBox)> {
        self.boxes.iter().enumerate().filter(|(_, bounds)| !bounds.is_empty())
    }

    /// The bounding box of all items.
    pub(super) fn bounds(&self) -> BoundingBox {
        BoundingBox::around(self.boxes.iter())
    }
}
