//! The pair test in `f64`, on the objects as the caller gave them.

use super::rules::{RowRules, Rules};
use crate::geometry::{Cell, Combine, Image, PairTest, Shift, Size, Vec3, dot, zip};
use crate::host::memory::prefetch;
use crate::store::{Ranks, Shapes};

/// The rows or the members of a search, by slot.
#[derive(Clone, Copy)]
pub(crate) struct Side<'a> {
    pub shapes: &'a Shapes,
    /// Bounds the sizes. Zero makes the objects count as points, whatever their sizes.
    pub largest: Size,
    pub ids: &'a [i32],
    /// `ids[0]`, if they count up from it. That spares a cache miss for each object.
    pub counting_from: Option<i32>,
    pub ranks: Ranks<'a>,
    pub horizon: f64,
    /// By rank, in place of `horizon`.
    pub horizons: Option<&'a [f64]>,
}

impl<'a> Side<'a> {
    /// Objects whose ranks are their slots, and whose horizon is zero.
    pub(crate) fn new(shapes: &'a Shapes, ids: &'a [i32]) -> Self {
        Self {
            shapes,
            largest: shapes.extremes().size,
            ids,
            counting_from: None,
            ranks: Ranks::default(),
            horizon: 0.0,
            horizons: None,
        }
    }

    #[inline(always)]
    pub(crate) fn horizon(&self, slot: u32) -> f64 {
        self.horizons.map_or(self.horizon, |horizons| horizons[self.ranks.rank(slot) as usize])
    }

    /// Starts to fetch an object that will soon be read. Any number will do as `slot`.
    #[inline(always)]
    pub(crate) fn prefetch(&self, slot: u32) {
        self.shapes.prefetch(slot);
        if self.counting_from.is_none() {
            prefetch(self.ids.as_ptr().wrapping_add(slot as usize));
        }
    }

    #[inline(always)]
    pub(crate) fn id(&self, slot: u32) -> i32 {
        self.counting_from.map_or_else(|| self.ids[slot as usize], |first| first + slot as i32)
    }

    #[inline(always)]
    fn placed(&self, slot: u32, image: Image, cell: &Cell) -> Placed {
        let position = self.shapes.position(slot);
        let shift = if cell.is_open() { [0; 3] } else { cell.shift_to(image, position) };
        Placed { position, shift, id: self.id(slot) }
    }
}

/// One image of an object.
#[derive(Clone, Copy, Default)]
pub(crate) struct Placed {
    pub position: Vec3,
    /// What takes `position` to that image.
    pub shift: Shift,
    pub id: i32,
}

impl Placed {
    /// The entry for `member` in this object's row.
    #[inline(always)]
    pub(crate) fn to(&self, member: &Self, cell: &Cell) -> Hit {
        let shift = zip(member.shift, self.shift, |member, row| member - row);
        Hit { id: member.id, shift, vector: cell.separation(self.position, member.position, shift) }
    }
}

/// One entry of a list.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hit {
    pub id: i32,
    pub shift: Shift,
    pub vector: Vec3,
}

impl Hit {
    /// Orders the images of one member, with the minimum image first. On a tie the lower id's row
    /// takes the least shift, and the other row its negative.
    #[inline]
    pub(crate) fn image_order(&self, member_is_lower: bool) -> (u64, Shift) {
        let sign = if member_is_lower { -1 } else { 1 };
        (dot(self.vector, self.vector).to_bits(), self.shift.map(|shift| sign * shift))
    }
}

/// The object of a row.
pub(crate) struct Subject<'a> {
    pub placed: Placed,
    pub size: Size,
    pub horizon: f64,
    /// Whether neither it nor any member has a size.
    among_points: bool,
    pub(super) rules: RowRules<'a>,
}

#[derive(Clone, Copy)]
pub(crate) struct Judge<'a> {
    pub test: PairTest,
    pub rules: Option<&'a Rules<'a>>,
    pub cell: &'a Cell,
    /// How many periods of the reduced cell a member can be from its row. The plan sets it.
    pub periods: Vec3,
    pub rows: Side<'a>,
    pub members: Side<'a>,
}

impl<'a> Judge<'a> {
    #[inline(always)]
    pub(crate) fn subject(&self, slot: u32) -> Subject<'a> {
        let size = self.rows.shapes.size(slot);
        Subject {
            among_points: size.max(&self.members.largest) == Size::default(),
            placed: self.rows.placed(slot, [0; 3], self.cell),
            size,
            horizon: self.rows.horizon(slot),
            rules: self.rules.map_or_else(RowRules::default, |rules| rules.of_row(self, slot)),
        }
    }

    #[inline(always)]
    pub(crate) fn member(&self, slot: u32, image: Image) -> Placed {
        self.members.placed(slot, image, self.cell)
    }

    /// The entry for a candidate, and whether it is a neighbour.
    #[inline(always)]
    pub(crate) fn decide(&self, row: &Subject, slot: u32, image: Image) -> (Hit, bool) {
        let hit = row.placed.to(&self.member(slot, image), self.cell);
        let passes = self.passes(row, slot, &hit);
        (hit, passes & self.test.pairing.allows(row.placed.id, hit.id, hit.shift))
    }

    /// Whether an entry passes the pair test and the rules, whichever row it belongs in.
    #[inline(always)]
    pub(crate) fn passes(&self, row: &Subject, slot: u32, hit: &Hit) -> bool {
        if let Some(rules) = self.rules {
            return rules.allow(self, row, slot, hit);
        }
        self.reaches(row, slot, hit, self.test.horizon(row.horizon, self.members.horizon(slot)))
    }

    /// If [`Self::passes`] goes by the square of the vector alone, the greatest that passes.
    #[inline(always)]
    pub(crate) fn greatest_square(&self, row: &Subject) -> Option<f64> {
        let is_plain =
            row.among_points && self.rules.is_none() && self.test.combine == Combine::Own;
        let horizon = self.test.horizon(row.horizon, 0.0);
        let square = horizon * horizon;
        is_plain.then(|| if self.test.strict { square.next_down() } else { square })
    }

    #[inline(always)]
    pub(super) fn reaches(&self, row: &Subject, slot: u32, hit: &Hit, horizon: f64) -> bool {
        if row.among_points {
            self.test.passes_as_points(hit.vector, horizon)
        } else {
            self.test.passes(hit.vector, horizon, &row.size, &self.members.shapes.size(slot))
        }
    }
}
