//! The caller's description of one search, and the checks on it.

use std::ops::Range;

use super::{Shape, Types, check_length};
use crate::error::{Result, refuse};
use crate::geometry::{
    Combine, HorizonShape, MAX_LENGTH, OUTWARD, PairTest, Pairing, greater, lesser,
};

bitflags::bitflags! {
    /// What a search lists, and how. A flag that means nothing for a call is refused.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Flags: u32 {
        /// Each pair once, in the row of the lower id.
        const HALF = 1;
        /// Members ascend by id, then by shift.
        const SORTED = 2;
        /// Changes nothing: rows lie in order without gaps unless [`Self::ANY_ORDER`] is set.
        const CSR = 4;
        /// Closer than the horizon, where the default is "at most".
        const STRICT = 8;
        /// Counts and their total, no members.
        const COUNT_ONLY = 16;
        /// Also the periodic shift of each member.
        const SHIFTS = 32;
        /// Also the distance between centres.
        const DISTANCES = 64;
        /// Also the vector from the row's centre to the member's.
        const VECTORS = 128;
        /// At most one entry per pair of objects, and none for an object with itself.
        const NEAREST_IMAGE = 256;
        /// For range queries: only objects wholly inside the query.
        const WITHIN = 512;
        /// For nearest neighbours: only objects whose centre is within the horizon.
        const BOUNDED = 2048;
        /// With a skin: only the kept pairs that are now within the horizon.
        const TRIM = 4096;
        /// For a family search across ranks: each periodic image is a ghost of its own, with one shift.
        const GHOST_IMAGES = 8192;
        /// Quicker, for a solver that only loops over each row. Rows may lie anywhere in the
        /// members, and with [`Self::HALF`] a pair may be in either end's row.
        const ANY_ORDER = 32768;
        /// Treats each periodic image as an object of its own. An excluded pair loses only its
        /// nearest image, and nearest neighbours may be several images of one object.
        const EVERY_IMAGE = 65536;
    }
}

impl Flags {
    /// The arrays that run parallel to the members.
    pub(crate) const DETAILS: Self = Self::SHIFTS.union(Self::DISTANCES).union(Self::VECTORS);
}

/// A horizon, and what to list within it. The default has horizon 0: objects that touch.
#[derive(Clone, Debug, Default)]
pub struct Search<'a> {
    pub(crate) horizon: f64,
    pub(crate) horizons: Option<&'a [f64]>,
    pub(crate) combine: Combine,
    pub(crate) flags: Flags,
    pub(crate) tolerance: f64,
    pub(crate) rows: Option<Range<usize>>,
    pub(crate) skin: f64,
    pub(crate) types: Option<Types<'a>>,
    pub(crate) excluded: &'a [[i32; 2]],
    /// Whether the first of each excluded pair counts as its lower id when two images tie. Across
    /// ranks that goes by global ids, which the local index does not know.
    pub(crate) excluded_are_oriented: bool,
    pub(crate) shape: Option<Shape<'a>>,
}

/// The call for which a search is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Call {
    Family,
    Range,
    Nearest,
}

impl<'a> Search<'a> {
    /// One horizon for all.
    pub fn new(horizon: f64) -> Self {
        Self { horizon, ..Self::default() }
    }

    /// One horizon per object by ascending id, or one per query. Queries need [`Combine::Own`].
    pub fn with_horizons(horizons: &'a [f64], combine: Combine) -> Self {
        Self { horizons: Some(horizons), combine, ..Self::default() }
    }

    /// For a family search: one type per object by ascending id, counted from `first_type`, and a
    /// square, symmetric table with the horizon of each pair of types. A negative one switches its
    /// pair off.
    pub fn with_types(types: &'a [i32], first_type: i32, horizons: &'a [f64]) -> Self {
        let types = Types { of: types, first: first_type, count: horizons.len().isqrt(), horizons };
        Self { types: Some(types), ..Self::default() }
    }

    /// Replaces the flags.
    #[must_use]
    pub fn flags(self, flags: Flags) -> Self {
        Self { flags, ..self }
    }

    /// Multiplies the horizon by `1 + tolerance`, or by `1 - tolerance` with [`Flags::STRICT`].
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Lists only these rows of the whole result.
    #[must_use]
    pub fn rows(self, rows: Range<usize>) -> Self {
        Self { rows: Some(rows), ..self }
    }

    /// Lists the pairs within horizon + skin. Later calls with the same [`List`](crate::List) keep
    /// them for as long as no other pair can have come within the horizon.
    #[must_use]
    pub fn skin(self, skin: f64) -> Self {
        Self { skin, ..self }
    }

