//! Estimates the density and the sizes of some objects from a sample.
//!
//! Around each of a few objects, the *probes*, it finds the cube that holds about [`Groups::IDEAL`]
//! objects. The median cube is not misled by outliers, empty space, or flat or thin clouds.

use super::Groups;
use crate::error::Result;
use crate::geometry::{Vec3, largest, sub};
use crate::host::memory::try_collect;
use crate::store::StoredObjects;

const PROBES: usize = 15;

pub(crate) struct Survey {
    /// A typical cube: its centre, and half its width.
    pub centre: Vec3,
    pub half_width: f64,
    /// The greatest cube's width over the least's.
    spread: f64,
    /// How far the median object reaches from its centre.
    pub extent: f64,
}

impl Survey {
    /// Surveys the objects in `slot(0)` to `slot(len - 1)`. There must be at least one.
    pub(crate) fn of(
        stored: &StoredObjects,
        len: usize,
        slot: impl Fn(usize) -> u32,
    ) -> Result<Self> {
        let step = (len / 128).clamp(1, Groups::IDEAL / 16);
        // A fixed step could fall in step with the rows of a lattice.
        let jitter =
            |i: usize| ((i as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize % step;
        let sampled = |i: usize| slot(i * step + jitter(i));
        let sample = try_collect((0..len / step).map(|i| stored.centre(sampled(i))))?;
        let wanted = (Groups::IDEAL / step).min(sample.len() / 2);
        let probes = PROBES.min(sample.len());

        let mut distances = try_collect(sample.iter().map(|_| 0))?;
        let (mut cubes, mut extents) = ([(0.0, [0.0; 3]); PROBES], [0.0; PROBES]);
        for p in 0..probes {
            // Steps of the golden ratio, for the same reason.
            let probe = ((0.5 + 0.618_034 * p as f64).fract() * sample.len() as f64) as usize;
            let centre = sample[probe];
            for (distance, &other) in distances.iter_mut().zip(&sample) {
                *distance = largest(sub(other, centre).map(f64::abs)).to_bits();
            }
            let mut half = *distances.select_nth_unstable(wanted).1;
            if half == 0 {
                // No width separates coincident points, so use the distance to the next ones.
                half = distances.iter().copied().filter(|&d| d > 0).min().unwrap_or(1f64.to_bits());
            }
            cubes[p] = (f64::from_bits(half), centre);
            extents[p] = largest(stored.size(sampled(probe)).extent());
        }
        cubes[..probes].sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        extents[..probes].sort_unstable_by(f64::total_cmp);
        // If the density varies greatly, take the sparsest probe's cube: a crowded region can be
        // divided later, but sparse ones are never merged.
        let (median, greatest) = (cubes[probes / 2], cubes[probes - 1]);
        let (half_width, centre) = if greatest.0 > 32.0 * median.0 { greatest } else { median };
        Ok(Self {
            centre,
            half_width,
            spread: cubes[probes - 1].0 / cubes[0].0,
            extent: extents[probes / 2],
        })
    }

    /// Objects that reach further than this from their centres are out of scale with the rest.
    pub(crate) fn size_limit(&self) -> f64 {
        (self.half_width / 2.0).max(2.0 * self.extent)
    }

    /// Whether spacings or sizes differ so much that no single bin width suits them.
    pub(crate) fn is_uneven(&self, stored: &StoredObjects) -> bool {
        // A cube at a corner of an even cloud is already twice as wide as one inside.
        self.spread > 4.0
            || largest(stored.shapes.extremes().size.extent()) > 4.0 * self.size_limit()
    }
}
