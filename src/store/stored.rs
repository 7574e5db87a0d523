//! The objects as an engine sees them: bounding boxes around centres wrapped into the cell.

use super::Shapes;
use crate::geometry::{Bounds, Cell, Size, Vec3};

#[derive(Clone, Copy)]
pub(crate) struct StoredObjects<'a> {
    pub dimension: usize,
    pub cell: &'a Cell,
    pub shapes: &'a Shapes,
    /// Added to each radius, by slot, where a member's own horizon lets it reach further.
    pub padding: Option<&'a [f64]>,
}

impl StoredObjects<'_> {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.shapes.len()
    }

    /// Whether every extent is zero.
    pub(crate) fn is_points(&self) -> bool {
        self.padding.is_none() && self.shapes.extremes().size == Size::default()
    }

    #[inline(always)]
    pub(crate) fn centre(&self, slot: u32) -> Vec3 {
        self.cell.wrap(self.shapes.position(slot))
    }

    #[inline]
    pub(crate) fn size(&self, slot: u32) -> Size {
        self.shapes.size(slot).widened(self.padding.map_or(0.0, |padding| padding[slot as usize]))
    }

    #[inline]
    pub(crate) fn bounds(&self, slot: u32) -> Bounds {
        Bounds::around(self.centre(slot), self.size(slot).extent())
    }
}
