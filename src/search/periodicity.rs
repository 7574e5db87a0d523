//! What a periodic cell means for one search: which images to visit, and how rounding grows.

use crate::error::{Result, refuse};
use crate::geometry::{Cell, Size, UNDERFLOW, Vec3, add, length, lesser, zip};

/// The most periodic images that one row may have to visit.
const MAX_IMAGES: f64 = (1 << 24) as f64;

#[derive(Clone)]
pub(crate) struct Periodicity<'a> {
    cell: &'a Cell,
    /// How far the pair test may be from real geometry; above zero.
    pub rounding: f64,
    /// If only nearest images are wanted, a bound on their distance.
    pub nearest_within: Option<f64>,
    /// How many of each member's nearest images those are.
    pub images_wanted: usize,
    /// Whether an object can reach an image of itself.
    pub own_images: bool,
    /// Whether a row can hold two images of one object.
    pub many_images: bool,
}

impl<'a> Periodicity<'a> {
    /// For open space, or a search with nothing to find.
    pub(super) fn none(cell: &'a Cell) -> Self {
        let (own_images, many_images) = (false, false);
        Self {
            cell,
            rounding: UNDERFLOW,
            nearest_within: None,
            images_wanted: 1,
            own_images,
            many_images,
        }
    }

    /// For coordinates up to `farthest`, and neighbours whose centres differ by up to `reach`.
    /// `images` is how many of a member's nearest images can be wanted, if not all.
    pub(super) fn new(
        cell: &'a Cell,
        dimension: usize,
        farthest: Vec3,
        reach: &Size,
        images: Option<usize>,
    ) -> Self {
        let mut this = Self::none(cell);
        // Between spheres, the nearest image passes if any does, however long the horizon.
        if let Some(images) = images
            && reach.half_widths == [0.0; 3]
            && this.spans_two_images(reach)
        {
            let across = if cell.periodic_axes() < dimension {
                length(add(farthest, farthest))
            } else {
                0.0
            };
            this.images_wanted = images;
            this.nearest_within = Some(
                1.001 * (cell.radius_holding(images) + across)
                    + 4.0 * cell.rounding_bound(farthest, [2.0; 3]),
            );
        }
        // The rounding bound widens the reach that it depends on, but by little: twice round settles it.
        for _ in 0..2 {
            this.rounding = UNDERFLOW
                + cell.rounding_bound(
                    farthest,
                    this.periods(reach).map(|periods| lesser(periods, MAX_IMAGES)),
                );
        }
        (this.own_images, this.many_images) =
            (this.spans(reach, 1.0), this.spans_two_images(reach));
        this
    }

    /// Whether two images of a point can both lie within `reach` of another.
    pub(super) fn spans_two_images(&self, reach: &Size) -> bool {
        self.spans(reach, 0.5)
    }

    fn spans(&self, reach: &Size, periods: f64) -> bool {
        let spanned = self.cell.fractional_extent(&reach.widened(self.rounding));
        spanned[..self.cell.periodic_axes()].iter().any(|&spanned| spanned >= 0.999 * periods)
    }

    /// How many periods of the reduced cell a wanted member within `reach` can be from its row.
    #[inline]
    pub(super) fn periods(&self, reach: &Size) -> Vec3 {
        let extent = |size: Size| self.cell.fractional_extent(&size.widened(self.rounding));
        let Some(bound) = self.nearest_within else { return extent(*reach) };
        // Rounding lets an image tie with the nearest when their squares differ by `tie` squared.
        let distance = lesser(reach.radius, bound) + self.rounding;
        let tie = 1e-7 * distance + 3.0 * (self.rounding.sqrt() * distance.sqrt());
        zip(
            extent(*reach),
            add(self.cell.nearest_image_periods(self.images_wanted, tie), extent(Size::default())),
            lesser,
        )
    }

    /// The images that a reach spans, if they are too many.
    fn excess(&self, reach: &Size) -> Option<f64> {
        let periods = self.periods(reach);
        let images = self.cell.most_images_within(periods);
        (images > MAX_IMAGES || !self.cell.can_shift(periods)).then_some(images)
    }

    /// Halves a radius until its nearest images are few enough to visit.
    pub(super) fn affordable(&self, mut radius: f64) -> f64 {
        let is_too_long = |radius| self.excess(&Size::default().widened(radius)).is_some();
        while self.nearest_within.is_some() && radius > 0.0 && is_too_long(radius) {
            radius *= 0.5;
        }
        radius
    }

    /// Refuses a reach that spans too many images.
    pub(crate) fn check(&self, reach: &Size) -> Result {
        if let Some(images) = self.excess(reach) {
            refuse!(
                LimitExceeded,
                "search: a reach of {:?} (the horizon and the objects' sizes, or the distance to the \
                 nearest neighbours) spans about {images:.3e} periodic images; the limit is {MAX_IMAGES}",
                reach.radius + length(reach.half_widths)
            );
        }
        Ok(())
    }
}
