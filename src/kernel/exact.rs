//! The exact pair test: in `f64`, on the objects as the caller gave them. It defines every answer.
//! Faster code may settle only the pairs that it provably cannot get wrong, and asks here about the
//! rest.

use super::{Placed, Rules, Side};
use crate::geometry::{Bounds, Cell, Combine, Image, Images, PairTest, Size, Vec3, dot, sub};
use crate::input::Types;
use crate::list::Hit;
use crate::store::Partner;

/// The object of a row, with all that the test needs of it.
pub(crate) struct RowObject<'a> {
    pub placed: Placed,
    size: Size,
    horizon: f64,
    /// Whether neither it nor any member has a size.
    among_points: bool,
    /// The greatest square that passes, if all its pairs pass or fail by their length alone.
    pub greatest_square: Option<f64>,
    /// With types, its horizon with each.
    type_horizons: &'a [f64],
    excluded: &'a [Partner],
}

#[derive(Clone, Copy)]
pub(crate) struct ExactTest<'a> {
    pub test: PairTest,
    pub rules: Option<&'a Rules<'a>>,
    pub cell: &'a Cell,
    /// How many periods of the reduced cell a member can be from its row. The plan sets it.
    pub periods: Vec3,
    pub rows: Side<'a>,
    pub members: Side<'a>,
}

impl<'a> ExactTest<'a> {
    #[inline(always)]
    pub(crate) fn row_object(&self, slot: u32) -> RowObject<'a> {
        let (size, horizon) = (self.rows.shapes.size(slot), self.rows.horizon(slot));
        let among_points = size.max(&self.members.largest) == Size::default();
        let is_plain = among_points && self.rules.is_none() && self.test.combine == Combine::Own;
        let of_type = |types: Types<'a>| types.row(types.at(self.rows.ordinals.ordinal(slot)));
        RowObject {
            placed: self.rows.placed(slot, [0; 3], self.cell),
            greatest_square: is_plain
                .then(|| self.test.greatest_square(horizon * self.test.factor)),
            type_horizons: self.rules.and_then(|rules| rules.types).map_or(&[], of_type),
            excluded: self.rules.map_or(&[], |rules| rules.excluded.of(slot)),
            size,
            horizon,
            among_points,
        }
    }

    #[inline(always)]
    pub(crate) fn member(&self, slot: u32, image: Image) -> Placed {
        self.members.placed(slot, image, self.cell)
    }

    /// The entry for a candidate, and whether it belongs in the row.
    #[inline(always)]
    pub(crate) fn decide(&self, row: &RowObject, slot: u32, image: Image) -> (Hit, bool) {
        let hit = row.placed.to(&self.member(slot, image), self.cell);
        let passes = self.passes(row, slot, &hit);
        (hit, passes & self.test.pairing.allows(row.placed.id, hit.id, hit.shift))
    }

    /// Whether an entry is within the horizon and not excluded, whichever row it belongs in.
    #[inline(always)]
    pub(crate) fn passes(&self, row: &RowObject, slot: u32, hit: &Hit) -> bool {
        if let Some(greatest) = row.greatest_square {
            return dot(hit.vector, hit.vector) <= greatest;
        }
        let is_within = self.is_within(row, slot, hit.vector);
        let Ok(at) = row.excluded.binary_search_by_key(&hit.id, |partner| partner.id()) else {
            return is_within;
        };
        is_within
            && self.rules.is_some_and(|rules| rules.every_image)
            && !self.is_minimum_image(row, slot, hit, row.excluded[at].is_lower())
    }

    #[inline(always)]
    fn is_within(&self, row: &RowObject, slot: u32, vector: Vec3) -> bool {
        let given = match self.rules.and_then(|rules| rules.types.as_ref()) {
            Some(types) => row.type_horizons[types.at(self.members.ordinals.ordinal(slot))],
            None => self.test.combine.of(row.horizon, self.members.horizon(slot)),
        };
        let horizon = given * self.rules.map_or(self.test.factor, |rules| rules.factor);
        let is_within = match self.rules.and_then(|rules| rules.horizon_shape.as_ref()) {
            Some(shape) => shape.holds(vector, horizon, self.test.strict),
            None if row.among_points => self.test.passes_as_points(vector, horizon),
            None => self.test.passes(vector, horizon, &row.size, &self.members.shapes.size(slot)),
        };
        (given >= 0.0) & is_within
    }

    /// Whether `hit`, which is within the horizon, is the image that `NEAREST_IMAGE` would keep.
    #[inline(never)]
    fn is_minimum_image(
        &self,
        row: &RowObject,
        slot: u32,
        hit: &Hit,
        member_is_lower: bool,
    ) -> bool {
        let (cell, from, to) = (self.cell, row.placed.position, self.members.shapes.position(slot));
        let is_better = |other: Hit| {
            other.image_order(member_is_lower) < hit.image_order(member_is_lower)
                && self.is_within(row, slot, other.vector)
        };
        // Nearly every other image loses to this one, which spares it the loop.
        let shift = cell.shift_to_nearest(sub(to, from));
        let rounded = Hit { id: hit.id, shift, vector: cell.separation(from, to, shift) };
        if hit.id == row.placed.id || is_better(rounded) {
            return false;
        }
        let images = Images::within(cell, &Bounds::point(cell.wrap(from)), self.periods);
        let loses = |image| is_better(row.placed.to(&self.member(slot, image), cell));
        images.try_for_each(|image| if loses(image) { Err(()) } else { Ok(()) }).is_ok()
    }
}
