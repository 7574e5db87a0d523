//! Asks an engine for the candidates of some rows.

use super::Plan;
use crate::engine::{Region, Runs, Structure, Window};
use crate::error::{Result, refuse};
use crate::geometry::{Images, OUTWARD, Vec3};
use crate::kernel::{ExactTest, GroupBounds};

/// The most candidates of a row, or of a group of rows. The vector kernel can number no more.
const MAX_CANDIDATES: usize = 1 << 30;

#[derive(Clone, Copy)]
pub(super) struct Candidates<'a> {
    pub plan: &'a Plan<'a>,
    pub structure: &'a dyn Structure,
}

impl<'a> Candidates<'a> {
    /// Replaces `runs` with the candidates of rows with these bounds.
    #[inline]
    pub(super) fn propose(&self, rows: &GroupBounds, runs: &mut Runs) -> Result {
        self.ask(rows, None, runs)
    }

    /// As [`Self::propose`], for one point that wants only the centres within its horizon.
    pub(super) fn propose_ball(&self, point: &GroupBounds, runs: &mut Runs) -> Result {
        let radius = (point.horizon + self.plan.periodic.rounding) * OUTWARD;
        self.ask(point, Some((point.centres.low, radius * radius)), runs)
    }

    #[inline]
    fn ask(&self, rows: &GroupBounds, ball: Option<(Vec3, f64)>, runs: &mut Runs) -> Result {
        runs.clear();
        if self.plan.exact.members.ids.is_empty() {
            return Ok(());
        }
        let mut region = self.region(rows)?;
        region.window.ball = ball;
        if self.plan.periodic.many_images
            && region.images.count() * self.plan.exact.members.ids.len() as f64
                > MAX_CANDIDATES as f64
        {
            self.check_candidates(&region, runs)?;
        }
        self.structure.candidates(&region, runs)
    }

    /// Counts them an image at a time, since even the runs of too many could fill the memory.
    #[cold]
    fn check_candidates(&self, region: &Region, runs: &mut Runs) -> Result {
        let mut total = 0;
        region.images.try_for_each(|image| {
            let images = Images { low: image, high: image };
            self.structure.candidates(&Region { images, ..*region }, runs)?;
            total += runs.candidates();
            runs.clear();
            if total > MAX_CANDIDATES {
                refuse!(
                    LimitExceeded,
                    "search: the horizon gives one row more candidates than the limit of \
                     {MAX_CANDIDATES}"
                );
            }
            Ok(())
        })
    }

    #[inline]
    fn region(&self, rows: &GroupBounds) -> Result<Region<'a>> {
        let ExactTest { cell, members, test, .. } = self.plan.exact;
        let reach = |member| rows.size.widened(test.horizon(rows.horizon, member));
        let mut images = Images::default();
        if !cell.is_open() {
            let pair = reach(self.plan.horizons[1]).plus(&members.largest);
            if self.plan.periodic.nearest_within.is_some() {
                // A search for nearest neighbours learns its reach only now.
                self.plan.periodic.check(&pair)?;
            }
            let periods = self.plan.periodic.periods(&pair);
            images = Images::within(cell, &rows.centres, periods);
        }
        let extent = reach(self.plan.member_horizon).widened(self.plan.periodic.rounding).extent();
        Ok(Region {
            window: Window { bounds: rows.centres.widened(extent), ball: None },
            images,
            cell,
        })
    }
}
