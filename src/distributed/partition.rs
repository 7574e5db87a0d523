//! The partition of space into one domain for each rank, as a binary tree of cuts. Every rank has a
//! copy, and so can find the owner of any object without communication.

use std::ops::Range;

use crate::error::Result;
use crate::geometry::{Cell, Size, Vec3};
use crate::host::memory::TryGrow;

/// An object's centre in the cell's fractional coordinates, wrapped, and its global id.
#[derive(Clone, Copy)]
pub(super) struct Centre {
    pub at: Vec3,
    pub id: i64,
}

impl Centre {
    #[inline]
    pub(super) fn new(cell: &Cell, position: Vec3, id: i64) -> Self {
        Self { at: cell.fractional(cell.wrap(position)), id }
    }
}

/// A plane across one axis. Objects in the plane, such as a lattice's layer, are divided by id.
#[derive(Clone, Copy, Default)]
pub(super) struct Cut {
    pub axis: usize,
    pub at: f64,
    pub id: i64,
}

impl Cut {
    #[inline]
    fn is_above(&self, centre: &Centre) -> bool {
        (centre.at[self.axis], centre.id) < (self.at, self.id)
    }
}

/// The first rank of the upper half.
pub(super) fn middle(ranks: &Range<usize>) -> usize {
    ranks.start + ranks.len() / 2
}

/// The cut between the two halves of a range of ranks is stored at the range's [`middle`].
pub(super) struct Partition(pub Vec<Cut>);

impl Partition {
    /// The rank whose domain the object's bounding box overlaps most; on a tie, that of its centre.
    /// `overlaps` is working memory.
    #[inline]
    pub(super) fn owner(
        &self,
        cell: &Cell,
        centre: &Centre,
        size: &Size,
        overlaps: &mut Vec<(usize, f64)>,
    ) -> Result<usize> {
        let mut ranks = 0..self.0.len();
        while ranks.len() > 1 {
            let middle = middle(&ranks);
            let is_lower = self.0[middle].is_above(centre);
            ranks = if is_lower { ranks.start..middle } else { middle..ranks.end };
        }
        if *size == Size::default() {
            return Ok(ranks.start);
        }
        overlaps.clear();
        overlaps.try_push((ranks.start, 0.0))?;
        let extent = cell.fractional_extent(size);
        let pieces = |m: usize| pieces(centre.at[m], extent[m], m < cell.periodic_axes());
        for (x, y, z) in
            pieces(0).flat_map(|x| pieces(1).flat_map(move |y| pieces(2).map(move |z| (x, y, z))))
        {
            let spans = [x.0, y.0, z.0];
            self.add_overlaps(0..self.0.len(), spans, x.1 * y.1 * z.1, centre, overlaps)?;
        }
        let larger =
            |best: (usize, f64), &next: &(usize, f64)| if next.1 > best.1 { next } else { best };
        Ok(overlaps.iter().fold(overlaps[0], larger).0)
    }

    /// Adds a box's overlap with each domain of `ranks`. The box is `fraction` of an object.
    fn add_overlaps(
        &self,
        ranks: Range<usize>,
        spans: [[f64; 2]; 3],
        fraction: f64,
        centre: &Centre,
        overlaps: &mut Vec<(usize, f64)>,
    ) -> Result {
        if ranks.len() == 1 {
            match overlaps.iter_mut().find(|(rank, _)| *rank == ranks.start) {
                Some((_, sum)) => *sum += fraction,
                None => overlaps.try_push((ranks.start, fraction))?,
            }
            return Ok(());
        }
        let middle = middle(&ranks);
        let cut = &self.0[middle];
        let [low, high] = spans[cut.axis];
        let at = cut.at.clamp(low, high);
        let below =
            if low < high { (at - low) / (high - low) } else { cut.is_above(centre).into() };
        for (ranks, span, part) in
            [(ranks.start..middle, [low, at], below), (middle..ranks.end, [at, high], 1.0 - below)]
        {
            if part > 0.0 {
                let mut spans = spans;
                spans[cut.axis] = span;
                self.add_overlaps(ranks, spans, fraction * part, centre, overlaps)?;
            }
        }
        Ok(())
    }
}

/// Splits an interval at a periodic boundary. Each span comes with its fraction of the whole.
fn pieces(centre: f64, extent: f64, periodic: bool) -> impl Iterator<Item = ([f64; 2], f64)> {
    let (low, high) = (centre - extent, centre + extent);
    let pieces = if !periodic || extent == 0.0 || (low >= 0.0 && high <= 1.0) {
        [([low, high], 1.0), ([0.0; 2], 0.0)]
    } else if extent >= 0.5 {
        [([0.0, 1.0], 1.0), ([0.0; 2], 0.0)]
    } else {
        let (low, high) = if low < 0.0 { (low + 1.0, high) } else { (low, high - 1.0) };
        let before = ((1.0 - low) / (2.0 * extent)).clamp(0.0, 1.0);
        [([low.min(1.0), 1.0], before), ([0.0, high.max(0.0)], 1.0 - before)]
    };
    pieces.into_iter().filter(|&(_, fraction)| fraction > 0.0)
}
