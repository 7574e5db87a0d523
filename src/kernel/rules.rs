//! Types, exclusions and the horizon's shape.
//!
//! Engines know none of them. They search a sphere that holds every wanted pair. The exact test
//! applies all the rules, and so must each faster test that lists pairs without asking it.

use crate::geometry::HorizonShape;
use crate::input::Types;
use crate::store::Exclusions;

pub(crate) struct Rules<'a> {
    /// `1 ± tolerance`. With a horizon shape, the exact test has that of the sphere around it.
    pub factor: f64,
    pub horizon_shape: Option<HorizonShape>,
    pub types: Option<Types<'a>>,
    pub excluded: Exclusions,
    /// Whether an excluded pair loses its minimum image alone.
    pub every_image: bool,
}

impl Rules<'_> {
    /// Whether a pair's horizon may be shorter than its row's sphere.
    #[inline(always)]
    pub(crate) fn shortens_horizons(&self) -> bool {
        self.types.is_some() || self.horizon_shape.is_some()
    }
}
