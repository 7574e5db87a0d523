//! Results.

mod budget;
mod buffer;
mod claim;
mod edit;
mod kept;
mod outbox;
mod output;
mod scratch;
mod selection;
mod table;
mod terms;
mod writer;

pub(crate) use budget::{Budget, Entries, Layout};
pub(crate) use kept::{Kept, KeptRow, KeptState};
pub(crate) use outbox::Outbox;
pub(crate) use output::{Lender, Output};
pub(crate) use scratch::{Batch, Queries, Scratch, Worker};
pub(crate) use selection::Selection;
pub(crate) use table::{OnDevice, Production, Source, Table};
pub(crate) use terms::{Horizons, Terms};
pub(crate) use writer::{Pass, Writer};

use crate::input::{Call, Flags};
use crate::store::Stamp;

/// The result of a search: one row of members for each object or query.
///
/// Passing a list to another search reuses its memory, which is much of the speed. After a failed
/// search it is as it was, or empty.
#[derive(Default)]
pub struct List {
    pub(crate) table: Table,
    pub(crate) scratch: Scratch,
    pub(crate) kept: Kept,
    /// `None` until a search has filled it.
    pub(crate) origin: Option<Origin>,
    /// Meaningful while the origin is a family search.
    pub(crate) terms: Terms,
}

/// The latest search that filled or kept a list.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    /// Of the index at that time.
    pub stamp: Stamp,
    pub call: Call,
    pub rebuilt: bool,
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
        self.table.used_threads.load(std::sync::atomic::Ordering::Relaxed)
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

impl std::fmt::Debug for List {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut list = f.debug_struct("List");
        list.field("rows", &self.rows()).field("entries", &self.entries()).finish_non_exhaustive()
    }
}
