//! Where a search puts its members: in the list, or straight into memory of the caller's.

use super::{Budget, Layout, OnDevice, Production, Source, Table, Writer};
use crate::error::Result;
use crate::host::Team;

/// Owns memory for the members of rows that lie in order without gaps.
pub(crate) trait Lender {
    /// The bytes that it has before it is asked.
    fn bytes_held(&self) -> u64;

    /// Memory for as many members as the counts add up to, or `None` if it wants none.
    fn lend(&mut self, counts: &[i32]) -> Result<Option<&mut [i32]>>;
}

pub(crate) struct Output<'a, 'l> {
    table: &'a mut Table,
    memory_limit: u64,
    lender: Option<&'l mut dyn Lender>,
}

impl<'a, 'l> Output<'a, 'l> {
    pub(crate) fn new(
        table: &'a mut Table,
        memory_limit: u64,
        lender: Option<&'l mut dyn Lender>,
    ) -> Self {
        Self { table, memory_limit, lender }
    }

    pub(crate) fn is_lent(&self) -> bool {
        self.lender.is_some()
    }

    /// As [`Table::begin`].
    pub(crate) fn begin(&mut self, layout: Layout) -> Budget {
        let own = self.table.begin(layout, self.memory_limit);
        let lent =
            |lender: &&mut dyn Lender| Budget::new(layout, self.memory_limit, lender.bytes_held());
        self.lender.as_ref().map_or(own, lent)
    }

    /// As [`Table::receive`].
    pub(crate) fn receive(
        &mut self,
        budget: &Budget,
        ids: impl ExactSizeIterator<Item = i32>,
        team: &Team,
        source: &mut dyn Source,
    ) -> Result {
        self.table.receive(budget, ids, self.lender.as_deref_mut(), team, source)
    }

    pub(crate) fn leave_on_device(&mut self, result: OnDevice) {
        self.table.on_device = Some(result);
    }

    /// As [`Table::fill`].
    pub(crate) fn fill(
        &mut self,
        budget: &Budget,
        ids: impl ExactSizeIterator<Item = i32>,
        production: Production,
        team: &Team,
        produce: &mut dyn FnMut(&Writer) -> Result,
    ) -> Result {
        match &mut self.lender {
            Some(lender) => self.table.fill_lent(budget, ids, *lender, team, produce),
            None => self.table.fill(budget, ids, production, team, produce),
        }
    }
}
