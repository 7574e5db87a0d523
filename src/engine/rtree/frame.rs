//! Converts Cartesian bounding boxes to fractional coordinates on the torus, rounding outward.

use super::torus::{Cuboid, Torus};
use crate::geometry::{
    Bounds, Cell, IDENTITY, MAX_LENGTH, Size, Vec3, dot, greater, largest, lesser, zip,
};
use crate::store::StoredObjects;

/// Covers the dozen roundings between a Cartesian box and its fractional coordinates.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// An enlarged box exceeds its leaf by this share of the leaf's longest radius.
const SLACK: f64 = 0.25;

#[derive(Default)]
pub(super) struct Frame {
    pub torus: Torus,
    /// The length of one unit of each coordinate.
    pub heights: Vec3,
    /// The rows that give fractional coordinates, unless space is open.
    dual: Option<[Vec3; 3]>,
}

impl Frame {
    pub(super) fn new(cell: &Cell) -> Self {
        let columns = IDENTITY.map(|axis| cell.fractional(axis));
        let per_length = cell.fractional_extent(&Size { radius: 1.0, half_widths: [0.0; 3] });
        Self {
            torus: Torus::new(cell.periodic_axes()),
            heights: per_length.map(f64::recip),
            dual: (!cell.is_open()).then(|| [0, 1, 2].map(|m| columns.map(|column| column[m]))),
        }
    }

    /// A box in fractional coordinates that holds a Cartesian one. It is not wrapped.
    #[inline(always)]
    fn fractional(dual: &[Vec3; 3], centre: Vec3, extent: Vec3) -> Cuboid {
        let extent = zip(centre, extent, |at, extent| extent + ROUNDING * (at.abs() + extent));
        let mut fractional = Cuboid::default();
        for m in 0..3 {
            fractional.centre[m] = dot(dual[m], centre);
            fractional.radius[m] = dot(dual[m].map(f64::abs), extent);
        }
        fractional
    }

    #[inline(always)]
    pub(super) fn object(&self, stored: &StoredObjects, slot: u32) -> Cuboid {
        let (centre, radius) = (stored.centre(slot), stored.size(slot).extent());
        let Some(dual) = &self.dual else { return Cuboid { centre, radius } };
        let mut object = Self::fractional(dual, centre, radius);
        for m in (0..3).filter(|&m| self.torus.wraps(m)) {
            // A wrapped centre may lie just outside the cell, and `window` needs it inside.
            let inside = lesser(greater(object.centre[m], 0.0), 1.0);
            object.radius[m] += (object.centre[m] - inside).abs();
            object.centre[m] = inside;
        }
        object
    }

    /// An object's centre along the axes of the torus, in lengths.
    #[inline(always)]
    pub(super) fn place(&self, stored: &StoredObjects, slot: u32) -> Vec3 {
        let centre = stored.centre(slot);
        let Some(dual) = &self.dual else { return centre };
        zip(*dual, self.heights, |row, height| dot(row, centre) * height)
    }

    /// The window on the torus: every object that touches `bounds`, unshifted, touches it too.
    ///
    /// Centres lie in the cell, so the window is cut to it, and does not wrap onto objects that
    /// belong to other images. One that lies outside is left with a negative radius: only an
    /// object large enough to bridge the gap, and the nodes above that, pass the test for overlap.
    #[inline]
    pub(super) fn window(&self, bounds: &Bounds) -> Cuboid {
        let finite = |x: f64| lesser(greater(x, -100.0 * MAX_LENGTH), 100.0 * MAX_LENGTH);
        let mut bounds = Bounds { low: bounds.low.map(finite), high: bounds.high.map(finite) };
        if let Some(dual) = &self.dual {
            let fractional =
                Self::fractional(dual, bounds.centre(), bounds.widths().map(|w| 0.5 * w));
            bounds = Bounds::around(fractional.centre, fractional.radius);
            for m in (0..3).filter(|&m| self.torus.wraps(m)) {
                bounds.low[m] = greater(bounds.low[m], 0.0);
                bounds.high[m] = lesser(bounds.high[m], 1.0);
            }
        }
        // Allow for rounding here, and in the faces of `StoredObjects::bounds` where they touch.
        let radius = zip(bounds.low, bounds.high, |low, high| {
            0.5 * (high - low) + 2.0 * f64::EPSILON * (low.abs() + high.abs())
        });
        Cuboid { centre: bounds.centre(), radius }
    }

    /// A box that holds the point `at`.
    pub(super) fn point(&self, at: Vec3) -> Cuboid {
        let exact = Cuboid { centre: at, radius: [0.0; 3] };
        self.dual.as_ref().map_or(exact, |dual| Self::fractional(dual, at, [0.0; 3]))
    }

    /// A lower bound on the squared distance between any images of two boxes.
    pub(super) fn least_square(&self, a: &Cuboid, b: &Cuboid) -> f64 {
        // The open axes are at right angles to all others; those that wrap need not be.
        let (mut open, mut wrapped) = (0.0, 0.0);
        for m in 0..3 {
            let period = f64::from(self.torus.wraps(m));
            let error = ROUNDING * (a.centre[m].abs() + b.centre[m].abs() + period);
            let gap = greater(self.torus.gap(m, a, b) - error, 0.0) * self.heights[m];
            if self.torus.wraps(m) {
                wrapped = greater(wrapped, gap * gap);
            } else {
                open += gap * gap;
            }
        }
        (open + wrapped) * if self.dual.is_some() { 1.0 - 1e-9 } else { 1.0 - ROUNDING }
    }

    /// A leaf's enlarged box, in which its objects may move and stay in the leaf.
    pub(super) fn enlarge(&self, leaf: &Cuboid) -> Cuboid {
        let slack = SLACK * largest(zip(leaf.radius, self.heights, |r, height| r * height));
        Cuboid { radius: zip(leaf.radius, self.heights, |r, height| r + slack / height), ..*leaf }
    }
}
