//! Results that were made on a GPU: copied into the list, or left there.

use super::super::buffer::populate;
use super::{Budget, Layout, Lender, Table};
use crate::engine::cuda::layout;
use crate::error::{Result, refuse};
use crate::host::Team;
use crate::input::Flags;

/// Has rows that are counted, and lie in order without gaps.
pub(crate) trait Source {
    fn counts(&mut self, counts: &mut [i32]) -> Result;

    /// Fills the members and shifts, and the distances and vectors. Those not wanted are empty.
    fn entries(&mut self, whole: [&mut [i32]; 2], real: [&mut [f64]; 2]) -> Result;
}

/// The arrays belong to the list's workspace.
#[derive(Clone, Copy)]
pub(crate) struct OnDevice {
    pub rows: usize,
    pub entries: u64,
    pub arrays: layout::Table,
}

impl Table {
    /// As [`Self::fill`], or with a lender as [`Self::fill_lent`].
    pub(in crate::list) fn receive(
        &mut self,
        budget: &Budget,
        ids: impl ExactSizeIterator<Item = i32>,
        lender: Option<&mut (dyn Lender + '_)>,
        team: &Team,
        source: &mut dyn Source,
    ) -> Result {
        self.name_rows(budget, ids)?;
        let (start, rows) = (self.count.as_mut_ptr().cast(), self.count.len());
        // SAFETY: an atomic has its integer's layout, and the table is borrowed mutably.
        source.counts(unsafe { std::slice::from_raw_parts_mut(start, rows) })?;
        let entries = self.lay_rows_in_order();
        if let Some(lender) = lender {
            let layout = Layout { flags: Flags::COUNT_ONLY, ..budget.layout };
            (self.layout, self.entries) = (layout, entries);
            let Some(members) = lender.lend(self.count())? else { return Ok(()) };
            populate(members, team)?;
            return source.entries([members, &mut []], [&mut [], &mut []]);
        }
        if !budget.layout.flags.contains(Flags::COUNT_ONLY) {
            self.make_room(budget, entries, team)?;
            let used = budget.layout.widths().map(|width| entries as usize * width);
            source.entries(
                [&mut self.members[..used[0]], &mut self.shifts[..used[1]]],
                [&mut self.distances[..used[2]], &mut self.vectors[..used[3]]],
            )?;
        }
        (self.layout, self.entries) = (budget.layout, entries);
        Ok(())
    }

    pub(crate) fn on_device(&self) -> Option<&OnDevice> {
        self.on_device.as_ref()
    }

    /// For calls that read a list's arrays.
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
