//! The nearest neighbours of each query, as range searches whose radius is found on the way.
//!
//! Any radius that holds `k` objects gives the same answer, so guesses affect the time alone, and
//! an engine needs nothing beyond its candidates.

mod grouped;
mod heaps;
mod seek;

use super::batch::STEPS_PER_ROW;
use super::{Plan, Searcher};
use crate::error::{Result, refuse};
use crate::geometry::{OUTWARD, PairTest, Size, UNDERFLOW, add, length, lesser};
use crate::input::{Call, Flags, Objects, Search};
use crate::kernel::{Judge, Side};
use crate::list::{Layout, List, Output, Production, Scratch};

/// The square of a longer distance could overflow.
const LONGEST_RADIUS: f64 = 1e153;

pub(super) struct Nearest<'a> {
    /// For plain searches on centres, out to the longest radius that any query can need.
    plan: Plan<'a>,
    /// A guess may not pass this radius, since one that is too long would be refused.
    affordable: f64,
    /// The members wanted for each query; no more than it can have.
    pub k: usize,
    /// With `BOUNDED`: the caller's test, and the queries with their horizons.
    pub bound: Option<(PairTest, Side<'a>)>,
}

impl Searcher<'_> {
    pub(crate) fn query_nearest(
        &self,
        queries: &Objects,
        k: usize,
        search: &Search,
        list: &mut List,
    ) -> Result {
        if !self.list_nearest(queries, k, search, list, true)? {
            self.thinned(k, |thinned| thinned.list_nearest(queries, k, search, list, false))?;
        }
        Ok(())
    }

    /// With `shuns_heaps`, it lists nothing and returns false if heaps would make it slow.
    fn list_nearest(
        &self,
        queries: &Objects,
        k: usize,
        search: &Search,
        list: &mut List,
        shuns_heaps: bool,
    ) -> Result<bool> {
        let test = search.pair_test(Call::Nearest, self.holdings.scene.dimension)?;
        if k == 0 {
            refuse!(InvalidArgument, "k is 0; it must be at least 1");
        } else if queries.radii.is_some() || queries.half_widths.is_some() {
            refuse!(
                InvalidArgument,
                "queries: radii and half_widths must be NULL; nearest neighbours go by centres"
            );
        }
        let Scratch { queries: store, batch, workers } = &mut list.scratch;
        let queries = self.load_queries(queries, search, store, batch)?;
        let members = Side { largest: Size::default(), ..self.holdings.members() };
        let bound = search.flags.contains(Flags::BOUNDED).then_some((test, queries));

        let apart = add(queries.shapes.extremes().farthest, members.shapes.extremes().farthest);
        let (cell, objects) = (self.holdings.scene.cell, members.ids.len());
        let every_image = search.flags.contains(Flags::EVERY_IMAGE) && !cell.is_open();
        let images = if every_image { k } else { 1 };
        let mut radius = length(apart) * OUTWARD + UNDERFLOW;
        if every_image && objects > 0 {
            radius += 1.001 * cell.radius_holding(k);
        }
        if bound.is_some() {
            radius = lesser(radius, test.horizon(search.horizon_range(queries.ids.len())?[1], 0.0));
        }
        if radius > LONGEST_RADIUS {
            refuse!(
                LimitExceeded,
                "k is {k}, and so many periodic images reach past the limit of {LONGEST_RADIUS:e}"
            );
        }
        let judge = Judge {
            test: PairTest { factor: 1.0, strict: false, ..test },
            rules: None,
            cell,
            periods: [0.0; 3],
            rows: Side { horizon: radius, horizons: None, ..queries },
            members,
        };
        let rows = search.row_range(queries.ids.len())?;
        let plan = Plan::new(self, judge, search.flags, rows, [radius; 2], Some(images));
        let plan = Plan { on_device: search.on_device, ..plan };
        let affordable = plan.periodic.affordable(plan.longest_distance());
        let each = if every_image { cell.most_images_within(plan.judge.periods) } else { 1.0 };
        let k = k.min(objects.saturating_mul(each as usize));
        let nearest = Nearest { plan, affordable, k, bound };

        let (plan, rows) = (&nearest.plan, nearest.plan.rows.len());
        let layout = Layout { flags: search.flags, dimension: self.holdings.scene.dimension, rows };
        let budget = list.table.begin(layout, self.holdings.options.memory_limit);
        if let Some(device) = self.device {
            let mut output = Output::new(&mut list.table, 0, None);
            self.list_on_device(device, plan, Some(&nearest), &budget, &mut output, batch)?;
            return Ok(true);
        }
        let team = self.holdings.team(rows.saturating_mul(STEPS_PER_ROW * 4), workers)?;
        if shuns_heaps && nearest.k > 0 && nearest.meets_heaps(&mut workers[0])? {
            return Ok(false);
        }
        let production = match bound {
            None => Production::Uniform(nearest.k as u32),
            Some(_) => Production::AnyOrder,
        };
        // A query by itself costs about as much as putting this many objects into snapshots.
        const OBJECTS_PER_QUERY: usize = 64;
        let objects = objects + queries.ids.len();
        if nearest.k > 0 && rows > grouped::FEW && rows.saturating_mul(OBJECTS_PER_QUERY) > objects
        {
            let (filter, groups) = super::batch::prepare(self, plan, &team, batch)?;
            list.table.fill(&budget, plan.row_ids(), production, &team, &mut |writer| {
                team.each_with(workers, groups.iter(), |worker, group| {
                    nearest.list_group(&filter, group, worker, writer)
                })
            })?;
            return Ok(true);
        }
        list.table.fill(&budget, plan.row_ids(), production, &team, &mut |writer| {
            super::single::each_piece(plan, &team, workers, writer, |mut rows, worker| {
                rows.try_for_each(|number| {
                    nearest.seek(number, worker)?;
                    nearest.post(number, &mut worker.ranking, &mut worker.outbox)?;
                    worker.outbox.send_if_full(writer)
                })
            })
        })?;
        Ok(true)
    }
}
