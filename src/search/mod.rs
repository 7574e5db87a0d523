//! Runs a search: checks it, asks the engine, has the kernel decide, and fills the list.
//!
//! Many rows go through the vector kernel in groups (`batch`). A few rows among many objects are
//! not worth its snapshot, and go to the judge one by one (`single`). Both give the same order.
//! The families of points on a `lattice` need no engine at all.

mod batch;
mod criteria;
mod device;
mod estimate;
mod holdings;
mod lattice;
mod nearest;
mod periodicity;
mod plan;
mod single;
mod skin;
mod stream;

pub(crate) use holdings::Holdings;
pub(crate) use lattice::pattern;
pub(crate) use skin::Skinned;

use criteria::Criteria;
use plan::Plan;

use crate::engine::{self, Scene, Structure, cuda};
use crate::error::Result;
use crate::host::memory::{TryGrow, try_collect};
use crate::input::{Engine, Objects, Search, Simd};
use crate::kernel::Pattern;
use crate::list::{Batch, Entries, Layout, Lender, List, Output, Scratch, Worker};

/// What a search needs of an index.
pub(crate) struct Searcher<'a> {
    pub holdings: Holdings<'a>,
    pub simd: Simd,
    pub engine: Engine,
    pub structure: &'a dyn Structure,
    /// If there is one, it searches in the structure's place.
    pub device: Option<&'a cuda::Device>,
    /// Likewise, for the one family search that it was made for.
    pub pattern: Option<Pattern<'a>>,
}

impl Searcher<'_> {
    /// With a lender, the members go into its memory, and the list gets the counts alone.
    pub(crate) fn family_search(
        &self,
        search: &Search,
        list: &mut List,
        lender: Option<&mut dyn Lender>,
    ) -> Result {
        let Scratch { batch, workers, .. } = &mut list.scratch;
        let mut output = Output::new(&mut list.table, self.holdings.options.memory_limit, lender);
        self.plan_families(search, |plan| self.list_pairs(&plan, &mut output, batch, workers))
    }

    fn plan_families(&self, search: &Search, run: impl FnOnce(Plan) -> Result) -> Result {
        let Holdings { options, pool, scene, .. } = self.holdings;
        let criteria = Criteria::new(&self.holdings, search, None)?;
        let judge = criteria.judge(&self.holdings, search, None)?;
        let mut plan = Plan::for_search(self, judge, search, criteria.horizons)?;

        // A member with a long horizon of its own must be found from afar. Unless horizons are
        // alike, that takes a structure in which each object is as large as its horizon makes it.
        let (test, [least, greatest]) = (judge.test, plan.horizons);
        let mut padded;
        if test.horizon(least, greatest) > 1.5 * test.horizon(least, least) {
            let extra = |slot| {
                test.horizon(least, judge.members.horizon(slot)) - test.horizon(least, least)
            };
            let padding = try_collect((0..scene.len() as u32).map(extra))?;
            padded = engine::create(self.engine, options)?;
            padded.build(&Scene { padding: Some(&padding), ..scene }, pool)?;
            (plan.structure, plan.member_horizon) = (&*padded, least);
        }
        run(plan)
    }

    pub(crate) fn query_range(
        &self,
        queries: &Objects,
        search: &Search,
        list: &mut List,
    ) -> Result {
        let Scratch { queries: store, batch, workers } = &mut list.scratch;
        let queries = self.load_queries(queries, search, store, batch)?;
        let criteria = Criteria::new(&self.holdings, search, Some(&queries))?;
        let judge = criteria.judge(&self.holdings, search, Some(queries))?;
        let plan = Plan::for_search(self, judge, search, criteria.horizons)?;
        let mut output = Output::new(&mut list.table, self.holdings.options.memory_limit, None);
        self.list_pairs(&plan, &mut output, batch, workers)
    }

    fn list_pairs(
        &self,
        plan: &Plan,
        output: &mut Output,
        batch: &mut Batch,
        workers: &mut Vec<Worker>,
    ) -> Result {
        workers.try_resize_with(workers.len().max(1), Worker::default)?;
        let dimension = self.holdings.scene.dimension;
        let budget = output.begin(Layout { flags: plan.flags, dimension, rows: plan.rows.len() });
        if let Some(device) = self.device {
            return self.list_on_device(device, plan, None, &budget, output, batch);
        } else if let Some(pattern) = &self.pattern {
            return lattice::list(self, pattern, plan, &budget, output, (batch, workers));
        }
        budget
            .check(Entries::AtLeast(plan.least_entries(Some(&mut workers[0].runs[0]))?.max(0.0)))?;
        match plan.steps_one_by_one(&mut workers[0].runs[0])? {
            Some(steps) => {
                single::list(plan, &self.holdings.team(steps, workers)?, &budget, output, workers)
            }
            None => batch::list(self, plan, &budget, output, batch, workers),
        }
    }
}
