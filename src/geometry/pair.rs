//! The pair test, which defines every answer. Its order of operations is part of the interface.

use super::{Shift, Size, Vec3, dot, greater, is_same, lesser, zip};

/// Squares that underflow can change the pair test as a move by 2⁻⁵³⁶ would, and no more.
pub(crate) const UNDERFLOW: f64 = 1e-160;

/// How the two horizons of a pair make one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Combine {
    /// Each row uses its own horizon, so the list need not be symmetric.
    #[default]
    Own,
    /// The greater.
    Max,
    /// The lesser.
    Min,
    /// Half their sum.
    Mean,
}

impl Combine {
    /// It never decreases as either horizon grows.
    #[inline(always)]
    pub(crate) fn of(self, row: f64, member: f64) -> f64 {
        match self {
            Self::Own => row,
            Self::Max => greater(row, member),
            Self::Min => lesser(row, member),
            Self::Mean => (row + member) * 0.5,
        }
    }
}

/// Which pairs of ids may be listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pairing {
    /// A query excludes nothing.
    Query,
    /// All but an object with itself at zero shift.
    Full,
    /// Each pair once, in the row of the lower id.
    Half,
}

impl Pairing {
    #[inline(always)]
    pub(crate) fn allows(self, row: i32, member: i32, shift: Shift) -> bool {
        match self {
            Self::Query => true,
            Self::Full => row != member || !is_same(shift, [0; 3]),
            Self::Half if row == member => shift > [0; 3],
            Self::Half => row < member,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct PairTest {
    pub dimension: usize,
    pub pairing: Pairing,
    pub combine: Combine,
    /// `1 ± tolerance`.
    pub factor: f64,
    pub strict: bool,
    pub within: bool,
}

impl PairTest {
    /// The horizon of a pair.
    #[inline(always)]
    pub(crate) fn horizon(&self, row: f64, member: f64) -> f64 {
        self.combine.of(row, member) * self.factor
    }

    /// The greatest square of a vector with which two points pass.
    #[inline(always)]
    pub(crate) fn greatest_square(&self, horizon: f64) -> f64 {
        if self.strict { (horizon * horizon).next_down() } else { horizon * horizon }
    }

    /// What [`Self::passes`] comes to when neither object has a size.
    #[inline(always)]
    pub(crate) fn passes_as_points(&self, d: Vec3, horizon: f64) -> bool {
        dot(d, d) <= self.greatest_square(horizon)
    }

    /// Whether a member at `d` from the row's object is its neighbour.
    #[inline(always)]
    pub(crate) fn passes(&self, d: Vec3, horizon: f64, row: &Size, member: &Size) -> bool {
        let (excess, reach) = if self.within {
            let outer = zip(d, member.half_widths, |d, width| d.abs() + width);
            let excess = zip(outer, row.half_widths, |outer, width| outer - width);
            (excess, horizon + row.radius - member.radius)
        } else {
            let both = row.plus(member);
            (zip(d, both.half_widths, |d, widths| d.abs() - widths), horizon + both.radius)
        };
        let gap = excess.map(|excess| greater(excess, 0.0));
        let excess = &excess[..self.dimension];
        match (self.strict, reach < 0.0) {
            (false, false) => dot(gap, gap) <= reach * reach,
            (false, true) => excess.iter().all(|&e| e <= reach),
            (true, false) => dot(gap, gap) < reach * reach || excess.iter().all(|&e| e < 0.0),
            (true, true) => excess.iter().all(|&e| e < reach),
        }
    }
}
