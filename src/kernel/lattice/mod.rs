//! Points that lie on a regular lattice, as those of most peridynamic meshes do.
//!
//! There a point's neighbours are at the same offsets as every other's, so most pairs need no test:
//!
//! 1. `guess` reads the spacings off a few points.
//! 2. Here every point is put on its site, and its distance from that site is measured. Nothing
//!    rests on the guess: a bad one gives too much play, or two points on a site, and is dropped.
//! 3. `pattern` sorts the offsets into those that must pass, those that cannot, and the doubtful.
//! 4. `stamp` copies the ids at the offsets that pass, and asks the judge about the doubtful. Along
//!    a line without holes, each of the next `rows` is the one before with every id one higher.
//!
//! Sites may be empty, so a body may have any outline, and holes.

mod clip;
mod guess;
mod pattern;
mod rows;
mod stamp;
#[cfg(test)]
mod tests;

pub(crate) use pattern::{Pattern, Segment};
pub(crate) use rows::LatticeRows;
pub(crate) use stamp::Stamper;

use std::sync::atomic::{AtomicI32, Ordering::Relaxed};

use super::vector::MAX_LANES;
use crate::error::Result;
use crate::geometry::{Bounds, Vec3};
use crate::host::memory::{TryGrow, try_collect};
use crate::host::{Pool, Team};

/// With fewer points, looking for a lattice costs more than it could save.
const LEAST_POINTS: usize = 512;

/// A body that fills less of its bounding box is left to the engine, which needs less memory.
const SITES_PER_POINT: usize = 5;

/// The squares of smaller spacings could underflow.
const LEAST_SPACING: f64 = 1e-100;

/// The id of an empty site. It is less than any object's.
const EMPTY: i32 = -1;

/// Memory for a lattice's ids, to be used again by the next.
pub(crate) type Sites = Vec<AtomicI32>;

#[derive(Clone, Copy)]
struct Axis {
    /// Which of x, y and z it is.
    coordinate: usize,
    sites: usize,
    origin: f64,
    /// Both are zero if there is only one site.
    spacing: f64,
    per_length: f64,
    /// Two points `k` sites apart are `k` spacings apart, give or take this length.
    play: f64,
}

impl Axis {
    /// `guessed` is zero for an axis along which the points do not spread.
    fn new(coordinate: usize, guessed: f64, bounds: &Bounds) -> Self {
        let (origin, width) = (bounds.low[coordinate], bounds.widths()[coordinate]);
        let steps = if guessed == 0.0 { 0.0 } else { (width / guessed).round() };
        let (spacing, per_length, play) =
            if steps == 0.0 { (0.0, 0.0, width) } else { (width / steps, steps / width, 0.0) };
        let sites = (steps as usize).saturating_add(1);
        Self { coordinate, sites, origin, spacing, per_length, play }
    }

    /// The nearest site, and by how many spacings the position misses it.
    #[inline(always)]
    fn locate(&self, position: &Vec3) -> (usize, f64) {
        /// Added to a small number, it leaves the nearest integer in the low bits.
        const ROUNDER: f64 = (3u64 << 51) as f64;
        let place = (position[self.coordinate] - self.origin) * self.per_length;
        let rounded = place + ROUNDER;
        (rounded.to_bits() as u32 as usize, place - (rounded - ROUNDER))
    }
}

pub(crate) struct Lattice {
    /// The one along which sites are adjacent in memory comes first.
    axes: [Axis; 3],
    /// The id at each site, between two margins of a vector each.
    ids: Sites,
    /// Whether ids ascend with their sites.
    is_ordered: bool,
}

/// What placing some points showed.
#[derive(Clone, Copy)]
struct Placement {
    /// By axis, in spacings.
    misses: Bounds,
    is_ordered: bool,
}

