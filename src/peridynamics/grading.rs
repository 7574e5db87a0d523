//! Surface weights on a graded mesh, where the bonds of one row have different horizons.
//!
//! Such a family is no sphere, so its volume cannot be compared with a sphere's. Each bond is
//! therefore scaled as if it had one horizon `h`, the row's. For a bond of length `r` and horizon
//! `δ`, in a sum that grows with the horizon to the power `p`, the scale has three parts:
//!
//! 1. `(h/δ)^p` measures the member against the sphere of its own pair. This is enough where
//!    horizons vary at random, as those of tetrahedra do.
//! 2. `h/δ` allows for a slope. If `δ` changes linearly along each ray from `h` at the point, then
//!    `(h/δ)^(p+1)` is the Jacobian of the map from the family to the sphere of radius `h`. So `h`
//!    is a mean over the nearest bonds. The point's own horizon would not do: a sliver's is tiny.
//! 3. Members fade out over the last third of `δ`, and the others count for more. Otherwise it
//!    would matter greatly on which side of the horizon a large cell's centre happens to lie.
//!
//! All three are 1 in a row whose bonds have one horizon, and change smoothly as the horizons begin
//! to differ. Only the row itself is read. So removed bonds count as missing, like those beyond a
//! surface, and a row has the same weight on every rank.

use super::bonds::{Bonds, Vectors};
use super::rows::Row;
use super::values::PerObject;
use crate::geometry::{HorizonShape, Vec3, dot, greater, largest, length, lesser, zip};
use crate::input::Search;

/// The share of a horizon over which members fade out.
const FADING_WIDTH: f64 = 1.0 / 3.0;

/// Members fade out fully once the least horizon of a row is this share below its greatest.
const FULL_SPREAD: f64 = 0.1;

pub(super) struct Grading<'a> {
    pub bonds: &'a Bonds<'a>,
    pub search: &'a Search<'a>,
    pub shape: Option<HorizonShape>,
    /// Without them, every bond is taken to have no length, and only the first part applies.
    pub vectors: Option<Vectors<'a>>,
    pub volume: PerObject<'a>,
    pub power: i32,
}

impl Grading<'_> {
    /// Visits each member's place in the row, its scaled volume and its vector. Returns the row's
    /// horizon.
    pub fn each(&self, row: &Row, mut visit: impl FnMut(usize, f64, Vec3)) -> f64 {
        let Some((h, spread)) = self.horizon_and_spread(row) else {
            let own = self.bonds.ordinal_of_row(row.number);
            return self.search.horizon_of(own, own);
        };
        let fading = if self.vectors.is_some() { lesser(spread / FULL_SPREAD, 1.0) } else { 0.0 };
        let steep = self.power + 1;
        // The share of a full family's sum that is left when its members fade out fully.
        let left = (1.0 - (1.0 - FADING_WIDTH).powi(steep)) / (FADING_WIDTH * f64::from(steep));
        let gain = 1.0 / (1.0 - fading * (1.0 - left));
        self.each_bond(row, |k, volume, d, horizon| {
            let faded = 1.0 - lesser(self.depth(d, horizon) / FADING_WIDTH, 1.0);
            visit(k, volume * (h / horizon).powi(steep) * (1.0 - fading * faded) * gain, d);
        });
        h
    }

    /// The row's horizon, and the share by which the least of its bonds' is below the greatest.
    fn horizon_and_spread(&self, row: &Row) -> Option<(f64, f64)> {
        let dimension = self.bonds.index.dimension() as i32;
        let (mut least, mut greatest, mut total, mut inverse) = (f64::INFINITY, 0.0, 0.0, 0.0);
        self.each_bond(row, |_, volume, d, horizon| {
            (least, greatest) = (lesser(least, horizon), greater(greatest, horizon));
            let weight = volume / horizon.powi(dimension) * self.depth(d, horizon).powi(4);
            (total, inverse) = (total + weight, inverse + weight / horizon);
        });
        let mean = if inverse > 0.0 { total / inverse } else { least };
        (greatest > 0.0).then(|| (greater(lesser(mean, greatest), least), 1.0 - least / greatest))
    }

    /// Visits each member's place in the row, volume, vector and horizon, unless that is 0.
    #[inline(always)]
    fn each_bond(&self, row: &Row, mut visit: impl FnMut(usize, f64, Vec3, f64)) {
        let own = self.bonds.ordinal_of_row(row.number);
        let mut bond = |k, member, d| {
            let horizon = self.search.horizon_of(own, member);
            if horizon > 0.0 {
                visit(k, self.volume.of(member), d, horizon);
            }
        };
        match &self.vectors {
            Some(vectors) => vectors.each(row, bond),
            None => self.bonds.each_member(row, |k, member| bond(k, member, [0.0; 3])),
        }
    }

    /// How deep inside its horizon a member is: from 1 at the centre to 0 at the rim and beyond.
    #[inline(always)]
    fn depth(&self, d: Vec3, horizon: f64) -> f64 {
        let Some(shape) = &self.shape else { return greater(1.0 - length(d) / horizon, 0.0) };
        let along = zip(shape.directions, shape.semi_axes, |e, a| dot(e, d).abs() / a);
        let reach = if shape.is_box { largest(along) } else { length(along) };
        greater(1.0 - reach / horizon, 0.0)
    }
}
