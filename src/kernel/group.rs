//! What the steps of the filter share: for the whole search, and for one group of rows.

use super::frame::Frame;
use super::gather::Sources;
use super::lanes::{Lanes, SOURCE};
use super::{ExactTest, GroupRow, Snapshot};
use crate::simd::Simd;

/// The most rows in a leaf. Fewer would have fewer candidates, but share the cost of finding them less.
pub(super) const LEAF_ROWS: usize = 40;

/// All that is the same for every group of a search.
#[derive(Clone, Copy)]
pub(crate) struct Filter<'a> {
    pub simd: Simd,
    pub exact: &'a ExactTest<'a>,
    pub rows: &'a Snapshot,
    pub row_entries: &'a [u32],
    pub members: &'a Snapshot,
    pub member_entries: &'a [u32],
    /// How far the pair test may be from real geometry; above zero.
    pub rounding: f64,
    /// Whether an object can reach an image of itself.
    pub own_images: bool,
    /// Members ascend by id; those of one id keep the order of their runs.
    pub sorted: bool,
    /// Labels are places in a table of [`Placed`] members, where otherwise they are ids.
    pub details: bool,
}

/// What all the leaves of one group share.
pub(super) struct Group<'a> {
    pub filter: &'a Filter<'a>,
    pub frame: &'a Frame,
    pub rows: &'a [GroupRow],
    pub sources: &'a Sources,
}

impl Group<'_> {
    /// The slot of one of a leaf's rows.
    #[inline(always)]
    pub(super) fn slot(&self, rows: &Lanes, row: usize) -> u32 {
        let entry = self.rows[rows.field(SOURCE)[row].to_bits() as usize].entry;
        self.filter.row_entries[entry as usize]
    }
}
