//! What follows from a search and its objects before any row is looked at.

use std::ops::Range;

use super::Searcher;
use crate::engine::{Region, Runs, Structure, Window};
use crate::error::{Result, refuse};
use crate::geometry::{Bounds, Images, OUTWARD, Pairing, Size, UNDERFLOW, add, length, lesser};
use crate::input::{Flags, Search};
use crate::kernel::{Judge, Outline};

/// The most periodic images that one row may have to visit.
const MAX_IMAGES: f64 = (1 << 24) as f64;

pub(super) struct Plan<'a> {
    pub judge: Judge<'a>,
    pub structure: &'a dyn Structure,
    pub flags: Flags,
    /// By rank.
    pub rows: Range<usize>,
    /// The least and the greatest horizon.
    pub horizons: [f64; 2],
    /// The part of any member's horizon that the structure does not know of.
    pub member_horizon: f64,
    /// How far the pair test may be from real geometry.
    pub slop: f64,
    /// No image that is wanted lies further than this along the periodic vectors.
    image_limit: f64,
    /// Whether an object can reach an image of itself.
    pub own_images: bool,
    /// Whether a row can hold two images of one object.
    pub many_images: bool,
}

impl<'a> Plan<'a> {
    pub(super) fn for_search(
        searcher: &Searcher<'a>,
        judge: Judge<'a>,
        search: &Search,
    ) -> Result<Self> {
        let total = judge.rows.ids.len();
        Self::new(
            searcher,
            judge,
            search.flags,
            search.row_range(total)?,
            search.horizon_range(total)?,
        )
    }

    pub(super) fn new(
        searcher: &Searcher<'a>,
        judge: Judge<'a>,
        flags: Flags,
        rows: Range<usize>,
        horizons: [f64; 2],
    ) -> Result<Self> {
        let mut plan = Self {
            judge,
            structure: searcher.structure,
            flags,
            rows,
            horizons,
            member_horizon: horizons[1],
            slop: UNDERFLOW,
            image_limit: f64::INFINITY,
            own_images: false,
            many_images: false,
        };
        if !judge.cell.is_open() && !plan.rows.is_empty() && !judge.members.ids.is_empty() {
            plan.count_images()?;
        }
        Ok(plan)
    }

    fn count_images(&mut self) -> Result {
        let Judge { cell, rows, members, test } = self.judge;
        let farthest = rows.shapes.extremes().max(members.shapes.extremes()).farthest;
        let horizon = test.horizon(self.horizons[1], self.horizons[1]);
        let mut reach = rows.largest.plus(&members.largest).widened(horizon);

        // Between spheres, the nearest image passes if any does, however long the horizon.
        if self.flags.contains(Flags::NEAREST_IMAGE)
            && reach.half_widths == [0.0; 3]
            && self.spans_two_images(reach.radius)
        {
            // Far along an open direction, rounding makes a few further images tie with it.
            let is_partial = cell.rank() < test.dimension;
            let across = if is_partial {
                lesser(reach.radius, length(add(farthest, farthest)))
            } else {
                0.0
            };
            let nearest = Size { radius: cell.covering_radius() * 1.001 + across * 1e-7, ..reach };
            self.image_limit = nearest.radius + 4.0 * cell.slop(farthest, &nearest);
            reach.radius = lesser(reach.radius, self.image_limit);
        }
        self.slop += cell.slop(farthest, &reach);
        let reach = reach.widened(self.slop);
        let periods = cell.fractional_extent(&reach);
        let images: f64 =
            periods[..cell.rank()].iter().map(|periods| 2.0 * periods + 2.0).product();
        if images > MAX_IMAGES || !cell.can_count(&reach) {
            refuse!(
                LimitExceeded,
                "search: horizon {horizon:?}, with the objects' sizes, spans about {images:.3e} \
                 periodic images of this cell; the limit is {MAX_IMAGES}"
            );
        }
        let radius = reach.radius + length(reach.half_widths);
        self.own_images = self.spans_two_images(radius / 2.0) && test.pairing != Pairing::Query;
        self.many_images = self.spans_two_images(radius);
        Ok(())
    }

    /// Replaces `runs` with the candidates of rows with this outline.
    #[inline]
    pub(super) fn propose(&self, rows: &Outline, runs: &mut Runs) -> Result {
        self.ask(&self.region(rows), runs)
    }

    /// As [`Self::propose`], for one point that wants only the centres within its horizon.
    pub(super) fn propose_ball(&self, point: &Outline, runs: &mut Runs) -> Result {
        let (mut region, radius) = (self.region(point), (point.horizon + self.slop) * OUTWARD);
        region.window.ball = Some((point.centres.low, radius * radius));
        self.ask(&region, runs)
    }

    #[inline]
    fn ask(&self, region: &Region, runs: &mut Runs) -> Result {
        runs.clear();
        if self.judge.members.ids.is_empty() {
            Ok(())
        } else {
            self.structure.candidates(region, runs)
        }
    }

    /// No member that is wanted lies further than this from a point.
    pub(super) fn longest_distance(&self) -> f64 {
        let is_closed = self.judge.cell.rank() == self.judge.test.dimension;
        lesser(self.horizons[1], if is_closed { self.image_limit } else { f64::INFINITY })
    }

    /// Whether two images of a point can both lie within `radius` of another.
    pub(super) fn spans_two_images(&self, radius: f64) -> bool {
        2.002 * (radius + self.slop) >= self.judge.cell.least_height()
    }

    #[inline]
    fn region(&self, rows: &Outline) -> Region<'a> {
        let Judge { cell, members, test, .. } = self.judge;
        let reach = |member| rows.size.widened(test.horizon(rows.horizon, member));
        let mut images = Images::default();
        if !cell.is_open() {
            let mut pair = reach(self.horizons[1]).plus(&members.largest);
            pair.radius = lesser(pair.radius, self.image_limit) + self.slop;
            images = Images::within(cell, &rows.centres, &pair);
        }
        let bounds = rows.centres.widened(reach(self.member_horizon).widened(self.slop).extent());
        Region { window: Window { bounds, ball: None }, images, cell }
    }

    /// The outline of the one row in `slot`.
    #[inline]
    pub(super) fn outline(&self, slot: u32) -> Outline {
        let Judge { cell, rows, .. } = self.judge;
        let centres = Bounds::point(cell.wrap(rows.shapes.position(slot)));
        Outline { centres, size: rows.shapes.size(slot), horizon: rows.horizon(slot) }
    }

    /// The slot of a row of the list.
    #[inline]
    pub(super) fn slot(&self, number: usize) -> u32 {
        self.judge.rows.ranks.slot((self.rows.start + number) as u32)
    }

    pub(super) fn row_ids(&self) -> impl ExactSizeIterator<Item = i32> {
        (0..self.rows.len()).map(|number| self.judge.rows.ids[self.slot(number) as usize])
    }

    /// Whether all but one image of each member must be dropped.
    pub(super) fn picks_images(&self) -> bool {
        self.many_images && self.flags.contains(Flags::NEAREST_IMAGE)
    }
}
