//! Runs a planned search on a GPU: count the entries, check that they fit, write them, and copy
//! them to the host unless they are to stay. The checks, plan and budget are those of every other
//! search.

use super::search::Run;
use super::{Device, Workspace, layout};
use crate::error::{Result, refuse};
use crate::geometry::Size;
use crate::host::memory::Bytes;
use crate::list::{Budget, Entries, Output};
use crate::search::{Nearest, Plan};

/// A result that has stayed on the device. Its arrays belong to the list's workspace.
#[derive(Clone, Copy)]
pub(crate) struct DeviceList {
    pub rows: usize,
    pub entries: u64,
    pub arrays: layout::Table,
}

impl Device {
    /// Lists the planned rows, or with `nearest` their nearest neighbours, in the host's memory.
    pub(crate) fn list(
        &self,
        plan: &Plan,
        nearest: Option<&Nearest>,
        output: &mut Output,
        space: &mut Workspace,
    ) -> Result {
        let (mut run, entries) = self.count(plan, nearest, output.budget(), false, space)?;
        run.read_counts(output.counts())?;
        // The host's only work is to fault in the pages of a large result.
        if let Some(arrays) = output.arrays(&plan.view.pool.team(entries as usize / 64))? {
            run.fill(entries as usize)?;
            run.read_entries(arrays)?;
        }
        Ok(())
    }

    /// As [`Self::list`], but the result stays on the device.
    pub(crate) fn list_on_device(
        &self,
        plan: &Plan,
        nearest: Option<&Nearest>,
        space: &mut Workspace,
    ) -> Result<DeviceList> {
        // The host's free memory does not limit it.
        let limit = Some(plan.view.options.memory_limit).filter(|&limit| limit > 0);
        let budget = Budget::new(plan.layout(), limit.unwrap_or(u64::MAX), 0);
        let (mut run, entries) = self.count(plan, nearest, &budget, true, space)?;
        Ok(DeviceList { rows: plan.rows.len(), entries, arrays: run.fill(entries as usize)? })
    }

    /// Counts the entries, and refuses a result that does not fit the budget or the device.
    fn count<'a>(
        &'a self,
        plan: &Plan,
        nearest: Option<&Nearest>,
        budget: &Budget,
        stays: bool,
        space: &'a mut Workspace,
    ) -> Result<(Run<'a>, u64)> {
        let (rows, memory) = (plan.rows.len(), self.memory());
        let most = memory.checked_div(budget.layout.bytes_per_entry()).unwrap_or(u64::MAX);
        let too_large = |entries| {
            Err(budget.too_large(entries, format_args!("the device has {}", Bytes(memory as f64))))
        };
        let check = |entries: Entries| {
            budget.check(entries)?;
            if entries.least() as u64 > most { too_large(entries) } else { Ok(()) }
        };
        check(Entries::AtLeast(match nearest {
            None => plan.least_entries()?,
            Some(nearest) if nearest.bound.is_none() => rows as f64 * nearest.k as f64,
            Some(_) => 0.0,
        }))?;

        let mut run = Run::new(self, plan, nearest, stays, space)?;
        let counted = run.count(most)?;
        if counted.longest_radius != 0 {
            plan.periodic
                .check(&Size::default().widened(f64::from_bits(counted.longest_radius)))?;
        }
        if counted.longest_row != 0 {
            let longest = counted.longest_row;
            refuse!(LimitExceeded, "a row has {longest} members; the limit is {}", i32::MAX);
        } else if (counted.rows as usize) < rows {
            too_large(Entries::InRows(counted.entries, counted.rows as usize))?;
        }
        check(Entries::Exactly(counted.entries)).map(|()| (run, counted.entries))
    }
}