impl Lattice {
    /// The lattice of points whose ids count up from `first_id`, if they lie on one. `spare` spares
    /// it an allocation.
    pub(crate) fn find(
        points: &[Vec3],
        first_id: i32,
        pool: &Pool,
        mut spare: Sites,
    ) -> Result<Option<Self>> {
        let guessed = (points.len() >= LEAST_POINTS).then(|| guess::axes(points));
        let Some(guessed) = guessed.flatten() else { return Ok(None) };
        let team = pool.team(points.len());
        let bounds = bounds_of(points, &team)?;
        let axes = guessed.map(|(coordinate, spacing)| Axis::new(coordinate, spacing, &bounds));
        let sites = axes.iter().fold(1usize, |sites, axis| sites.saturating_mul(axis.sites));
        let most = points.len().saturating_mul(SITES_PER_POINT).min(i32::MAX as usize);
        let is_too_fine = |axis: &Axis| axis.sites > 1 && axis.spacing < LEAST_SPACING;
        if !(points.len()..=most).contains(&sites) || axes.iter().any(is_too_fine) {
            return Ok(None);
        }
        spare.clear();
        spare.try_resize_with(sites + 2 * MAX_LANES, || AtomicI32::new(EMPTY))?;
        let mut lattice = Self { axes, ids: spare, is_ordered: false };
        Ok(lattice.settle(points, first_id, &team)?.then_some(lattice))
    }

    pub(crate) fn into_sites(self) -> Sites {
        self.ids
    }

    pub(crate) fn bytes(&self) -> usize {
        self.ids.bytes()
    }

    /// Puts every point on its site. Returns whether each is near one of its own.
    fn settle(&mut self, points: &[Vec3], first_id: i32, team: &Team) -> Result<bool> {
        let piece = team.piece(points.len());
        let nothing = Placement { misses: Bounds::EMPTY, is_ordered: true };
        let mut parts = try_collect(points.chunks(piece).map(|_| nothing))?;
        team.each(parts.iter_mut().zip((0..).step_by(piece)), |(part, start)| {
            *part = self.place(points, start..points.len().min(start + piece), first_id);
            Ok(())
        })?;
        let misses = parts.iter().fold(Bounds::EMPTY, |all, part| all.union(&part.misses));
        for (axis, range) in self.axes.iter_mut().zip(misses.widths()) {
            // A place is computed with three roundings, and a pair has two places.
            axis.play += (range + 8.0 * f64::EPSILON * axis.sites as f64) * axis.spacing;
        }
        self.is_ordered = parts.iter().all(|part| part.is_ordered);
        let is_near = |axis: &Axis| axis.sites == 1 || axis.play <= 0.5 * axis.spacing;
        let taken = || self.ids().iter().filter(|&&id| id != EMPTY).count();
        Ok(self.axes.iter().all(is_near) && (self.is_ordered || taken() == points.len()))
    }

    fn place(&self, points: &[Vec3], slots: std::ops::Range<usize>, first_id: i32) -> Placement {
        let (axes, ids) = (self.axes, &self.ids[..]);
        let site_of = |point: &Vec3| {
            let (x, y, z) = (axes[0].locate(point), axes[1].locate(point), axes[2].locate(point));
            (index_of(&axes, [x.0, y.0, z.0]), [x.1, y.1, z.1])
        };
        let mut latest = slots.start.checked_sub(1).map_or(0, |slot| site_of(&points[slot]).0);
        let mut placement = Placement { misses: Bounds::EMPTY, is_ordered: true };
        for (point, slot) in points[slots.clone()].iter().zip(slots) {
            let (site, miss) = site_of(point);
            ids[site].store(first_id + slot as i32, Relaxed);
            placement.misses = placement.misses.union(&Bounds::point(miss));
            placement.is_ordered &= site > latest;
            latest = site;
        }
        placement
    }

    fn ids(&self) -> &[i32] {
        // SAFETY: an atomic has its integer's layout, and only `place` stores to these, under a
        // mutable borrow of the lattice and never while this slice lives.
        unsafe { std::slice::from_raw_parts(self.ids.as_ptr().cast(), self.ids.len()) }
    }
}

/// The place of a site among a lattice's ids.
#[inline(always)]
fn index_of(axes: &[Axis; 3], [x, y, z]: [usize; 3]) -> usize {
    MAX_LANES + x + axes[0].sites * (y + axes[1].sites * z)
}

fn bounds_of(points: &[Vec3], team: &Team) -> Result<Bounds> {
    let pieces = points.chunks(team.piece(points.len()));
    let mut parts = try_collect(pieces.clone().map(|_| Bounds::EMPTY))?;
    team.each(parts.iter_mut().zip(pieces), |(part, points)| {
        *part = points.iter().fold(Bounds::EMPTY, |all, &at| all.union(&Bounds::point(at)));
        Ok(())
    })?;
    Ok(parts.iter().fold(Bounds::EMPTY, |all, part| all.union(part)))
}
