//! Applies types and horizon shapes to points in `f32`, so that few pairs need the exact test.
//!
//! A pair's *extent* is the length of its vector `d`, or with a horizon shape the length or the
//! greatest component of `M d`. The rows of `M` are the shape's directions, each times its shortest
//! semi-axis over its own, so an extent changes hardly faster than `d` does. The pair passes when
//! its extent is within its horizon, scaled alike.
//!
//! `points` shows that the stored `c - p` is within `δ` of the pair test's `d`. Only pairs with a
//! negative margin matter, and those are under 4 apart in the frame. Rounding `M`, the horizon and
//! the arithmetic here then adds under `128u`.

use super::Filter;
use super::frame::U;
use super::group::{Group, LEAF_ROWS};
use super::lanes::{Block, Lanes, SOURCE, X};
use super::points::delta;
use crate::error::Result;
use crate::host::memory::TryGrow;
use crate::input::Types;
use crate::simd::Vector;

/// One thread's memory.
#[derive(Default)]
pub(super) struct PrefilterSpace {
    /// Of each candidate.
    types: Vec<u32>,
    /// For each type among a leaf's rows, its horizon with each candidate.
    horizons: Vec<f32>,
}

pub(super) struct Prefilter<'a> {
    /// `M`, and whether it is a box's.
    shape: Option<([[f32; 3]; 3], bool)>,
    /// Takes a horizon to an extent in the frame.
    scale: f64,
    error: f32,
    /// With types: [`PrefilterSpace::horizons`], and where each row's begin.
    by_type: Option<(&'a [f32], [usize; LEAF_ROWS])>,
}

/// The prefilter for one row.
pub(super) struct RowPrefilter<'a> {
    prefilter: &'a Prefilter<'a>,
    centre: [f32; 3],
    /// For each candidate, or else one for all.
    horizons: Option<&'a [f32]>,
    horizon: f32,
}

impl<'a> Prefilter<'a> {
    /// `None` if there are neither types nor a shape. `width` is the candidates with their padding.
    pub(super) fn new(
        group: &Group,
        rows: &Lanes,
        candidates: &Lanes,
        width: usize,
        space: &'a mut PrefilterSpace,
    ) -> Result<Option<Self>> {
        let Some(rules) = group.filter.exact.rules.filter(|rules| rules.shortens_horizons()) else {
            return Ok(None);
        };
        let shortest = rules.horizon_shape.map_or(1.0, |shape| shape.shortest());
        let shape = rules.horizon_shape.map(|shape| {
            let row =
                |k: usize| shape.directions[k].map(|x| (x * shortest / shape.semi_axes[k]) as f32);
            ([row(0), row(1), row(2)], shape.is_box)
        });
        let scale = rules.factor * shortest * group.frame.scale;
        let error = 1.001 * delta(group.frame) + 128.0 * U;
        let mut prefilter = Self { shape, scale, error, by_type: None };
        if let Some(types) = &rules.types {
            space.read_types(group, types, candidates, width)?;
            let starts = space.spread_horizons(group, types, rows, scale)?;
            prefilter.by_type = Some((&space.horizons, starts));
        }
        Ok(Some(prefilter))
    }

    #[inline(always)]
    pub(super) fn of_row(
        &self,
        row: usize,
        centre: [f32; 3],
        horizon: impl Fn() -> f64,
    ) -> RowPrefilter<'_> {
        let horizons = self.by_type.as_ref().map(|(all, starts)| &all[starts[row]..]);
        let horizon = if horizons.is_none() { (horizon() * self.scale) as f32 } else { 0.0 };
        RowPrefilter { prefilter: self, centre, horizons, horizon }
    }
}

impl PrefilterSpace {
    /// Of each candidate, from [`Self::read_types`].
    pub(super) fn types(&self) -> &[u32] {
        &self.types
    }

    pub(super) fn read_types(
        &mut self,
        group: &Group,
        types: &Types,
        candidates: &Lanes,
        width: usize,
    ) -> Result {
        // Copies, which the compiler can keep in registers.
        let (&Filter { exact, member_entries, .. }, types) = (group.filter, *types);
        let ordinals = exact.members.ordinals;
        let slot = |&source: &f32| member_entries[group.sources.find(source).0];
        let slots = candidates.field(SOURCE)[..candidates.len()].iter().map(slot);
        self.types.clear();
        self.types.try_extend(slots.map(|slot| types.at(ordinals.ordinal(slot)) as u32))?;
        self.types.try_resize(width, 0)
    }

    /// Returns where each row's horizons begin. A pair that is off gets -1.
    fn spread_horizons(
        &mut self,
        group: &Group,
        types: &Types,
        rows: &Lanes,
        scale: f64,
    ) -> Result<[usize; LEAF_ROWS]> {
        let (mut own, mut starts) = ([0; LEAF_ROWS], [0; LEAF_ROWS]);
        self.horizons.clear();
        for row in 0..rows.len() {
            own[row] = types.at(group.filter.exact.rows.ordinals.ordinal(group.slot(rows, row)));
            if let Some(earlier) = own[..row].iter().position(|&other| other == own[row]) {
                starts[row] = starts[earlier];
                continue;
            }
            starts[row] = self.horizons.len();
            let table = types.row(own[row]);
            let scaled = |horizon: f64| if horizon < 0.0 { -1.0 } else { (horizon * scale) as f32 };
            self.horizons
                .try_extend(self.types.iter().map(|&other| scaled(table[other as usize])))?;
        }
        Ok(starts)
    }
}

impl RowPrefilter<'_> {
    /// Of the candidates from `at`: those that surely pass, and those that surely fail.
    #[inline(always)]
    pub(super) fn classify<V: Vector>(&self, v: V, at: usize, candidates: &Block<V>) -> (u32, u32) {
        let mut d = [v.splat(0.0); 3];
        for axis in 0..3 {
            d[axis] = v.sub(candidates[X + axis], v.splat(self.centre[axis]));
        }
        if let Some((matrix, _)) = &self.prefilter.shape {
            let [x, y, z] = d;
            for (k, &[a, b, c]) in matrix.iter().enumerate() {
                d[k] = v.mul_add(v.splat(c), z, v.mul_add(v.splat(b), y, v.mul(v.splat(a), x)));
            }
        }
        let [x, y, z] = d;
        let extent = match self.prefilter.shape {
            Some((_, true)) => v.max(v.max(v.abs(x), v.abs(y)), v.abs(z)),
            _ => v.sqrt(v.mul_add(z, z, v.mul_add(y, y, v.mul(x, x)))),
        };
        let horizon = match self.horizons {
            Some(horizons) => v.load_f32(&horizons[at..]),
            None => v.splat(self.horizon),
        };
        let (excess, error) = (v.sub(extent, horizon), v.splat(self.prefilter.error));
        (v.negative(v.add(excess, error)), v.negative(v.sub(error, excess)))
    }
}
