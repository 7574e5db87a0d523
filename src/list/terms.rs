//! What a list remembers of its family search, for the calls that work on its bonds.

use crate::error::Result;
use crate::geometry::{Combine, OUTWARD, Stencil, greater};
use crate::host::memory::TryGrow;
use crate::input::{Flags, Search};

#[derive(Default)]
pub(crate) struct Terms {
    pub horizons: Horizons,
    pub stencil: Option<Stencil>,
    /// No bond between points is longer. Infinite where a skin has let them drift.
    pub reach: f64,
    /// Why the horizons do not describe the list, if they do not.
    pub caveat: Option<&'static str>,
}

/// The horizons as the caller gave them, without the tolerance.
#[derive(Default)]
pub(crate) struct Horizons {
    /// The one horizon, or one per object, or one for each pair of types.
    values: Vec<f64>,
    types: Vec<i32>,
    kind: Kind,
    // Were these inside `kind`, the compiler would test them before it, and valgrind would report a
    // jump on bytes that were never set.
    combine: Combine,
    first_type: i32,
    type_count: usize,
}

#[derive(Clone, Copy, Default)]
enum Kind {
    #[default]
    One,
    Each,
    ByType,
}

impl Terms {
    /// Records a search that has succeeded. It reuses its memory.
    pub(crate) fn copy_from(&mut self, search: &Search, dimension: usize) -> Result {
        self.horizons.copy_from(search)?;
        self.stencil = search.shape.map(|shape| shape.stencil(dimension)).transpose()?;
        let stretch = (1.0 + search.tolerance) * self.stencil.map_or(1.0, |shape| shape.outer());
        let greatest = self.horizons.values.iter().copied().fold(0.0, greater);
        (self.reach, self.caveat) = (greatest * stretch * OUTWARD, None);
        if search.skin > 0.0 && !search.flags.contains(Flags::TRIM) {
            self.reach = f64::INFINITY;
            self.caveat =
                Some("holds a skin's members too; search with NEARKIN_TRIM, or with no skin");
        }
        Ok(())
    }
}

impl Horizons {
    pub(crate) fn of_search(search: &Search) -> Result<Self> {
        let mut horizons = Self::default();
        horizons.copy_from(search).map(|()| horizons)
    }

    fn copy_from(&mut self, search: &Search) -> Result {
        let (kind, values, types) = match (search.types, search.horizons) {
            (Some(types), _) => {
                (self.first_type, self.type_count) = (types.first, types.count);
                (Kind::ByType, types.horizons, types.of)
            }
            (None, Some(horizons)) => (Kind::Each, horizons, &[][..]),
            (None, None) => (Kind::One, std::slice::from_ref(&search.horizon), &[][..]),
        };
        (self.kind, self.combine) = (kind, search.combine);
        self.values.try_copy_from(values)?;
        self.types.try_copy_from(types)
    }

    /// The horizon of all pairs, if there is but one.
    pub(crate) fn one(&self) -> Option<f64> {
        self.values.first().copied().filter(|_| matches!(self.kind, Kind::One))
    }

    /// Whether the bonds of one row can have different horizons.
    pub(crate) fn vary_within_rows(&self) -> bool {
        match self.kind {
            Kind::One => false,
            Kind::Each => self.combine != Combine::Own,
            Kind::ByType => true,
        }
    }

    /// The horizon of a pair, by the ranks of the row's object and the member.
    #[inline(always)]
    pub(crate) fn of(&self, own: usize, member: usize) -> f64 {
        match self.kind {
            Kind::One => self.values[0],
            Kind::Each => self.combine.of(self.values[own], self.values[member]),
            Kind::ByType => {
                let [a, b] =
                    [own, member].map(|rank| (self.types[rank] - self.first_type) as usize);
                self.values[a * self.type_count + b]
            }
        }
    }

    pub(crate) fn least_positive(&self) -> Option<f64> {
        self.values.iter().copied().filter(|&horizon| horizon > 0.0).reduce(f64::min)
    }
}
