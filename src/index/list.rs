//! The list handle: a result, what it remembers of its search, and the memory of the next.

use std::ops::Range;

use super::backend::Workspace;
use crate::error::{Result, refuse};
use crate::gpu::DeviceList;
use crate::input::{Call, Flags, SavedSearch};
use crate::list::Table;
use crate::search::Queries;
use crate::store::Stamp;
use crate::verlet::VerletList;

/// The result of a search: one row of members for each object or query.
///
/// Passing a list to another search reuses its memory, which is much of the speed. After a failed
/// search it is as it was, or empty.
#[derive(Default)]
pub struct List {
    pub(crate) table: Table,
    /// A result that has stayed on a GPU. The table then has no rows.
    pub(crate) on_device: Option<DeviceList>,
    /// `None` until a search has filled it.
    pub(crate) origin: Option<Origin>,
    /// That search, if it was a family search or had a skin.
    pub(crate) search: SavedSearch,
    pub(crate) verlet: VerletList,
    pub(super) queries: Queries,
    pub(super) workspace: Workspace,
}

/// The latest search that filled or kept a list.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    /// Of the index at that time.
    pub stamp: Stamp,
    pub call: Call,
    pub rebuilt: bool,
    /// No bond between points is longer. Infinite where a skin has let them drift.
    pub reach: f64,
    /// Whether the rows and members of that search have since changed places.
    pub is_transposed: bool,
}

impl List {
    /// A list with no rows.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.ids().len()
    }

    /// The sum of [`Self::count`].
    pub fn entries(&self) -> u64 {
        self.table.entries()
    }

    /// False if a skin spared the latest search. The arrays may have changed all the same.
    pub fn rebuilt(&self) -> bool {
        self.origin.is_none_or(|origin| origin.rebuilt)
    }

    /// For the library's own tests: whether worker threads wrote some of the rows.
    #[doc(hidden)]
    pub fn used_threads(&self) -> bool {
        self.table.used_threads
    }

    /// The id of each row. Objects ascend; queries keep their order.
    pub fn ids(&self) -> &[i32] {
        self.table.ids()
    }

    /// Where each row begins in [`Self::members`]. Unless the search had [`Flags::ANY_ORDER`], rows
    /// lie in order without gaps, and a last element says where the last one ends.
    pub fn first(&self) -> &[i64] {
        self.table.first()
    }

    /// The number of members in each row.
    pub fn count(&self) -> &[i32] {
        self.table.count()
    }

    /// The ids of all rows' members. Empty with [`Flags::COUNT_ONLY`].
    pub fn members(&self) -> &[i32] {
        self.table.members()
    }

    /// The members of one row. Empty with [`Flags::COUNT_ONLY`].
    ///
    /// # Panics
    /// If there is no such row, as a slice does.
    pub fn row(&self, row: usize) -> &[i32] {
        let (count, first) = (self.count()[row] as usize, self.first()[row] as usize);
        if self.table.has(Flags::COUNT_ONLY) { &[] } else { &self.members()[first..first + count] }
    }

    /// With [`Flags::SHIFTS`], one number for each axis of each member.
    pub fn shifts(&self) -> Option<&[i32]> {
        self.table.shifts()
    }

    /// With [`Flags::DISTANCES`], one number for each member.
    pub fn distances(&self) -> Option<&[f64]> {
        self.table.distances()
    }

    /// With [`Flags::VECTORS`], one number for each axis of each member.
    pub fn vectors(&self) -> Option<&[f64]> {
        self.table.vectors()
    }
}

impl List {
    pub(crate) fn clear(&mut self) {
        self.table.clear();
        self.verlet.forget();
        (self.origin, self.on_device) = (None, None);
    }

    /// After a failed search: a list that it has emptied is the result of none.
    pub(super) fn note_failure(&mut self) {
        if self.rows() == 0 {
            self.clear();
        }
    }

    /// As [`Table::remove`].
    pub(crate) fn remove(&mut self, order: &[u32], next_removed: impl Fn(Range<usize>) -> usize) {
        // A skin would take what is left for all the pairs.
        self.verlet.forget();
        self.table.remove(order, next_removed);
    }

    /// For calls that read its arrays.
    pub(crate) fn check_on_host(&self) -> Result {
        if self.on_device.is_some() {
            refuse!(
                InvalidArgument,
                "list is in a GPU's memory, but this call needs it in the host's; search without \
                 NEARKIN_ON_DEVICE"
            );
        }
        Ok(())
    }
}

impl std::fmt::Debug for List {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut list = f.debug_struct("List");
        list.field("rows", &self.rows()).field("entries", &self.entries()).finish_non_exhaustive()
    }
}
