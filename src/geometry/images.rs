//! Which periodic images a search must visit.

use super::{Bounds, Cell, Image, Size, Vec3, nearest_whole};

/// A block of images, from `low` to `high` inclusive.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Images {
    pub low: Image,
    pub high: Image,
}

impl Images {
    /// The images in which a wrapped point can lie within `reach` periods of a wrapped point in
    /// `centres`. `reach` must include the cell's rounding bound.
    #[inline]
    pub(crate) fn within(cell: &Cell, centres: &Bounds, reach: Vec3) -> Self {
        let mut images = Self::default();
        if cell.is_open() {
            return images;
        }
        let middle = cell.fractional(centres.centre());
        let half_widths = centres.widths().map(|width| 0.5 * width);
        let spread = cell.fractional_extent(&Size { radius: 0.0, half_widths });
        // Rounding in a point's fractional coordinate, at the limit of 2²⁹ periods.
        const MARGIN: f64 = 1e-5;
        let floor = |periods: f64| nearest_whole(periods - 0.5) as i32;
        for m in 0..cell.periodic_axes() {
            // A box along the axes can stick far out of a tilted cell; the points in it cannot.
            images.low[m] = floor((middle[m] - spread[m]).max(0.0) - reach[m] - MARGIN);
            images.high[m] = floor((middle[m] + spread[m]).min(1.0) + reach[m] + MARGIN);
        }
        images
    }

    pub(crate) fn count(&self) -> f64 {
        (0..3).map(|m| f64::from(self.high[m]) - f64::from(self.low[m]) + 1.0).product()
    }

    /// Visits each in one fixed order.
    #[inline]
    pub(crate) fn try_for_each<E>(
        &self,
        mut visit: impl FnMut(Image) -> Result<(), E>,
    ) -> Result<(), E> {
        for c in self.low[2]..self.high[2] + 1 {
            for b in self.low[1]..self.high[1] + 1 {
                for a in self.low[0]..self.high[0] + 1 {
                    visit([a, b, c])?;
                }
            }
        }
        Ok(())
    }
}
