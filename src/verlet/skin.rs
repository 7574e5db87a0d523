//! Whether a skin still covers the motion since a search.
//!
//! Take a pair that is within the horizon now. Its vector `d` is no longer than the *reach*. With
//! `A` and `u` as in `motion`, its vector at the search was `d⁰ = A⁻¹(d - (u_j - u_i))`. If `U`
//! bounds `|u_j - u_i|`, and `A⁻¹` moves no vector by more than the share `e` of its length, then
//! `|d⁰ - d| ≤ U + e (reach + U)`. Every form of the pair test compares the horizon with a distance
//! between surfaces, which changes no faster than `d` and the sizes do. So the pair was listed if
//! that bound, the change of the two sizes and all rounding add up to less than the skin.

use super::motion::{Motion, Moved, TopTwo};
use crate::error::{Result, refuse};
use crate::geometry::{Cell, HorizonShape, MAX_LENGTH, OUTWARD, Size, UNDERFLOW, length};
use crate::host::Pool;
use crate::input::{Call, Extremes, Search};

/// The lengths of a checked search with a skin.
pub(crate) struct Skin {
    /// The greatest horizon, and the skin, as they were given.
    pub(super) horizon: f64,
    pub(super) width: f64,
    /// `1 ± tolerance`.
    pub(super) factor: f64,
    pub(super) horizon_shape: Option<HorizonShape>,
}

impl Skin {
    pub(crate) fn new(search: &Search, call: Call, dimension: usize, rows: usize) -> Result<Self> {
        let factor = search.pair_test(call, dimension)?.factor;
        let [_, horizon] = search.horizon_range(rows)?;
        let sum = horizon + search.skin;
        if sum > MAX_LENGTH {
            refuse!(
                LimitExceeded,
                "search: horizon + skin is {sum:e}; the limit is {MAX_LENGTH:e}"
            );
        }
        Ok(Self {
            horizon,
            width: search.skin,
            factor,
            horizon_shape: search.horizon_shape(dimension)?,
        })
    }

    /// Bounds the vector of a pair within `horizon`, and its rounding in the pair test.
    pub(super) fn reach(
        &self,
        horizon: f64,
        cell: &Cell,
        [rows, members]: [&Extremes; 2],
    ) -> (f64, f64) {
        let sizes = rows.size.plus(&members.size);
        let radius = horizon * self.factor * self.horizon_shape.map_or(1.0, |shape| shape.outer());
        let reach = (radius + sizes.radius + length(sizes.half_widths)) * OUTWARD;
        let periods = cell.fractional_extent(&Size::default().widened(reach));
        let underflow = self.horizon_shape.map_or(UNDERFLOW, |shape| shape.underflow());
        (reach, underflow + cell.rounding_bound(rows.max(members).farthest, periods))
    }

    /// The motion since the search, unless it may have brought in a pair. Without `queries`, a pair
    /// is two of the objects. With `may_drift`, a move that all share does not count.
    pub(super) fn covered_motion<'c>(
        &self,
        [old_cell, cell]: [&'c Cell; 2],
        objects: &Moved,
        queries: Option<&Moved>,
        may_drift: bool,
        pool: &Pool,
    ) -> Option<Motion<'c>> {
        let strain = old_cell.strain_to(cell)?;
        let share = strain.bound()?;
        // What the two ends of a pair can add up to.
        let pair = |of: &dyn Fn(&Moved) -> TopTwo| match (of(objects), queries) {
            (TopTwo([first, second]), None) => first + second,
            (TopTwo([first, _]), Some(rows)) if std::ptr::eq(rows, objects) => first + first,
            (TopTwo([first, _]), Some(rows)) => first + of(rows).0[0],
        };

        let (sides, wide) = ([queries.unwrap_or(objects), objects], self.horizon + self.width);
        let (now, then) = (sides.map(|side| side.extremes), sides.map(|side| side.then.extremes()));
        let (reach, _) = self.reach(self.horizon, cell, now);
        let (wide_reach, rounding_now) = self.reach(wide, cell, now);
        let (_, rounding_then) = self.reach(wide, old_cell, then);
        // The rounding bound holds for sums of the very kind that `A` and each `u` are made of.
        let rounding = 8.0 * (rounding_then + rounding_now) + wide_reach * (OUTWARD - 1.0);
        let skin = self.width * self.factor * self.horizon_shape.map_or(1.0, |shape| shape.inner());
        let resizing = pair(&|moved| match moved.resizing() {
            // An object that can reach its own image is both ends of that pair.
            TopTwo([first, _]) if reach >= cell.inner_radius() => TopTwo([first; 2]),
            sizes => sizes,
        });
        if resizing > 0.0 && self.horizon_shape.is_some() {
            // A shape is for points, and it is the search that refuses anything else.
            return None;
        }
        let allowed = (skin - resizing - share * reach - rounding) / (1.0 + share) / OUTWARD;

        let still = Motion { cell, strain, drift: [0.0; 3] };
        let drifting = may_drift.then(|| still.with_drift(objects));
        let mut motions = [still].into_iter().chain(drifting);
        motions.find(|motion| pair(&|moved| motion.longest(moved, allowed, pool)) < allowed)
    }

    /// Whether no object has used more than half the skin. If that is so for every part of a set of
    /// objects, the skin covers all their pairs, although no part has seen the others.
    pub(crate) fn half_covers(&self, cell: &Cell, objects: &Moved, pool: &Pool) -> bool {
        self.covered_motion([cell; 2], objects, Some(objects), false, pool).is_some()
    }
}
