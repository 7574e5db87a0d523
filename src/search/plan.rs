//! The plan of a search: its rows, its periodic images and its rounding bound.

use std::ops::Range;

use super::periodicity::Periodicity;
use super::{Criteria, IndexView};
use crate::error::Result;
use crate::geometry::{Bounds, Size, lesser};
use crate::input::Flags;
use crate::kernel::{ExactTest, GroupBounds, Placed};
use crate::list::{CallerBuffer, Layout, Output, RowCount, Table};

/// What a row costs, in the pool's steps.
pub(crate) const STEPS_PER_ROW: usize = 16;

#[derive(Clone)]
pub(crate) struct Plan<'a> {
    pub view: IndexView<'a>,
    pub exact: ExactTest<'a>,
    pub flags: Flags,
    /// By ordinal.
    pub rows: Range<usize>,
    /// The least and the greatest horizon.
    pub horizons: [f64; 2],
    /// The part of any member's horizon that a structure need not know of. If that is less than the
    /// greatest horizon, the structure must be built with [`Self::padding`].
    pub member_horizon: f64,
    pub periodic: Periodicity<'a>,
}

impl<'a> Plan<'a> {
    /// For a family search or a range query. It refuses a horizon that spans too many images.
    pub(crate) fn new(criteria: &'a Criteria) -> Result<Self> {
        let Criteria { view, search, horizons, .. } = *criteria;
        let mut exact = criteria.exact()?;
        let (flags, rows) = (search.flags, search.row_range(exact.rows.ids.len())?);
        let images = flags.contains(Flags::NEAREST_IMAGE).then_some(1);
        let mut plan = Self::with(view, exact, flags, rows.clone(), horizons, images);
        if plan.check_images().is_err() {
            // The bounds on sizes may stem from objects that have gone.
            for side in [&mut exact.rows, &mut exact.members] {
                side.largest = side.shapes.largest_size();
            }
            plan = Self::with(view, exact, flags, rows, horizons, images);
            plan.check_images()?;
        }
        // A member with a long horizon of its own must be found from afar. Unless horizons are
        // alike, that takes a structure in which each object is as large as its horizon makes it.
        let [least, greatest] = horizons;
        if exact.test.horizon(least, greatest) > 1.5 * exact.test.horizon(least, least) {
            plan.member_horizon = least;
        }
        Ok(plan)
    }

    /// `images` is how many of a member's nearest images can be wanted, if not all.
    pub(super) fn with(
        view: IndexView<'a>,
        mut exact: ExactTest<'a>,
        flags: Flags,
        rows: Range<usize>,
        horizons: [f64; 2],
        images: Option<usize>,
    ) -> Self {
        let ExactTest { cell, members, test, .. } = exact;
        let horizon_shape = exact.rules.and_then(|rules| rules.horizon_shape);
        let mut periodic = Periodicity::none(cell);
        let is_periodic = !cell.is_open() && !rows.is_empty() && !members.ids.is_empty();
        if is_periodic {
            let farthest = exact.rows.shapes.extremes().max(members.shapes.extremes()).farthest;
            let (reach, images) =
                (reach(&exact, horizons), images.filter(|_| horizon_shape.is_none()));
            periodic = Periodicity::new(cell, test.dimension, farthest, &reach, images);
        }
        periodic.rounding += horizon_shape.map_or(0.0, |shape| shape.underflow());
        if is_periodic {
            exact.periods = periodic.periods(&reach(&exact, horizons));
        }
        Self { view, exact, flags, rows, horizons, member_horizon: horizons[1], periodic }
    }

    fn check_images(&self) -> Result {
        if self.exact.periods == [0.0; 3] {
            return Ok(());
        }
        self.periodic.check(&reach(&self.exact, self.horizons))
    }

    /// By slot, how much larger a structure must take each object to be, if at all.
    pub(crate) fn padding(&self) -> Option<impl ExactSizeIterator<Item = f64>> {
        let (ExactTest { test, members, .. }, least) = (&self.exact, self.member_horizon);
        let extra =
            move |slot| test.horizon(least, members.horizon(slot)) - test.horizon(least, least);
        (least < self.horizons[1]).then(|| (0..members.ids.len() as u32).map(extra))
    }

    pub(crate) fn layout(&self) -> Layout {
        Layout { flags: self.flags, dimension: self.exact.test.dimension, rows: self.rows.len() }
    }

    /// Empties the table, and starts the planned rows in it.
    pub(crate) fn output<'o>(
        &self,
        table: &'o mut Table,
        buffer: Option<&'o mut dyn CallerBuffer>,
    ) -> Result<Output<'o>> {
        Output::new(table, buffer, self.layout(), self.view.options.memory_limit, self.row_ids())
    }

    pub(crate) fn row_ids(&self) -> impl ExactSizeIterator<Item = i32> {
        // In this form it compiles to a plain copy where ordinals are slots.
        let (ids, slots) = (self.exact.rows.ids, self.exact.rows.ordinals.slots());
        let each = ids[self.rows.clone()].iter().zip(self.rows.clone());
        each.map(move |(&id, ordinal)| slots.map_or(id, |slots| ids[slots[ordinal] as usize]))
    }

    /// No member that is wanted lies further than this from a point.
    pub(crate) fn longest_distance(&self) -> f64 {
        lesser(self.horizons[1], self.periodic.nearest_within.unwrap_or(f64::INFINITY))
    }

    /// The bounds of the one row in `slot`.
    #[inline]
    pub(super) fn bounds_of(&self, slot: u32) -> GroupBounds {
        let ExactTest { cell, rows, .. } = self.exact;
        let centres = Bounds::point(cell.wrap(rows.shapes.position(slot)));
        GroupBounds { centres, size: rows.shapes.size(slot), horizon: rows.horizon(slot) }
    }

    /// The slot of a row of the list.
    #[inline]
    pub(super) fn slot(&self, number: usize) -> u32 {
        self.exact.rows.ordinals.slot((self.rows.start + number) as u32)
    }

    /// The object of `rows[k]`. It also starts to fetch that of a later row.
    #[inline]
    pub(crate) fn placed(&self, rows: &[RowCount], k: usize) -> Placed {
        if let Some(later) = rows.get(k + 4) {
            self.exact.rows.prefetch(self.slot(later.number as usize));
        }
        self.exact.row_object(self.slot(rows[k].number as usize)).placed
    }

    /// Whether all but one image of each member must be dropped.
    pub(crate) fn picks_images(&self) -> bool {
        self.periodic.many_images && self.flags.contains(Flags::NEAREST_IMAGE)
    }
}

/// How far apart the centres of a pair can be.
fn reach(exact: &ExactTest, [_, greatest]: [f64; 2]) -> Size {
    exact.rows.largest.plus(&exact.members.largest).widened(exact.test.horizon(greatest, greatest))
}
