//! Fills a table, in as few passes over the rows as its layout allows.
//!
//! Nothing is written until it is known to fit.
//!
//! - Rows that may lie in any order, or that arrive in order, stream into the memory that the table
//!   has. If that runs out, the rest are only counted; the table grows once, and they stream again.
//!   So a list's first search takes two passes, and later ones take one.
//! - Other rows are counted in one pass, unless their counts are known, and placed in a second.

use super::table::Store;
use super::writer::Progress;
use super::{Arrays, Budget, Entries, Layout, Pass, Table, Writer};
use crate::error::Result;
use crate::host::memory::TryGrow;
use crate::host::{Team, populate};
use crate::input::Flags;

/// Memory of the caller's own for the members, which then lie in order without gaps.
pub(crate) trait CallerBuffer {
    /// The bytes that it has before it is asked.
    fn bytes_held(&self) -> u64;

    /// Memory for as many members as the counts add up to, or `None` if it wants none.
    fn provide(&mut self, counts: &[i32]) -> Result<Option<&mut [i32]>>;
}

/// The order in which rows will be written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Arrival {
    Scattered,
    /// Each thread writes rows that follow each other.
    Ascending,
}

pub(crate) struct Output<'a> {
    table: &'a mut Table,
    /// With one, the members go there, and the table gets the counts alone.
    buffer: Option<&'a mut dyn CallerBuffer>,
    budget: Budget,
    progress: Progress,
    /// The pass that is under way.
    pass: Option<Pass>,
    is_counted: bool,
    entries: u64,
}

impl<'a> Output<'a> {
    /// Empties the table, and starts a result with a row for each of `ids`.
    pub(crate) fn new(
        table: &'a mut Table,
        buffer: Option<&'a mut dyn CallerBuffer>,
        layout: Layout,
        memory_limit: u64,
        ids: impl ExactSizeIterator<Item = i32>,
    ) -> Result<Self> {
        table.clear();
        let held = buffer.as_ref().map_or(table.store.bytes() as u64, |buffer| buffer.bytes_held());
        let budget = Budget::new(layout, memory_limit, held);
        budget.check(Entries::AtLeast(0.0))?;
        table.ids.clear();
        table.ids.try_extend(ids)?;
        table.count.try_resize(layout.rows, 0)?;
        table.first.try_resize(layout.rows + 1, 0)?;
        let progress = Progress::default();
        Ok(Self { table, buffer, budget, progress, pass: None, is_counted: false, entries: 0 })
    }

    pub(crate) fn budget(&self) -> &Budget {
        &self.budget
    }

    pub(crate) fn has_caller_buffer(&self) -> bool {
        self.buffer.is_some()
    }

    /// The count of each row, for a caller that knows them. That spares a pass.
    pub(crate) fn counts(&mut self) -> &mut [i32] {
        self.is_counted = true;
        &mut self.table.count
    }

    /// Ends the pass that is under way, and starts the next if one is needed. In each, the caller
    /// must write every row exactly once.
    pub(crate) fn next_pass(
        &mut self,
        arrival: Arrival,
        team: &Team,
    ) -> Result<Option<Writer<'_>>> {
        let (layout, last) = (self.budget.layout, self.pass.take());
        let Table { first, count, store, .. } = &mut *self.table;
        if let Some(last) = last {
            self.entries =
                self.progress.finish(last, store.capacity(&layout), (first, count), team)?;
            first[layout.rows] = self.entries as i64;
        }
        let is_in_order = arrival == Arrival::Ascending && team.size() == 1;
        let streams = (is_in_order || layout.flags.contains(Flags::ANY_ORDER))
            && self.buffer.is_none()
            && !layout.flags.contains(Flags::COUNT_ONLY);
        let pass = match last {
            None if self.is_counted => Pass::Place,
            None if streams => Pass::Stream,
            None => Pass::Count,
            Some(Pass::Count) => Pass::Place,
            Some(Pass::Stream) if store.make_room(&self.budget, self.entries, team)? => {
                Pass::Stream
            }
            Some(Pass::Stream | Pass::Place) => return Ok(None),
        };
        self.pass = Some(pass);
        let arrays = if pass == Pass::Place {
            self.entries = lay_rows_in_order(first, count);
            let buffer = self.buffer.as_deref_mut();
            let Some(arrays) = memory(store, buffer, &self.budget, count, self.entries, team)?
            else {
                return Ok(None);
            };
            arrays
        } else {
            store.arrays(&layout, store.capacity(&layout))
        };
        Ok(Some(Writer::new(pass, &self.budget, &self.progress, (first, count), arrays)))
    }

    /// In place of passes, once [`Self::counts`] are set: lays the rows in order, and gives the
    /// memory of all their entries, if any are wanted.
    pub(crate) fn arrays(&mut self, team: &Team) -> Result<Option<Arrays<'_>>> {
        let Table { first, count, store, .. } = &mut *self.table;
        self.entries = lay_rows_in_order(first, count);
        memory(store, self.buffer.as_deref_mut(), &self.budget, count, self.entries, team)
    }

    /// Makes what has been written the table's result.
    pub(crate) fn finish(self) {
        let mut layout = self.budget.layout;
        if self.buffer.is_some() {
            layout.flags = Flags::COUNT_ONLY;
        }
        (self.table.layout, self.table.entries) = (layout, self.entries);
        self.table.used_threads = self.progress.used_threads.into_inner();
    }
}

/// Returns the entries of all rows.
fn lay_rows_in_order(first: &mut [i64], count: &[i32]) -> u64 {
    let mut end = 0;
    first[0] = 0;
    for (first, &count) in first[1..].iter_mut().zip(count) {
        end += i64::from(count);
        *first = end;
    }
    end as u64
}

/// The memory for counted rows, if their entries are wanted.
fn memory<'m>(
    store: &'m mut Store,
    buffer: Option<&'m mut (dyn CallerBuffer + '_)>,
    budget: &Budget,
    counts: &[i32],
    entries: u64,
    team: &Team,
) -> Result<Option<Arrays<'m>>> {
    if let Some(buffer) = buffer {
        budget.check(Entries::Exactly(entries))?;
        let Some(members) = buffer.provide(counts)? else { return Ok(None) };
        populate(members, team)?;
        return Ok(Some(Arrays { members, ..Arrays::default() }));
    } else if budget.layout.flags.contains(Flags::COUNT_ONLY) {
        return Ok(None);
    }
    store.make_room(budget, entries, team)?;
    Ok(Some(store.arrays(&budget.layout, entries)))
}
