//! Estimates the entries and the work of a search from a few rows, to refuse a hopeless one early
//! and to choose between `single` and `batch`.

use super::Plan;
use super::candidates::Candidates;
use super::workspace::Snapshots;
use crate::engine::Runs;
use crate::error::Result;
use crate::geometry::{Pairing, dot, lesser};
use crate::host::memory::try_collect;
use crate::input::Types;
use crate::kernel::{ExactTest, GroupBounds, Rules};

/// The rows at which an estimate looks.
const SAMPLES: usize = 4;

impl Plan<'_> {
    fn samples(&self) -> impl Iterator<Item = u32> {
        (0..SAMPLES).map(|sample| self.slot((2 * sample + 1) * (self.rows.len() / SAMPLES) / 2))
    }

    /// A lower bound on the entries, from the periodic images. With it a horizon in the wrong unit
    /// is refused at once, before the candidates of one row have filled the memory.
    pub(crate) fn least_entries(&self) -> Result<f64> {
        if self.periodic.many_images && !self.picks_images() && !self.exact.test.within {
            return self.least_from_images().map(|entries| entries.max(0.0));
        }
        Ok(0.0)
    }

    /// The radius within which a pair with this horizon passes, whatever the shape.
    fn sure_within(&self, horizon: f64) -> f64 {
        let of_rules =
            |rules: &Rules| rules.factor * rules.horizon_shape.map_or(1.0, |s| s.inner());
        horizon * self.exact.rules.map_or(self.exact.test.factor, of_rules) - self.periodic.rounding
    }

    /// Counts each either way round.
    fn excluded_pairs(&self) -> f64 {
        self.exact.rules.map_or(0.0, |rules| rules.excluded.entries() as f64)
    }

    fn least_from_images(&self) -> Result<f64> {
        let ExactTest { cell, members, test, rules, .. } = self.exact;
        let images = |horizon: f64| {
            (0.999 * cell.least_images_within(self.sure_within(horizon)) - 1.0).max(0.0)
        };
        // Of some rows with some objects, given how many of those have rows too.
        let pairs = |rows: f64, [objects, with_rows]: [f64; 2], are_alike: bool| match (
            cell.periodic_axes() == test.dimension,
            test.pairing,
        ) {
            (true, Pairing::Half) => rows * with_rows / 2.0,
            (true, _) => rows * objects,
            (false, Pairing::Full | Pairing::Half) if are_alike => rows / 2.0,
            (false, _) => 0.0,
        };
        let Some(types) = rules.and_then(|rules| rules.types) else {
            let (rows, objects) = (self.rows.len() as f64, members.ids.len() as f64);
            let listed = pairs(rows, [objects, rows], true) - self.excluded_pairs();
            return Ok((listed * images(self.horizons[0])).floor());
        };
        let mut numbers = try_collect((0..types.count).map(|_| [0.0; 2]))?;
        for ordinal in 0..types.of.len() {
            let [objects, with_rows] = &mut numbers[types.at(ordinal as u32)];
            *objects += 1.0;
            *with_rows += f64::from(self.rows.contains(&ordinal));
        }
        let mut entries = -self.excluded_pairs() * images(self.horizons[1]);
        for a in (0..types.count).filter(|&a| numbers[a][1] > 0.0) {
            for (b, &horizon) in types.row(a).iter().enumerate() {
                entries += pairs(numbers[a][1], numbers[b], a == b) * images(horizon);
            }
        }
        Ok(entries.floor())
    }
}

impl Candidates<'_> {
    /// A lower bound on the entries, where counting them would take seconds: objects within half a
    /// horizon of one point are all each other's neighbours.
    pub(super) fn least_entries(&self, runs: &mut Runs) -> Result<f64> {
        /// A smaller crowd proves no more than counting does in a moment.
        const CROWD: usize = 1 << 14;
        let (exact, entries) = (&self.plan.exact, self.structure.entries());
        let is_whole =
            exact.test.pairing != Pairing::Query && self.plan.rows.len() == exact.members.ids.len();
        if !is_whole || self.plan.rows.len() < CROWD || self.plan.periodic.many_images {
            return Ok(0.0);
        }
        let types = exact.rules.and_then(|rules| rules.types);
        let least = |types: Types| types.horizons.iter().copied().fold(f64::INFINITY, lesser);
        let horizon = self.plan.sure_within(types.map_or(self.plan.horizons[0], least));
        let radius = 0.49 * horizon - self.plan.periodic.rounding;
        if radius < 1e-150 {
            return Ok(0.0);
        }
        let mut largest = 0;
        for slot in self.plan.samples() {
            self.propose_ball(&GroupBounds { horizon: radius, ..self.plan.bounds_of(slot) }, runs)?;
            if runs.candidates() >= CROWD {
                let centre = exact.row_object(slot).placed;
                let members = runs.iter().flat_map(|run| {
                    entries[run.entries()].iter().map(|&member| exact.member(member, run.image))
                });
                let vectors = members.map(|member| centre.to(&member, exact.cell).vector);
                largest = largest.max(vectors.filter(|&d| dot(d, d) <= radius * radius).count());
            }
        }
        let entries = largest as f64 * largest.saturating_sub(1) as f64;
        let share = if exact.test.pairing == Pairing::Half { 0.5 } else { 1.0 };
        Ok(share * entries - self.plan.excluded_pairs())
    }

    /// The work of testing each row's candidates one by one, unless a batch would be quicker.
    pub(super) fn steps_one_by_one(
        &self,
        runs: &mut Runs,
        snapshots: &mut Snapshots,
    ) -> Result<Option<usize>> {
        /// What asking the engine costs, and what a snapshot costs for each object, in candidates.
        const PER_ROW: usize = 64;
        const PER_OBJECT: usize = 4;
        /// Picking a batch's rows from so many objects costs one candidate.
        const PICKED: usize = 16;
        let (rows, ExactTest { rows: side, members, .. }) =
            (self.plan.rows.len(), &self.plan.exact);
        let objects = members.ids.len().max(side.ids.len());
        // Snapshots that later calls can use are taken once single rows have cost as much.
        let unpaid = if snapshots.is_taken {
            0
        } else {
            (PER_OBJECT * objects).saturating_sub(snapshots.steps_without)
        };
        let batch = unpaid + objects / PICKED;
        if rows <= SAMPLES {
            return Ok(Some(rows));
        } else if rows.saturating_mul(PER_ROW) > batch && !self.plan.picks_images() {
            return Ok(None);
        }
        let mut candidates = 0;
        for slot in self.plan.samples() {
            self.propose(&self.plan.bounds_of(slot), runs)?;
            candidates += runs.candidates();
        }
        let steps = rows.saturating_mul(PER_ROW + candidates / SAMPLES);
        snapshots.steps_without = snapshots.steps_without.saturating_add(steps);
        Ok((steps <= batch || self.plan.picks_images()).then_some(steps))
    }
}
