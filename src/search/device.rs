//! A planned search on a GPU, which decides the pairs itself. The checks, the plan and the budget
//! are those of every other search.

use super::nearest::Nearest;
use super::{Plan, Searcher};
use crate::engine::cuda::{self, Device, Job, Run, layout};
use crate::error::{Error, Result, refuse};
use crate::geometry::{Pairing, Size, greater, lesser};
use crate::host::memory::{Bytes, try_collect};
use crate::input::{Flags, Objects, Search};
use crate::kernel::{Judge, Side};
use crate::list::{Batch, Budget, Entries, OnDevice, Output, Queries, Source};
use crate::store::Shapes;

impl Searcher<'_> {
    /// As `Holdings::load_queries`, but those that are on the device stay there.
    pub(super) fn load_queries<'q>(
        &self,
        queries: &Objects<'q>,
        search: &Search<'q>,
        store: &'q mut Queries,
        batch: &mut Batch,
    ) -> Result<Side<'q>> {
        let holdings = &self.holdings;
        let Some(device) = self.device.filter(|_| queries.on_device) else {
            return holdings.load_queries(queries, search, store);
        };
        let extremes =
            device.stage_queries(queries, holdings.scene, holdings.pool, &mut batch.device)?;
        store.shapes = Shapes::away(queries.count, extremes);
        holdings.name_queries(queries, search, store)
    }

    pub(super) fn list_on_device(
        &self,
        device: &Device,
        plan: &Plan,
        nearest: Option<&Nearest>,
        budget: &Budget,
        output: &mut Output,
        batch: &mut Batch,
    ) -> Result {
        let (rows, memory_limit) = (plan.rows.len(), self.holdings.options.memory_limit);
        // The host's free memory does not limit a list that stays on the device.
        let limits = Limits {
            budget,
            uses_budget: !plan.on_device || memory_limit > 0,
            memory: device.memory(),
        };
        let least = match nearest {
            None => plan.least_entries(None)?,
            Some(nearest) if nearest.bound.is_none() => rows as f64 * nearest.k as f64,
            Some(_) => 0.0,
        };
        limits.check(Entries::AtLeast(least.max(0.0)))?;

        let mut run = Run::new(device, &self.job(plan, nearest)?, &mut batch.device)?;
        let counted = run.count(limits.most_entries())?;
        if counted.longest_radius != 0 {
            plan.periodic
                .check(&Size::default().widened(f64::from_bits(counted.longest_radius)))?;
        }
        if counted.longest_row != 0 {
            refuse!(
                LimitExceeded,
                "a row has {} members; the limit is {}",
                counted.longest_row,
                i32::MAX
            );
        } else if (counted.rows as usize) < rows {
            return Err(
                limits.beyond_the_device(Entries::InRows(counted.entries, counted.rows as usize))
            );
        }
        let entries = counted.entries;
        limits.check(Entries::Exactly(entries))?;
        if plan.on_device {
            output.leave_on_device(OnDevice { rows, entries, arrays: run.fill(entries as usize)? });
            return Ok(());
        }
        // Supplying the pages of a large result is all the work that the host has.
        let team = self.holdings.pool.team(entries as usize / 64);
        output.receive(budget, plan.row_ids(), &team, &mut run)
    }

    fn job<'j>(&'j self, plan: &'j Plan, nearest: Option<&'j Nearest>) -> Result<Job<'j>> {
        let judge = &plan.judge;
        // Bounded nearest neighbours pass the caller's test, beside the plan's.
        let bound = nearest.and_then(|nearest| nearest.bound);
        let (test, rows) = bound.unwrap_or((judge.test, judge.rows));
        let Side { shapes, ids, counting_from, horizon, horizons, .. } = rows;
        let every_image = plan.flags.contains(Flags::EVERY_IMAGE);
        let excludes_one_image =
            every_image && judge.rules.is_some_and(|rules| rules.excluded.entries() > 0);
        Ok(Job {
            plan: layout::Plan {
                test: test.into(),
                largest: judge.members.largest.into(),
                slop: plan.periodic.slop,
                nearest_within: plan.periodic.nearest_within.unwrap_or(f64::INFINITY),
                greatest_horizon: plan.horizons[1],
                member_horizon: plan.member_horizon,
                longest_distance: plan.longest_distance(),
                k: nearest.map_or(0, |nearest| nearest.k as u32),
                first_row: plan.rows.start as u32,
                row_count: plan.rows.len() as u32,
                images_wanted: plan.periodic.images_wanted.min(u32::MAX as usize) as u32,
                picks_images: plan.picks_images()
                    || (plan.periodic.many_images && excludes_one_image),
                every_image,
                bounded: bound.is_some(),
                sorted: plan.flags.contains(Flags::SORTED),
            },
            flags: plan.flags,
            scene: self.holdings.scene,
            ids: self.holdings.ids,
            queries: (test.pairing == Pairing::Query).then_some(cuda::Queries {
                shapes,
                ids,
                counting_from,
            }),
            horizon,
            horizons: horizons.unwrap_or_default(),
            rules: rules_of(judge)?,
            stays: plan.on_device,
        })
    }
}

fn rules_of<'a>(judge: &Judge<'a>) -> Result<cuda::Rules<'a>> {
    let mut all = cuda::Rules::default();
    (all.numbers.factor, all.numbers.stencil_core) = (judge.test.factor, 1.0);
    let Some(rules) = judge.rules else { return Ok(all) };
    (all.first_partner, all.partners) = rules.excluded.arrays();
    let numbers = &mut all.numbers;
    numbers.factor = rules.factor;
    if let Some(stencil) = rules.stencil {
        (numbers.has_stencil, numbers.is_box) = (true, stencil.is_box);
        numbers.semi_axes = stencil.semi_axes.into();
        numbers.directions = cuda::matrix(stencil.directions);
        numbers.stencil_core = stencil.inner() * rules.factor / judge.test.factor;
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

/// What a result must fit.
struct Limits<'a> {
    budget: &'a Budget,
    uses_budget: bool,
    /// All that the device has.
    memory: u64,
}

impl Limits<'_> {
    fn most_entries(&self) -> u64 {
        self.memory.checked_div(self.budget.layout.bytes_per_entry()).unwrap_or(u64::MAX)
    }

    fn check(&self, entries: Entries) -> Result {
        if self.uses_budget {
            self.budget.check(entries)?;
        }
        if entries.least() as u64 > self.most_entries() {
            return Err(self.beyond_the_device(entries));
        }
        Ok(())
    }

    fn beyond_the_device(&self, entries: Entries) -> Error {
        let memory = Bytes(self.memory as f64);
        self.budget.too_large(entries, format_args!("the device has {memory}"))
    }
}

impl Source for Run<'_> {
    fn counts(&mut self, counts: &mut [i32]) -> Result {
        self.read_counts(counts)
    }

    fn entries(&mut self, whole: [&mut [i32]; 2], real: [&mut [f64]; 2]) -> Result {
        self.fill(whole[0].len())?;
        self.read_entries(whole, real)
    }
}
