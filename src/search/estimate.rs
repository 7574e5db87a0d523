//! Quick looks at how much a search will find and cost.

use super::Plan;
use crate::engine::Runs;
use crate::error::Result;
use crate::geometry::{Pairing, dot};
use crate::kernel::{Judge, Outline};

/// The rows at which an estimate looks.
const SAMPLES: usize = 4;

impl Plan<'_> {
    fn samples(&self) -> impl Iterator<Item = u32> {
        (0..SAMPLES).map(|sample| self.slot((2 * sample + 1) * (self.rows.len() / SAMPLES) / 2))
    }

    /// A lower bound on the entries. It refuses a horizon in the wrong unit at once, where counting
    /// would take seconds, or the candidates of one periodic row would fill the memory.
    pub(super) fn least_entries(&self, runs: &mut Runs) -> Result<f64> {
        let horizon =
            self.judge.test.horizon(self.horizons[0], self.horizons[0]) - self.periodic.slop;
        let drops_pairs = self.picks_images() || self.judge.rules.is_some();
        if drops_pairs || self.judge.test.within || horizon <= 0.0 {
            Ok(0.0)
        } else if self.periodic.many_images {
            Ok(self.least_from_images(horizon))
        } else {
            self.least_from_crowds(horizon, runs)
        }
    }

    fn least_from_images(&self, horizon: f64) -> f64 {
        let Judge { cell, members, test, .. } = self.judge;
        let (rows, objects) = (self.rows.len() as f64, members.ids.len() as f64);
        let pairs = match (cell.rank() == test.dimension, test.pairing) {
            (true, Pairing::Half) => rows * rows / 2.0,
            (true, _) => rows * objects,
            (false, Pairing::Query) => 0.0,
            (false, _) => rows / 2.0,
        };
        (pairs * (0.999 * cell.least_images_within(horizon) - 1.0).max(0.0)).floor()
    }

    /// Objects within half a horizon of one point are all each other's neighbours.
    fn least_from_crowds(&self, horizon: f64, runs: &mut Runs) -> Result<f64> {
        /// A smaller crowd proves no more than counting does in a moment.
        const CROWD: usize = 1 << 14;
        let (judge, entries) = (&self.judge, self.structure.entries());
        let is_whole =
            judge.test.pairing != Pairing::Query && self.rows.len() == judge.members.ids.len();
        let radius = 0.49 * horizon - self.periodic.slop;
        if !is_whole || self.rows.len() < CROWD || radius < 1e-150 {
            return Ok(0.0);
        }
        let mut largest = 0;
        for slot in self.samples() {
            self.propose_ball(&Outline { horizon: radius, ..self.outline(slot) }, runs)?;
            if runs.candidates() >= CROWD {
                let centre = judge.subject(slot).placed;
                let members = runs.iter().flat_map(|run| {
                    entries[run.entries()].iter().map(|&member| judge.member(member, run.image))
                });
                let vectors = members.map(|member| centre.to(&member, judge.cell).vector);
                largest = largest.max(vectors.filter(|&d| dot(d, d) <= radius * radius).count());
            }
        }
        let entries = largest as f64 * largest.saturating_sub(1) as f64;
        Ok(if judge.test.pairing == Pairing::Half { entries / 2.0 } else { entries })
    }

    /// The work of judging each row's candidates one by one, unless a batch would be quicker.
    pub(super) fn steps_one_by_one(&self, runs: &mut Runs) -> Result<Option<usize>> {
        /// What asking the engine costs, and what a batch costs for each object, in candidates.
        const PER_ROW: usize = 64;
        const PER_OBJECT: usize = 4;
        let (rows, batch) = (self.rows.len(), PER_OBJECT * self.judge.members.ids.len());
        let batch = batch.max(PER_OBJECT * self.judge.rows.ids.len());
        if rows <= SAMPLES {
            return Ok(Some(0));
        } else if rows.saturating_mul(PER_ROW) > batch && !self.picks_images() {
            return Ok(None);
        }
        let mut candidates = 0;
        for slot in self.samples() {
            self.propose(&self.outline(slot), runs)?;
            candidates += runs.candidates();
        }
        let steps = rows.saturating_mul(PER_ROW + candidates / SAMPLES);
        Ok((steps <= batch || self.picks_images()).then_some(steps))
    }
}
