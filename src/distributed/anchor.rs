//! Keeps the ghosts of a search with a skin while no other object can have come within the horizon.

use super::Share;
use super::reach::Rule;
use super::request::Request;
use crate::error::Result;
use crate::geometry::{Cell, Vec3, dot, sub};
use crate::host::memory::try_collect;
use crate::input::{Extremes, Flags, Search};

/// How things stood when the ghosts were picked.
pub(super) struct Anchor {
    settings: (Rule, f64, Flags),
    cell: Cell,
    extremes: Extremes,
    positions: Vec<Vec3>,
    /// The radii, the half widths and the horizons.
    lengths: [Vec<f64>; 3],
}

fn lengths<'a>(share: &'a Share, search: &Search<'a>) -> [&'a [f64]; 3] {
    let [_, radii, half_widths] = share.held.columns(0..share.owned);
    [radii, half_widths, search.horizons].map(Option::unwrap_or_default)
}

impl Anchor {
    pub(super) fn new(
        share: &Share,
        search: &Search,
        request: &Request,
        extremes: &Extremes,
    ) -> Result<Self> {
        let [radii, half_widths, horizons] =
            lengths(share, search).map(|values| try_collect(values.iter().copied()));
        Ok(Self {
            settings: (request.rule, request.horizon, search.flags),
            cell: share.cell.clone(),
            extremes: *extremes,
            positions: try_collect((0..share.owned).map(|i| share.held.position(i)))?,
            lengths: [radii?, half_widths?, horizons?],
        })
    }

    /// If this holds on all ranks, no pair has come closer by more than the skin. Ghosts are picked
    /// for all images at once, so a move by whole periods is none.
    pub(super) fn holds(
        &self,
        share: &Share,
        search: &Search,
        request: &Request,
        extremes: &Extremes,
    ) -> bool {
        let cell = &self.cell;
        let leeway =
            request.leeway - 8.0 * cell.slop(self.extremes.max(extremes).farthest, [2.0; 3]);
        let has_stayed = |(i, &then): (usize, &Vec3)| {
            let now = share.held.position(i);
            let moved = cell.separation(then, now, cell.shift_to_nearest(sub(now, then)));
            dot(moved, moved) < leeway * leeway
        };
        self.settings == (request.rule, request.horizon, search.flags)
            && *cell == share.cell
            && leeway > 0.0
            && self.lengths == lengths(share, search)
            && self.positions.iter().enumerate().all(has_stayed)
    }
}
