//! A planned search on a GPU, which decides the pairs itself. The checks, the plan and the budget
//! are those of every other search.

use super::convert::matrix;
use super::job::{Job, Queries, Rules};
use super::search::Run;
use super::{Device, Workspace, layout};
use crate::error::{Result, refuse};
use crate::geometry::{Pairing, Size, greater, lesser};
use crate::host::memory::{Bytes, try_collect};
use crate::input::Flags;
use crate::kernel::{ExactTest, Side};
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
        // Supplying the pages of a large result is all the work that the host has.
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

        let mut run = Run::new(self, &job(plan, nearest, stays)?, space)?;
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

fn job<'a>(plan: &'a Plan, nearest: Option<&'a Nearest>, stays: bool) -> Result<Job<'a>> {
    let exact = &plan.exact;
    // Bounded nearest neighbours pass the caller's test, beside the plan's.
    let bound = nearest.and_then(|nearest| nearest.bound);
    let (test, rows) = bound.unwrap_or((exact.test, exact.rows));
    let Side { shapes, ids, counting_from, horizon, horizons, .. } = rows;
    let every_image = plan.flags.contains(Flags::EVERY_IMAGE);
    let excludes_one_image =
        every_image && exact.rules.is_some_and(|rules| rules.excluded.entries() > 0);
    Ok(Job {
        plan: layout::Plan {
            test: test.into(),
            largest: exact.members.largest.into(),
            rounding: plan.periodic.rounding,
            nearest_within: plan.periodic.nearest_within.unwrap_or(f64::INFINITY),
            greatest_horizon: plan.horizons[1],
            member_horizon: plan.member_horizon,
            longest_distance: plan.longest_distance(),
            k: nearest.map_or(0, |nearest| nearest.k as u32),
            first_row: plan.rows.start as u32,
            row_count: plan.rows.len() as u32,
            images_wanted: plan.periodic.images_wanted.min(u32::MAX as usize) as u32,
            picks_images: plan.picks_images() || (plan.periodic.many_images && excludes_one_image),
            every_image,
            bounded: bound.is_some(),
            sorted: plan.flags.contains(Flags::SORTED),
        },
        flags: plan.flags,
        stored: plan.view.stored,
        ids: plan.view.ids,
        queries: (test.pairing == Pairing::Query).then_some(Queries { shapes, ids, counting_from }),
        horizon,
        horizons: horizons.unwrap_or_default(),
        rules: rules_of(exact)?,
        stays,
    })
}

fn rules_of<'a>(exact: &ExactTest<'a>) -> Result<Rules<'a>> {
    let mut all = Rules::default();
    (all.numbers.factor, all.numbers.shape_core) = (exact.test.factor, 1.0);
    let Some(rules) = exact.rules else { return Ok(all) };
    (all.first_partner, all.partners) = rules.excluded.arrays();
    let numbers = &mut all.numbers;
    numbers.factor = rules.factor;
    if let Some(horizon_shape) = rules.horizon_shape {
        (numbers.has_shape, numbers.is_box) = (true, horizon_shape.is_box);
        numbers.semi_axes = horizon_shape.semi_axes.into();
        numbers.directions = matrix(horizon_shape.directions);
        numbers.shape_core = horizon_shape.inner() * rules.factor / exact.test.factor;
    }
    if let Some(types) = rules.types {
        (numbers.first_type, numbers.type_count) = (types.first, types.count as u32);
        (all.types, all.type_horizons) = (types.of, types.horizons);
        all.type_cores = try_collect((0..types.count).map(|own| {
            let horizons = || types.row(own).iter().copied();
            let least = horizons().fold(f64::INFINITY, lesser);
            if least > 0.0 { least / horizons().fold(0.0, greater) } else { 0.0 }
        }))?;
    }
    Ok(all)
}
