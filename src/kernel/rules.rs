//! Types, exclusions and the horizon's shape.
//!
//! Engines know none of them. They search a sphere that holds every wanted
//! pair, and the judge applies these rules to what it holds.

use super::{Hit, Judge, Subject};
use crate::geometry::{Bounds, Images, Stencil, sub};
use crate::input::Types;
use crate::store::{Exclusions, Partner};

pub(crate) struct Rules<'a> {
    /// `1 ± tolerance`. With a stencil, the judge's own test has that of the sphere around it.
    pub factor: f64,
    pub stencil: Option<Stencil>,
    pub types: Option<Types<'a>>,
    pub excluded: Exclusions,
    /// Whether an excluded pair loses its minimum image alone.
    pub every_image: bool,
}

/// The rules as they bear on one row.
#[derive(Clone, Copy, Default)]
pub(crate) struct RowRules<'a> {
    /// By the member's type.
    horizons: &'a [f64],
    pub excluded: &'a [Partner],
}

impl Rules<'_> {
    #[inline(always)]
    pub(super) fn of_row(&self, judge: &Judge, slot: u32) -> RowRules<'_> {
        let own = |types: Types| types.at(judge.rows.ranks.rank(slot));
        let horizons = self.types.map_or(&[][..], |types| types.row(own(types)));
        RowRules { horizons, excluded: self.excluded.of(slot) }
    }

    /// Whether a pair's horizon may be shorter than its row's sphere.
    #[inline(always)]
    pub(super) fn shortens_horizons(&self) -> bool {
        self.types.is_some() || self.stencil.is_some()
    }

    /// Takes the place of the plain pair test.
    #[inline(always)]
    pub(super) fn allow(&self, judge: &Judge, row: &Subject, slot: u32, hit: &Hit) -> bool {
        let (is_within, partners) = (self.is_within(judge, row, slot, hit), row.rules.excluded);
        match partners.binary_search_by_key(&hit.id, |partner| partner.id()) {
            Err(_) => is_within,
            Ok(at) => {
                self.every_image
                    && is_within
                    && !self.is_minimum_image(judge, row, slot, hit, partners[at].is_lower())
            }
        }
    }

    #[inline(always)]
    fn is_within(&self, judge: &Judge, row: &Subject, slot: u32, hit: &Hit) -> bool {
        let horizon = match &self.types {
            Some(types) => row.rules.horizons[types.at(judge.members.ranks.rank(slot))],
            None => judge.test.combine.of(row.horizon, judge.members.horizon(slot)),
        };
        let (is_on, horizon) = (horizon >= 0.0, horizon * self.factor);
        let is_within = match &self.stencil {
            Some(stencil) => stencil.holds(hit.vector, horizon, judge.test.strict),
            None => judge.reaches(row, slot, hit, horizon),
        };
        is_on & is_within
    }

    /// Whether `hit`, which is within the horizon, is the image that `NEAREST_IMAGE` would keep.
    #[inline(never)]
    fn is_minimum_image(
        &self,
        judge: &Judge,
        row: &Subject,
        slot: u32,
        hit: &Hit,
        member_is_lower: bool,
    ) -> bool {
        let (cell, from, to) =
            (judge.cell, row.placed.position, judge.members.shapes.position(slot));
        let is_better = |other: Hit| {
            other.image_order(member_is_lower) < hit.image_order(member_is_lower)
                && self.is_within(judge, row, slot, &other)
        };
        // Nearly every other image loses to this one, which spares it the loop.
        let shift = cell.shift_to_nearest(sub(to, from));
        let rounded = Hit { id: hit.id, shift, vector: cell.separation(from, to, shift) };
        if hit.id == row.placed.id || is_better(rounded) {
            return false;
        }
        let images = Images::within(cell, &Bounds::point(cell.wrap(from)), judge.periods);
        let loses = |image| is_better(row.placed.to(&judge.member(slot, image), cell));
        images.try_for_each(|image| if loses(image) { Err(()) } else { Ok(()) }).is_ok()
    }
}
