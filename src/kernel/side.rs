//! The objects on either side of a pair, as the caller gave them.

use crate::geometry::{Cell, Image, Shift, Size, Vec3, zip};
use crate::host::memory::prefetch;
use crate::list::Hit;
use crate::store::{Ordinals, Shapes};

/// The rows or the members of a search, by slot.
#[derive(Clone, Copy)]
pub(crate) struct Side<'a> {
    pub shapes: &'a Shapes,
    /// Bounds the sizes. Zero makes the objects count as points, whatever their sizes.
    pub largest: Size,
    pub ids: &'a [i32],
    /// `ids[0]`, if they count up from it. That spares a cache miss for each object.
    pub counting_from: Option<i32>,
    pub ordinals: Ordinals<'a>,
    pub horizon: f64,
    /// By ordinal, in place of `horizon`.
    pub horizons: Option<&'a [f64]>,
}

impl<'a> Side<'a> {
    /// Objects whose ordinals are their slots, and whose horizon is zero.
    pub(crate) fn new(shapes: &'a Shapes, ids: &'a [i32]) -> Self {
        Self {
            shapes,
            largest: shapes.extremes().size,
            ids,
            counting_from: None,
            ordinals: Ordinals::default(),
            horizon: 0.0,
            horizons: None,
        }
    }

    #[inline(always)]
    pub(crate) fn horizon(&self, slot: u32) -> f64 {
        self.horizons
            .map_or(self.horizon, |horizons| horizons[self.ordinals.ordinal(slot) as usize])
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
    pub(super) fn placed(&self, slot: u32, image: Image, cell: &Cell) -> Placed {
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
