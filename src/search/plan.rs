//! What follows from a search and its objects before any row is looked at.

use std::ops::Range;

use super::Searcher;
use super::periodicity::Periodicity;
use crate::engine::{Region, Runs, Structure, Window};
use crate::error::{Result, refuse};
use crate::geometry::{Bounds, Images, OUTWARD, Vec3, lesser};
use crate::input::{Flags, Search};
use crate::kernel::{Judge, Outline, Placed, RowCount, Side};

/// The most candidates of a row, or of a group of rows. The vector kernel can number no more.
const MAX_CANDIDATES: usize = 1 << 30;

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
    pub periodic: Periodicity<'a>,
    /// Whether the list is to stay in a GPU's memory.
    pub on_device: bool,
}

impl<'a> Plan<'a> {
    pub(super) fn for_search(
        searcher: &Searcher<'a>,
        judge: Judge<'a>,
        search: &Search,
        horizons: [f64; 2],
    ) -> Result<Self> {
        let rows = search.row_range(judge.rows.ids.len())?;
        let images = search.flags.contains(Flags::NEAREST_IMAGE).then_some(1);
        let new = |judge| Self::new(searcher, judge, search.flags, rows.clone(), horizons, images);
        let mut plan = new(judge);
        if plan.check_images().is_err() {
            // The bounds on sizes may stem from objects that have gone.
            let [own, members] = [judge.rows, judge.members]
                .map(|side| Side { largest: side.shapes.largest_size(), ..side });
            plan = new(Judge { rows: own, members, ..judge });
            plan.check_images()?;
        }
        Ok(Self { on_device: search.on_device, ..plan })
    }

    /// `images` is how many of a member's nearest images can be wanted, if not all.
    pub(super) fn new(
        searcher: &Searcher<'a>,
        mut judge: Judge<'a>,
        flags: Flags,
        rows: Range<usize>,
        horizons: [f64; 2],
        images: Option<usize>,
    ) -> Self {
        let Judge { cell, members, test, .. } = judge;
        let stencil = judge.rules.and_then(|rules| rules.stencil);
        let mut periodic = Periodicity::none(cell);
        let horizon = test.horizon(horizons[1], horizons[1]);
        let reach = judge.rows.largest.plus(&members.largest).widened(horizon);
        if !cell.is_open() && !rows.is_empty() && !members.ids.is_empty() {
            let farthest = judge.rows.shapes.extremes().max(members.shapes.extremes()).farthest;
            let images = images.filter(|_| stencil.is_none());
            periodic = Periodicity::new(cell, test.dimension, farthest, &reach, images);
        }
        periodic.slop += stencil.map_or(0.0, |stencil| stencil.underflow());
        judge.periods = periodic.periods(&reach);
        Self {
            judge,
            structure: searcher.structure,
            flags,
            rows,
            horizons,
            member_horizon: horizons[1],
            periodic,
            on_device: false,
        }
    }

    /// Refuses a horizon that spans too many images, before anything is searched.
    fn check_images(&self) -> Result {
        let Judge { cell, rows, members, test, .. } = self.judge;
        if !cell.is_open() && !self.rows.is_empty() && !members.ids.is_empty() {
            let horizon = test.horizon(self.horizons[1], self.horizons[1]);
            self.periodic.check(&rows.largest.plus(&members.largest).widened(horizon))?;
        }
        Ok(())
    }

    /// Replaces `runs` with the candidates of rows with this outline.
    #[inline]
    pub(super) fn propose(&self, rows: &Outline, runs: &mut Runs) -> Result {
        self.ask(rows, None, runs)
    }

    /// As [`Self::propose`], for one point that wants only the centres within its horizon.
    pub(super) fn propose_ball(&self, point: &Outline, runs: &mut Runs) -> Result {
        let radius = (point.horizon + self.periodic.slop) * OUTWARD;
        self.ask(point, Some((point.centres.low, radius * radius)), runs)
    }

    #[inline]
    fn ask(&self, rows: &Outline, ball: Option<(Vec3, f64)>, runs: &mut Runs) -> Result {
        runs.clear();
        if self.judge.members.ids.is_empty() {
            return Ok(());
        }
        let mut region = self.region(rows)?;
        region.window.ball = ball;
        if self.periodic.many_images
            && region.images.count() * self.judge.members.ids.len() as f64 > MAX_CANDIDATES as f64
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

    /// No member that is wanted lies further than this from a point.
    pub(super) fn longest_distance(&self) -> f64 {
        lesser(self.horizons[1], self.periodic.nearest_within.unwrap_or(f64::INFINITY))
    }

    #[inline]
    fn region(&self, rows: &Outline) -> Result<Region<'a>> {
        let Judge { cell, members, test, .. } = self.judge;
        let reach = |member| rows.size.widened(test.horizon(rows.horizon, member));
        let mut images = Images::default();
        if !cell.is_open() {
            let pair = reach(self.horizons[1]).plus(&members.largest);
            if self.periodic.nearest_within.is_some() {
                // A search for nearest neighbours learns its reach only now.
                self.periodic.check(&pair)?;
            }
            let periods = self.periodic.periods(&pair);
            images = Images::within(cell, &rows.centres, periods);
        }
        let extent = reach(self.member_horizon).widened(self.periodic.slop).extent();
        Ok(Region {
            window: Window { bounds: rows.centres.widened(extent), ball: None },
            images,
            cell,
        })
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

    /// The object of `rows[k]`. It also starts to fetch that of a later row.
    #[inline]
    pub(super) fn placed(&self, rows: &[RowCount], k: usize) -> Placed {
        if let Some(later) = rows.get(k + 4) {
            self.judge.rows.prefetch(self.slot(later.number as usize));
        }
        self.judge.subject(self.slot(rows[k].number as usize)).placed
    }

    pub(super) fn row_ids(&self) -> impl ExactSizeIterator<Item = i32> {
        // In this form it compiles to a plain copy where ranks are slots.
        let (ids, slots) = (self.judge.rows.ids, self.judge.rows.ranks.slots());
        let each = ids[self.rows.clone()].iter().zip(self.rows.clone());
        each.map(move |(&id, rank)| slots.map_or(id, |slots| ids[slots[rank] as usize]))
    }

    /// Whether all but one image of each member must be dropped.
    pub(super) fn picks_images(&self) -> bool {
        self.periodic.many_images && self.flags.contains(Flags::NEAREST_IMAGE)
    }
}
