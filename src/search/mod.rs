//! Runs a search: checks it, asks the engine, has the kernel decide, and fills the list.
//!
//! Many rows go through the vector kernel in groups (`batch`). A few rows among many objects are
//! not worth its snapshot, and go to the judge one by one (`single`). Both give the same order.

mod batch;
mod estimate;
mod nearest;
mod periodicity;
mod plan;
mod single;

use plan::Plan;

use crate::engine::{self, Scene, Structure};
use crate::error::{Result, refuse};
use crate::host::Pool;
use crate::host::memory::{TryGrow, try_collect};
use crate::input::{Call, Engine, Objects, Options, Role, Search, Simd};
use crate::kernel::{Judge, Side};
use crate::list::{Batch, Layout, List, Scratch, Table, Worker};
use crate::store::{Ids, Shapes};

/// What a search needs of an index.
pub(crate) struct Searcher<'a> {
    pub options: &'a Options,
    pub simd: Simd,
    pub pool: &'a Pool,
    pub scene: Scene<'a>,
    pub ids: &'a Ids,
    pub engine: Engine,
    pub structure: &'a dyn Structure,
}

impl Searcher<'_> {
    pub(crate) fn family_search(&self, search: &Search, list: &mut List) -> Result {
        let test = search.pair_test(Call::Family, self.scene.dimension)?;
        let objects = Side {
            ranks: self.ids.ranks()?,
            horizon: search.horizon,
            horizons: search.horizons,
            ..self.members()
        };
        let judge = Judge { test, cell: self.scene.cell, rows: objects, members: objects };
        let mut plan = Plan::for_search(self, judge, search)?;

        // A member with a long horizon of its own must be found from afar. Unless horizons are
        // alike, that takes a structure in which each object is as large as its horizon makes it.
        let [least, greatest] = plan.horizons;
        let mut padded;
        if test.horizon(least, greatest) > 1.5 * test.horizon(least, least) {
            let extra =
                |slot| test.horizon(least, objects.horizon(slot)) - test.horizon(least, least);
            let padding = try_collect((0..self.scene.len() as u32).map(extra))?;
            padded = engine::create(self.engine, self.options)?;
            padded.build(&Scene { padding: Some(&padding), ..self.scene }, self.pool)?;
            (plan.structure, plan.member_horizon) = (&*padded, least);
        }
        let Scratch { batch, workers, .. } = &mut list.scratch;
        self.list_pairs(&plan, &mut list.table, batch, workers)
    }

    pub(crate) fn query_range(
        &self,
        queries: &Objects,
        search: &Search,
        list: &mut List,
    ) -> Result {
        let test = search.pair_test(Call::Range, self.scene.dimension)?;
        let Scratch { queries: shapes, query_ids, batch, workers } = &mut list.scratch;
        let rows = self.load_queries(queries, search, shapes, query_ids)?;
        let judge = Judge { test, cell: self.scene.cell, rows, members: self.members() };
        self.list_pairs(&Plan::for_search(self, judge, search)?, &mut list.table, batch, workers)
    }

    fn members(&self) -> Side<'_> {
        Side {
            counting_from: self.ids.counting_from(),
            ..Side::new(self.scene.shapes, self.ids.by_slot())
        }
    }

    fn load_queries<'a>(
        &self,
        queries: &Objects<'a>,
        search: &Search<'a>,
        shapes: &'a mut Shapes,
        numbers: &'a mut Vec<i32>,
    ) -> Result<Side<'a>> {
        let extremes =
            queries.check(Role::Queries, self.scene.dimension, self.scene.cell, self.pool)?;
        shapes.clear();
        shapes.make_room(queries.count, &extremes)?;
        shapes.write_from(0, queries, &extremes, self.pool);
        let (first, count) = (self.options.first_id, queries.count);
        let ids = match queries.ids {
            Some(ids) => ids,
            None if first as usize + count > i32::MAX as usize + 1 => refuse!(
                LimitExceeded,
                "queries: {count} automatic ids from {first} would pass the limit of {}",
                i32::MAX
            ),
            None => {
                numbers.clear();
                numbers.try_extend((0..count as i32).map(|place| first + place))?;
                numbers
            }
        };
        Ok(Side {
            counting_from: queries.ids.is_none().then_some(first),
            horizon: search.horizon,
            horizons: search.horizons,
            ..Side::new(shapes, ids)
        })
    }

    fn list_pairs(
        &self,
        plan: &Plan,
        table: &mut Table,
        batch: &mut Batch,
        workers: &mut Vec<Worker>,
    ) -> Result {
        workers.try_resize_with(workers.len().max(1), Worker::default)?;
        let layout =
            Layout { flags: plan.flags, dimension: self.scene.dimension, rows: plan.rows.len() };
        let budget = table.begin(layout, self.options.memory_limit);
        let least = plan.least_entries(&mut workers[0].runs[0])?;
        if least > 0.0 && !budget.allows(least as u64) {
            return Err(budget.refusal("at least", least));
        }
        match plan.steps_one_by_one(&mut workers[0].runs[0])? {
            Some(steps) => single::list(plan, &self.team(steps, workers)?, &budget, table, workers),
            None => batch::list(self, plan, &budget, table, batch, workers),
        }
    }

    /// A team for `steps`, with a worker for each of its threads.
    fn team(&self, steps: usize, workers: &mut Vec<Worker>) -> Result<crate::host::Team> {
        let team = self.pool.team(steps);
        workers.try_resize_with(workers.len().max(team.size()), Worker::default)?;
        Ok(team)
    }
}
