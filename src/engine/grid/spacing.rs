//! The width of a layer's bins, and which bin a point is in.

use crate::engine::{Groups, Scene};
use crate::error::Result;
use crate::geometry::{Vec3, largest, nearest_whole, sub, zip};
use crate::host::memory::try_collect;

/// Bins in a region.
pub(super) const BINS: usize = 64;

/// A bin's number along each axis. Only the range of an `f64` limits how far a grid extends.
pub(super) type Key = [i64; 3];

#[derive(Clone, Copy)]
pub(super) struct Spacing {
    origin: Vec3,
    bins_per_length: f64,
    /// A region is `1 << bits[a]` bins long on axis `a`.
    pub bits: [u32; 3],
    /// Objects that reach further than this from their centre belong in a coarser layer.
    pub size_limit: f64,
}

/// The shape of a region in one, two and three dimensions.
const BITS: [[u32; 3]; 3] = [[6, 0, 0], [3, 3, 0], [2, 2, 2]];

/// The points around which the density is measured.
const PROBES: usize = 15;

impl Spacing {
    /// Regions that hold about [`Groups::IDEAL`] objects where the typical object is.
    ///
    /// It measures, around a few objects, the cube that holds that many, and takes the median. So
    /// outliers, empty space, and clouds that are flat or thin do not mislead it.
    pub(super) fn suited_to(slots: &[u32], scene: &Scene) -> Result<Self> {
        let step = (slots.len() / 128).clamp(1, Groups::IDEAL / 16);
        // A fixed step would beat against the rows of a lattice.
        let jitter =
            |i: usize| ((i as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize % step;
        let sampled = |i: usize| slots[i * step + jitter(i)];
        let sample = try_collect((0..slots.len() / step).map(|i| scene.centre(sampled(i))))?;
        let wanted = (Groups::IDEAL / step).min(sample.len() / 2);
        let probes = PROBES.min(sample.len());
        let probe = |p: usize| (2 * p + 1) * sample.len() / (2 * probes);

        let mut distances = try_collect(sample.iter().map(|_| 0))?;
        let mut cubes = [(0.0, [0.0; 3]); PROBES];
        let mut sizes = [0.0; PROBES];
        for p in 0..probes {
            let centre = sample[probe(p)];
            for (distance, &other) in distances.iter_mut().zip(&sample) {
                *distance = largest(sub(other, centre).map(f64::abs)).to_bits();
            }
            let mut half = *distances.select_nth_unstable(wanted).1;
            if half == 0 {
                // No width parts coincident points; suit their nearest neighbours instead.
                half = distances.iter().copied().filter(|&d| d > 0).min().unwrap_or(1f64.to_bits());
            }
            cubes[p] = (f64::from_bits(half), centre);
            sizes[p] = largest(scene.size(sampled(probe(p))).extent());
        }
        cubes[..probes].sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        sizes[..probes].sort_unstable_by(f64::total_cmp);
        let (half, centre) = cubes[probes / 2];

        let bits = BITS[scene.dimension - 1];
        let width = (2.0 * half).max(1e-290);
        Ok(Self {
            origin: centre.map(|c| c - half),
            bins_per_length: f64::from(1 << bits[0]) / width,
            bits,
            size_limit: (width / 4.0).max(2.0 * sizes[probes / 2]),
        }
        .in_dimension(scene.dimension))
    }

    /// Puts the axes that do not exist in bin 0.
    #[inline(always)]
    pub(super) fn in_dimension(mut self, dimension: usize) -> Self {
        self.origin[dimension..].fill(0.0);
        Self { bits: BITS[dimension - 1], ..self }
    }

    /// It never decreases along an axis, whatever rounds, and that is all that searches rely on.
    #[inline]
    pub(super) fn bin(&self, at: Vec3) -> Key {
        zip(at, self.origin, |x, origin| nearest_whole((x - origin) * self.bins_per_length))
    }

    #[inline]
    pub(super) fn region(&self, bin: Key) -> Key {
        zip(bin, self.bits, |bin, bits| bin >> bits)
    }

    /// The place of a bin in its region; the first axis runs fastest.
    #[inline]
    pub(super) fn place(&self, bin: Key) -> usize {
        let [x, y, z] = zip(bin, self.bits, |bin, bits| bin as usize & ((1 << bits) - 1));
        (z << self.bits[1] | y) << self.bits[0] | x
    }

    pub(super) fn is_finer_than(&self, other: &Self) -> bool {
        self.bins_per_length > 1.3 * other.bins_per_length
    }
}
