//! Recognises a lattice: puts every point on its site, and measures how far it is from there.

use std::ops::Range;
use std::sync::atomic::{AtomicI32, Ordering::Relaxed};

use super::guess;
use crate::error::Result;
use crate::geometry::{Bounds, ROUNDER, Vec3};
use crate::host::memory::{AsAtomic, TryGrow};
use crate::host::{Pool, Team};
use crate::simd::MAX_LANES;

/// With fewer points, looking for a lattice costs more than it could save.
const LEAST_POINTS: usize = 512;

/// A body that fills less of its bounding box is left to the engine, which needs less memory.
const SITES_PER_POINT: usize = 5;

/// The squares of smaller spacings could underflow.
const LEAST_SPACING: f64 = 1e-100;

/// The id of an empty site. It is less than any object's.
pub(super) const EMPTY: i32 = -1;

#[derive(Clone, Copy)]
pub(super) struct Axis {
    /// Which of x, y and z it is.
    pub coordinate: usize,
    pub sites: usize,
    origin: f64,
    /// Both are zero if there is only one site.
    pub spacing: f64,
    pub per_length: f64,
    /// Two points `k` sites apart are `k` spacings apart, give or take this length.
    pub deviation: f64,
}

impl Axis {
    /// `guessed` is zero for an axis along which the points do not spread.
    fn new(coordinate: usize, guessed: f64, bounds: &Bounds) -> Self {
        let (origin, width) = (bounds.low[coordinate], bounds.widths()[coordinate]);
        let steps = if guessed == 0.0 { 0.0 } else { (width / guessed).round() };
        let (spacing, per_length, deviation) =
            if steps == 0.0 { (0.0, 0.0, width) } else { (width / steps, steps / width, 0.0) };
        let sites = (steps as usize).saturating_add(1);
        Self { coordinate, sites, origin, spacing, per_length, deviation }
    }

    /// The nearest site, and by how many spacings the position misses it.
    #[inline(always)]
    pub(super) fn locate(&self, position: &Vec3) -> (usize, f64) {
        let place = (position[self.coordinate] - self.origin) * self.per_length;
        let rounded = place + ROUNDER;
        (rounded.to_bits() as u32 as usize, place - (rounded - ROUNDER))
    }
}

pub(crate) struct Lattice {
    /// The one along which sites are adjacent in memory comes first.
    pub(super) axes: [Axis; 3],
    /// The id at each site, between two margins of a vector each.
    pub(super) ids: Vec<i32>,
    /// Whether ids ascend with their sites.
    pub(super) is_ordered: bool,
}

/// What placing some points showed.
#[derive(Clone, Copy)]
struct Placement {
    /// By axis, in spacings.
    misses: Bounds,
    is_ordered: bool,
}

impl Placement {
    const NOTHING: Self = Self { misses: Bounds::EMPTY, is_ordered: true };
}

impl Lattice {
    /// The lattice of points whose ids count up from `first_id`, if they lie on one. It reuses the
    /// memory of an `old` one.
    pub(crate) fn find(
        points: &[Vec3],
        first_id: i32,
        pool: &Pool,
        old: Option<Self>,
    ) -> Result<Option<Self>> {
        let guessed = (points.len() >= LEAST_POINTS).then(|| guess::axes(points));
        let Some(guessed) = guessed.flatten() else { return Ok(None) };
        let team = pool.team(points.len());
        let of_piece = |points: &[Vec3]| Bounds::of(points.iter().copied());
        let pieces = points.chunks(team.piece(points.len()));
        let bounds = team.reduce(pieces, Bounds::EMPTY, of_piece, Bounds::union);
        let axes = guessed.map(|(coordinate, spacing)| Axis::new(coordinate, spacing, &bounds));
        let sites = axes.iter().fold(1usize, |sites, axis| sites.saturating_mul(axis.sites));
        let most = points.len().saturating_mul(SITES_PER_POINT).min(i32::MAX as usize);
        let is_too_fine = |axis: &Axis| axis.sites > 1 && axis.spacing < LEAST_SPACING;
        if !(points.len()..=most).contains(&sites) || axes.iter().any(is_too_fine) {
            return Ok(None);
        }
        let mut ids = old.map(|old| old.ids).unwrap_or_default();
        ids.clear();
        ids.try_resize(sites + 2 * MAX_LANES, EMPTY)?;
        let mut lattice = Self { axes, ids, is_ordered: false };
        Ok(lattice.place_all(points, first_id, &team).then_some(lattice))
    }

    pub(crate) fn bytes(&self) -> usize {
        self.ids.bytes()
    }

    /// Puts every point on its site. Returns whether each is near one of its own.
    fn place_all(&mut self, points: &[Vec3], first_id: i32, team: &Team) -> bool {
        // Two points may land on one site, so threads store their ids atomically.
        let (axes, ids) = (self.axes, self.ids.as_atomic());
        let Placement { misses, is_ordered } = team.reduce(
            team.ranges(points.len()),
            Placement::NOTHING,
            |slots| place(&axes, ids, points, slots, first_id),
            |a, b| Placement {
                misses: a.misses.union(&b.misses),
                is_ordered: a.is_ordered && b.is_ordered,
            },
        );
        for (axis, range) in self.axes.iter_mut().zip(misses.widths()) {
            // A place is computed with three roundings, and a pair has two places.
            axis.deviation += (range + 8.0 * f64::EPSILON * axis.sites as f64) * axis.spacing;
        }
        self.is_ordered = is_ordered;
        let is_near = |axis: &Axis| axis.sites == 1 || axis.deviation <= 0.5 * axis.spacing;
        let taken = || self.ids.iter().filter(|&&id| id != EMPTY).count();
        self.axes.iter().all(is_near) && (self.is_ordered || taken() == points.len())
    }
}

fn place(
    axes: &[Axis; 3],
    ids: &[AtomicI32],
    points: &[Vec3],
    slots: Range<usize>,
    first_id: i32,
) -> Placement {
    // A copy, which the compiler can keep in registers.
    let axes = *axes;
    let site_of = |point: &Vec3| {
        let (x, y, z) = (axes[0].locate(point), axes[1].locate(point), axes[2].locate(point));
        (index_of(&axes, [x.0, y.0, z.0]), [x.1, y.1, z.1])
    };
    let mut latest = slots.start.checked_sub(1).map_or(0, |slot| site_of(&points[slot]).0);
    let mut placement = Placement::NOTHING;
    for (point, slot) in points[slots.clone()].iter().zip(slots) {
        let (site, miss) = site_of(point);
        ids[site].store(first_id + slot as i32, Relaxed);
        placement.misses = placement.misses.union(&Bounds::point(miss));
        placement.is_ordered &= site > latest;
        latest = site;
    }
    placement
}

/// The place of a site among a lattice's ids.
#[inline(always)]
pub(super) fn index_of(axes: &[Axis; 3], [x, y, z]: [usize; 3]) -> usize {
    MAX_LANES + x + axes[0].sites * (y + axes[1].sites * z)
}
