//! Finds the nearest neighbours of one query.
//!
//! 1. Guess a radius, and adjust it until the engine proposes at least `k` candidates, but not many.
//! 2. Rank the candidates. If the `k`th lies within the radius, the answer is complete.
//! 3. Otherwise widen the radius to that distance, and rank again.

use super::Nearest;
use crate::engine::{Runs, Structure};
use crate::error::Result;
use crate::geometry::{OUTWARD, PairTest, UNDERFLOW, dot, greater, lesser};
use crate::host::memory::TryGrow;
use crate::input::Flags;
use crate::kernel::{GroupBounds, Ranking, Side};
use crate::list::RowBuffer;
use crate::search::Plan;
use crate::search::candidates::Candidates;
use crate::search::single::keep_nearest_images;
use crate::search::workspace::Worker;

/// How often a radius is refined by counting candidates, before their distances settle it.
const REFINEMENTS: u32 = 24;

/// A [`Nearest`], whose fields it repeats, on an engine's structure.
pub(super) struct Seeker<'a> {
    pub plan: &'a Plan<'a>,
    pub candidates: Candidates<'a>,
    pub k: usize,
    bound: &'a Option<(PairTest, Side<'a>)>,
    affordable: f64,
}

impl<'a> Seeker<'a> {
    pub(super) fn new(nearest: &'a Nearest, structure: &'a dyn Structure) -> Self {
        let Nearest { ref plan, k, ref bound, affordable } = *nearest;
        Self { plan, candidates: Candidates { plan, structure }, k, bound, affordable }
    }

    /// The radius beyond which a row needs nothing.
    pub(super) fn longest_radius(&self, slot: u32) -> f64 {
        let longest = self.plan.longest_distance();
        self.bound.map_or(longest, |(test, queries)| {
            lesser(longest, test.horizon(queries.horizon(slot), 0.0))
        })
    }

    /// More candidates than this are worth the search for a shorter radius.
    pub(super) fn many(&self) -> usize {
        16 * self.k + 256
    }

    /// Ranks a row's nearest objects, and leaves in `worker.radius` the distance that held them.
    pub(super) fn seek(&self, number: usize, worker: &mut Worker) -> Result {
        let (exact, slot) = (&self.plan.exact, self.plan.slot(number));
        let Worker { runs: [runs, ..], ranking, radius, .. } = worker;
        let (bounds, longest) = (self.plan.bounds_of(slot), self.longest_radius(slot));
        let own = exact.row_object(slot).placed;
        let entries = self.candidates.structure.entries();
        // The last query's radius is the first guess.
        let first = lesser(longest / 64.0, exact.cell.inner_radius());
        let guess = if *radius > 0.0 { 1.25 * *radius } else { first };
        let affordable = lesser(self.affordable, longest);
        *radius = self.refine(&bounds, lesser(guess, affordable), affordable, runs)?;
        loop {
            ranking.hits.clear();
            ranking.hits.make_room(runs.candidates())?;
            for run in runs.iter() {
                let members =
                    entries[run.entries()].iter().map(|&member| exact.member(member, run.image));
                ranking.hits.extend(members.map(|member| own.to(&member, exact.cell)));
            }
            let picks = !self.plan.flags.contains(Flags::EVERY_IMAGE);
            if picks && runs.iter().any(|run| run.image != runs[0].image) {
                let kept = keep_nearest_images(&mut ranking.hits, None);
                ranking.hits.truncate(kept);
            }
            ranking.rank(self.k)?;
            let last = ranking.nearest().next_back().filter(|_| ranking.hits.len() >= self.k);
            let square = last.map(|hit| dot(hit.vector, hit.vector));
            let is_complete =
                *radius >= longest || square.is_some_and(|square| square <= *radius * *radius);
            let wider = square.map_or(2.0 * *radius, f64::sqrt) * OUTWARD + UNDERFLOW;
            if is_complete {
                *radius = lesser(wider, affordable);
                return Ok(());
            }
            let wider = lesser(wider, self.longest_step(*radius));
            // Past the affordable radius comes a refusal, and the same one whatever was guessed.
            *radius = if *radius < affordable { lesser(wider, affordable) } else { longest };
            self.candidates.propose_ball(&GroupBounds { horizon: *radius, ..bounds }, runs)?;
        }
    }

    /// How far a radius may grow at once. Beyond the cell, a long step could visit images by the
    /// million that the answer does not need.
    fn longest_step(&self, radius: f64) -> f64 {
        greater(4.0 * radius, self.plan.exact.cell.inner_radius())
    }

    /// Looks for a radius with at least `k` candidates but not many, and leaves those in `runs`.
    /// Counting them costs a visit to the engine, however many they are.
    fn refine(
        &self,
        query: &GroupBounds,
        mut radius: f64,
        longest: f64,
        runs: &mut Runs,
    ) -> Result<f64> {
        let (mut too_short, mut too_long, mut stride, mut tries) = (None, None, 2.0, 0);
        loop {
            self.candidates.propose_ball(&GroupBounds { horizon: radius, ..*query }, runs)?;
            let candidates = runs.candidates();
            tries += 1;
            if candidates < self.k && radius < longest {
                too_short = Some(radius);
            } else if candidates > self.many() && tries < REFINEMENTS && radius > UNDERFLOW {
                too_long = Some(radius);
            } else {
                return Ok(radius);
            }
            radius = match (too_short, too_long) {
                (Some(_), Some(long)) if tries + 1 >= REFINEMENTS => long,
                (Some(short), Some(long)) => greater(short, UNDERFLOW).sqrt() * long.sqrt(),
                (Some(short), None) => {
                    greater(lesser(short * stride, self.longest_step(short)), UNDERFLOW)
                }
                (None, _) => radius / stride,
            };
            radius = lesser(radius, longest);
            // Steps that grow cross any range of scales in a few tries.
            stride = lesser(stride * stride, 1e30);
        }
    }

    /// Adds a row whose hits have been ranked.
    pub(super) fn add_row(
        &self,
        number: usize,
        ranking: &mut Ranking,
        buffer: &mut RowBuffer,
    ) -> Result {
        let mut count = ranking.nearest().len();
        if let Some((test, queries)) = self.bound {
            let horizon = test.horizon(queries.horizon(self.plan.slot(number)), 0.0);
            count = ranking
                .nearest()
                .take_while(|hit| test.passes_as_points(hit.vector, horizon))
                .count();
        }
        let row = buffer.add(number, ranking.nearest().take(count).copied())?;
        if self.plan.flags.contains(Flags::SORTED) {
            row.sort_unstable_by_key(|hit| (hit.id, hit.shift));
        }
        Ok(())
    }
}