    /// For a family search: pairs of ids that are not listed, either way round. They lose every
    /// periodic image, or with [`Flags::EVERY_IMAGE`] only the nearest.
    #[must_use]
    pub fn excluding(self, pairs: &'a [[i32; 2]]) -> Self {
        Self { excluded: pairs, ..self }
    }

    /// Makes the horizon a box or an ellipsoid. Objects and queries must be points.
    #[must_use]
    pub fn shape(self, shape: Shape<'a>) -> Self {
        Self { shape: Some(shape), ..self }
    }

    /// The horizon's shape, checked, unless it is a sphere.
    pub(crate) fn horizon_shape(&self, dimension: usize) -> Result<Option<HorizonShape>> {
        self.shape.map(|shape| shape.horizon_shape(dimension)).transpose()
    }

    /// The horizons as they were given: one for each pair of types, one for each row, or one.
    pub(crate) fn given_horizons(&self) -> &[f64] {
        let several = self.types.map(|types| types.horizons).or(self.horizons);
        several.unwrap_or(std::slice::from_ref(&self.horizon))
    }

    /// The horizon of all pairs, if there is but one.
    pub(crate) fn one_horizon(&self) -> Option<f64> {
        (self.types.is_none() && self.horizons.is_none()).then_some(self.horizon)
    }

    /// The horizon of a pair without the tolerance, by the ordinals of the row's object and the member.
    #[inline(always)]
    pub(crate) fn horizon_of(&self, own: usize, member: usize) -> f64 {
        match (&self.types, self.horizons) {
            (Some(types), _) => types.row(types.at(own as u32))[types.at(member as u32)],
            (None, Some(horizons)) => self.combine.of(horizons[own], horizons[member]),
            (None, None) => self.horizon,
        }
    }

    /// No pair of points in its list is further apart. That is infinite where a skin lets them drift.
    pub(crate) fn longest_bond(&self, dimension: usize) -> Result<f64> {
        let stretch = (1.0 + self.tolerance)
            * self.horizon_shape(dimension)?.map_or(1.0, |shape| shape.outer());
        let greatest = self.given_horizons().iter().copied().fold(0.0, greater);
        Ok(if self.lists_skin() { f64::INFINITY } else { greatest * stretch * OUTWARD })
    }

    /// Whether its list holds pairs beyond the horizon.
    pub(crate) fn lists_skin(&self) -> bool {
        self.skin > 0.0 && !self.flags.contains(Flags::TRIM)
    }

    pub(crate) fn least_positive_horizon(&self) -> Option<f64> {
        self.given_horizons().iter().copied().filter(|&horizon| horizon > 0.0).reduce(lesser)
    }

    /// Whether more than the pair test decides.
    pub(crate) fn has_rules(&self) -> bool {
        self.types.is_some() || !self.excluded.is_empty() || self.shape.is_some()
    }

    /// Refuses a skin, for a call that has no list to keep.
    pub(crate) fn check_no_skin(&self, call: &str) -> Result {
        if self.skin != 0.0 {
            refuse!(InvalidArgument, "search: skin is {:?}, which is not for {call}", self.skin);
        }
        Ok(())
    }

    /// Refuses options that contradict each other or mean nothing for `call`, and returns the test.
    pub(crate) fn pair_test(&self, call: Call, dimension: usize) -> Result<PairTest> {
        self.check_flags(call)?;
        self.check_options(call)?;
        let Self { flags, tolerance, combine, .. } = *self;
        if !(0.0..1.0).contains(&tolerance) {
            refuse!(
                InvalidArgument,
                "search: tolerance is {tolerance:?}; it must be at least 0 and below 1"
            );
        } else if call != Call::Family && combine != Combine::Own {
            refuse!(InvalidArgument, "search: combine is {combine:?}, but a query has one horizon");
        }
        let strict = flags.contains(Flags::STRICT);
        Ok(PairTest {
            dimension,
            pairing: match call {
                Call::Family if flags.contains(Flags::HALF) => Pairing::Half,
                Call::Family => Pairing::Full,
                Call::Range | Call::Nearest => Pairing::Query,
            },
            combine: if self.horizons.is_some() { combine } else { Combine::Own },
            factor: if strict { 1.0 - tolerance } else { 1.0 + tolerance },
            strict,
            within: flags.contains(Flags::WITHIN),
        })
    }

