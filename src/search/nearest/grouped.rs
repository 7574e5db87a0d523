//! The nearest neighbours of a group of queries, through the vector kernel.
//!
//! A few of the queries measure the radius that holds `k` objects. One range search, a little
//! wider, then serves most of the others; the rest try again with a radius of their own.

use std::ops::Range;

use super::seek::Seeker;
use crate::error::Result;
use crate::geometry::{Size, lesser};
use crate::host::memory::TryGrow;
use crate::kernel::{ExactTest, Filter, Side};
use crate::list::Writer;
use crate::search::batch::Batch;
use crate::search::workspace::Worker;

/// No more rows than this are sought one by one.
pub(super) const FEW: usize = 16;

const ROUNDS: usize = 4;
const PROBES: usize = 5;

impl Seeker<'_> {
    pub(super) fn list_group(
        &self,
        batch: &Batch,
        group: &[Range<u32>],
        worker: &mut Worker,
        writer: &Writer,
    ) -> Result {
        worker.buffer.clear();
        batch.select_rows(group, &mut worker.rows)?;
        for _ in 0..ROUNDS {
            match self.common_radius(worker)? {
                Some(radius) => self.list_within(radius, batch, worker, writer)?,
                None => break,
            }
        }
        let mut previous = None;
        for place in 0..worker.rows.len() {
            let number = worker.rows[place].number as usize;
            let slot = self.plan.slot(number);
            // Among coincident objects every answer looks at them all, so a repeat is worth noticing.
            let query =
                Some((self.plan.exact.rows.shapes.position(slot), self.longest_radius(slot)));
            if std::mem::replace(&mut previous, query) != query {
                self.seek(number, worker)?;
            }
            self.add_row(number, &mut worker.ranking, &mut worker.buffer)?;
            worker.buffer.send_if_full(writer)?;
        }
        worker.buffer.send(writer)
    }

    /// A radius that suits most of the worker's rows, if a search for all of them is worthwhile.
    fn common_radius(&self, worker: &mut Worker) -> Result<Option<f64>> {
        let rows = worker.rows.len();
        if rows <= FEW {
            return Ok(None);
        }
        let mut radii = [0.0; PROBES];
        for (probe, radius) in radii.iter_mut().enumerate() {
            self.seek(worker.rows[(2 * probe + 1) * rows / (2 * PROBES)].number as usize, worker)?;
            if worker.ranking.hits.len() > 16 * self.many() {
                return Ok(None);
            }
            *radius = worker.radius;
        }
        radii.sort_unstable_by(f64::total_cmp);
        // Room for two and a half standard deviations of a random cloud's count.
        let k = self.k as f64;
        let widening =
            ((k + 2.5 * k.sqrt() + 1.0) / k).powf(1.0 / self.plan.exact.test.dimension as f64);
        let radius = lesser(radii[PROBES / 2] * widening, self.plan.longest_distance());
        Ok((!self.plan.periodic.spans_two_images(&Size::default().widened(radius)))
            .then_some(radius))
    }

    /// Lists the rows that `radius` suits, and leaves the others in the worker.
    fn list_within(
        &self,
        radius: f64,
        batch: &Batch,
        worker: &mut Worker,
        writer: &Writer,
    ) -> Result {
        let Worker { rows, runs, unsettled, kernel, labels, ranking, buffer, .. } = worker;
        let exact = &ExactTest {
            rows: Side { horizon: radius, ..self.plan.exact.rows },
            ..self.plan.exact
        };
        let filter = Filter { exact, details: true, ..batch.filter };
        unsettled.clear();
        Batch { filter, ..*batch }.decide(rows, &mut runs[0], kernel, &mut |tiles, table| {
            tiles.expand(filter.simd, labels, &mut |k: usize, labels: &[i32]| {
                let number = tiles.rows()[k].number;
                let slot = self.plan.slot(number as usize);
                let query = self.plan.placed(tiles.rows(), k);
                let is_short = labels.len() < self.k && radius < self.longest_radius(slot);
                if is_short || labels.len() > self.many() {
                    return unsettled.try_push(number);
                }
                ranking.hits.clear();
                ranking.hits.try_extend(
                    labels.iter().map(|&label| query.to(&table[label as usize], exact.cell)),
                )?;
                ranking.rank(self.k)?;
                self.add_row(number as usize, ranking, buffer)?;
                buffer.send_if_full(writer)
            })
        })?;
        unsettled.sort_unstable();
        rows.retain(|row| unsettled.binary_search(&row.number).is_ok());
        Ok(())
    }
}
