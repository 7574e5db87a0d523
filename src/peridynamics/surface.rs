//! The caller's settings for a surface correction.

use super::values::PerObject;

/// What a surface correction restores.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// A point's weight is its family's volume over a full family's. A bond's factor is one over
    /// the mean weight of its ends.
    Volume,
    /// A point has a weight `g` for each axis: the strain energy density of a full family over its
    /// own, under a stretch along that axis. A bond with direction `n` has the factor
    /// `(Σ (n/g)²)^(-1/2)`, where `g` is the mean of its ends'. For bond-based models.
    Energy,
}

/// A method of surface correction, and the volumes of the points.
#[derive(Clone, Copy, Debug)]
pub struct Surface<'a> {
    pub(super) method: Method,
    pub(super) volume: PerObject<'a>,
    pub(crate) fractions: Option<&'a [f64]>,
    pub(crate) thickness: Option<f64>,
    pub(crate) full: Option<&'a [f64]>,
    pub(crate) bulk: Option<i32>,
    pub(crate) weights: Option<&'a [f64]>,
}

impl<'a> Surface<'a> {
    /// One volume for all. The full family is the continuum's.
    pub fn new(method: Method, volume: f64) -> Self {
        let volume = PerObject::One(volume);
        Self {
            method,
            volume,
            fractions: None,
            thickness: None,
            full: None,
            bulk: None,
            weights: None,
        }
    }

    /// One volume per object.
    pub fn with_volumes(method: Method, volumes: &'a [f64]) -> Self {
        Self { volume: PerObject::Each(volumes), ..Self::new(method, 0.0) }
    }

    /// Partial volumes, per entry.
    #[must_use]
    pub fn fractions(self, fractions: &'a [f64]) -> Self {
        Self { fractions: Some(fractions), ..self }
    }

    /// What turns the continuum's area, or in one dimension its length, into a volume. Default: 1.
    #[must_use]
    pub fn thickness(self, thickness: f64) -> Self {
        Self { thickness: Some(thickness), ..self }
    }

    /// The full family in place of the continuum's: its volume, or for each axis its sum of
    /// `n⁴ r V` over bonds of direction `n` and length `r`.
    #[must_use]
    pub fn full(self, full: &'a [f64]) -> Self {
        Self { full: Some(full), ..self }
    }

    /// Takes the family of this id as the full one. It is scaled to each row's horizon.
    #[must_use]
    pub fn bulk(self, id: i32) -> Self {
        Self { bulk: Some(id), ..self }
    }

    /// The weights of all objects, for [`surface_correction`](super::surface_correction) to use. Of
    /// the other settings, only the method then applies.
    #[must_use]
    pub fn weights(self, weights: &'a [f64]) -> Self {
        Self { weights: Some(weights), ..self }
    }
}

impl Method {
    /// The number of weights that a point has.
    pub(crate) fn width(self, dimension: usize) -> usize {
        if self == Self::Volume { 1 } else { dimension }
    }
}