    fn check_options(&self, call: Call) -> Result {
        check_length(self.skin, format_args!("search: skin"))?;
        if call == Call::Nearest {
            self.check_no_skin("nearest neighbours")?;
        }
        if call == Call::Nearest && self.shape.is_some() {
            refuse!(InvalidArgument, "search: shape is set, which is not for nearest neighbours");
        } else if call != Call::Family && (self.types.is_some() || !self.excluded.is_empty()) {
            refuse!(InvalidArgument, "search: types and excluded are for a family search alone");
        } else if self.types.is_some() && self.horizons.is_some() {
            refuse!(InvalidArgument, "search: types and horizons are both set; give one of them");
        }
        Ok(())
    }

    fn check_flags(&self, call: Call) -> Result {
        let flags = self.flags;
        let (name, foreign) = match call {
            Call::Family => ("a family search", Flags::WITHIN | Flags::BOUNDED),
            Call::Range => ("a range query", Flags::HALF | Flags::BOUNDED),
            Call::Nearest => ("nearest neighbours", Flags::HALF | Flags::WITHIN | Flags::TRIM),
        };
        let first_of = |set: Flags| (flags & set).iter_names().next().map(|(flag, _)| flag);
        let unknown = flags.difference(Flags::all()).bits();
        if unknown != 0 {
            refuse!(InvalidArgument, "search: flags has the unknown bits {unknown} ({unknown:#x})");
        } else if flags.contains(Flags::GHOST_IMAGES) {
            refuse!(
                InvalidArgument,
                "search: flags has NEARKIN_GHOST_IMAGES, which is only for a family search across ranks"
            );
        } else if let Some(flag) = first_of(foreign) {
            refuse!(InvalidArgument, "search: flags has NEARKIN_{flag}, which is not for {name}");
        } else if flags.contains(Flags::COUNT_ONLY)
            && let Some(flag) = first_of(Flags::DETAILS)
        {
            refuse!(
                InvalidArgument,
                "search: flags has NEARKIN_{flag}, but NEARKIN_COUNT_ONLY lists no members"
            );
        }
        for (one, other) in
            [(Flags::ANY_ORDER, Flags::CSR), (Flags::EVERY_IMAGE, Flags::NEAREST_IMAGE)]
        {
            if let (Some(one), Some(other)) = (first_of(one), first_of(other)) {
                refuse!(
                    InvalidArgument,
                    "search: flags has NEARKIN_{one} and NEARKIN_{other}, which contradict each other"
                );
            }
        }
        if flags.contains(Flags::HALF) && self.horizons.is_some() && self.combine == Combine::Own {
            refuse!(
                InvalidArgument,
                "search: NEARKIN_HALF needs a symmetric test, but combine gives each row its own \
                 horizon; use NEARKIN_COMBINE_MAX, MIN or MEAN"
            );
        }
        let bounds = self.horizon != 0.0 || self.horizons.is_some() || self.tolerance != 0.0;
        let unbounded = call == Call::Nearest && !flags.contains(Flags::BOUNDED);
        if unbounded && (bounds || flags.contains(Flags::STRICT)) {
            refuse!(
                InvalidArgument,
                "search: nearest neighbours take a horizon, a tolerance or NEARKIN_STRICT only \
                 with NEARKIN_BOUNDED"
            );
        }
        Ok(())
    }

    /// The rows to list, out of `total`.
    pub(crate) fn row_range(&self, total: usize) -> Result<Range<usize>> {
        let rows = self.rows.clone().unwrap_or(0..total);
        if rows.start > rows.end || rows.end > total {
            refuse!(
                InvalidArgument,
                "search: first_row {} and row_count {} do not fit the {total} rows",
                rows.start,
                rows.end as i128 - rows.start as i128
            );
        }
        Ok(rows)
    }

    /// Checks the horizons of `total` rows, and returns bounds on them from below and above.
    pub(crate) fn horizon_range(&self, total: usize) -> Result<[f64; 2]> {
        if let Some(types) = &self.types {
            types.check(total)?;
            return Ok([0.0, types.horizons.iter().copied().fold(0.0, greater)]);
        }
        let Some(horizons) = self.horizons else {
            check_length(self.horizon, format_args!("search: horizon"))?;
            return Ok([self.horizon; 2]);
        };
        if horizons.len() != total {
            let len = horizons.len();
            refuse!(InvalidArgument, "search: horizons has length {len}; expected {total}");
        }
        let mut range = [horizons.first().copied().unwrap_or(0.0); 2];
        for (row, &horizon) in horizons.iter().enumerate() {
            if !(0.0..=MAX_LENGTH).contains(&horizon) {
                check_length(horizon, format_args!("search: horizons[{row}]"))?;
            }
            range = [lesser(range[0], horizon), greater(range[1], horizon)];
        }
        Ok(range)
    }
}
