//! Types, exclusions and the horizon's shape.
//!
//! Engines know none of them. They search a sphere that holds every wanted
//! pair, and the judge applies these rules to what it holds.

use super::{Exclusions, Hit, Judge, Subject};
use crate::geometry::Stencil;
use crate::input::Types;

pub(crate) struct Rules<'a> {
    /// `1 ± tolerance`. With a stencil, the judge's own test has that of the sphere around it.
    pub factor: f64,
    pub stencil: Option<Stencil>,
    pub types: Option<Types<'a>>,
    pub excluded: Exclusions,
}

/// The rules as they bear on one row.
#[derive(Clone, Copy, Default)]
pub(crate) struct RowRules<'a> {
    /// By the member's type.
    horizons: &'a [f64],
    /// Ids, ascending.
    pub excluded: &'a [i32],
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
        let horizon = match &self.types {
            Some(types) => row.rules.horizons[types.at(judge.members.ranks.rank(slot))],
            None => judge.test.combine.of(row.horizon, judge.members.horizon(slot)),
        };
        let (is_on, horizon) = (horizon >= 0.0, horizon * self.factor);
        let is_within = match &self.stencil {
            Some(stencil) => stencil.holds(hit.vector, horizon, judge.test.strict),
            None => judge.reaches(row, slot, hit, horizon),
        };
        is_on & is_within & row.rules.excluded.binary_search(&hit.id).is_err()
    }
}
