//! How much of a square or cube lies inside a circle or sphere, in closed form.
//!
//! The part of the unit ball beyond a corner, where every coordinate exceeds the corner's, has a
//! formula. A box is a signed sum of such parts.

use std::f64::consts::PI;

use crate::error::Result;
use crate::geometry::{Vec3, dot, greater, lesser};
use crate::host::memory::try_collect;

/// The sum cancels: its error is about 10⁻¹⁵ of the ball, or 10⁻⁶ of a cube this much narrower.
pub(super) const MAX_SPACINGS: f64 = 1000.0;

/// A cache of fractions. A lattice has few different ones, and each takes microseconds.
pub(super) struct Overlaps {
    dimension: usize,
    known: Vec<([f64; 4], f64)>,
}

impl Overlaps {
    const SLOT_BITS: u32 = 12;

    pub fn new(dimension: usize) -> Result<Self> {
        let slots = (0..1 << Self::SLOT_BITS).map(|_| ([f64::NAN; 4], 0.0));
        Ok(Self { dimension, known: try_collect(slots)? })
    }

    /// The share of a cube of this side, centred at `d`, that lies within `horizon` of the origin.
    #[inline]
    pub fn fraction(&mut self, d: Vec3, side: f64, horizon: f64) -> f64 {
        let [x, y, z] = d.map(f64::abs);
        let half = |axis: usize| if axis < self.dimension { 0.5 * side } else { 0.0 };
        let farthest = [x + half(0), y + half(1), z + half(2)];
        if dot(farthest, farthest) <= horizon * horizon {
            return 1.0;
        } else if gap_squared(d, side) >= horizon * horizon {
            return 0.0;
        }
        // In descending order, so that mirrored and turned bonds get exactly the same number.
        let (high, low) = (greater(x, y), lesser(x, y));
        let key = [greater(high, z), greater(low, lesser(high, z)), lesser(low, z), side];
        let key = key.map(|length| length / horizon);
        let mix = |hash: u64, x: &f64| (hash.rotate_left(23) ^ x.to_bits()).wrapping_mul(MIXER);
        let slot = &mut self.known[(key.iter().fold(0, mix) >> (64 - Self::SLOT_BITS)) as usize];
        if slot.0 != key {
            let inside = inside_unit_ball(&key[..self.dimension], 0.5 * key[3]);
            *slot = (key, (inside / key[3].powi(self.dimension as i32)).clamp(0.0, 1.0));
        }
        slot.1
    }
}

/// 2⁶⁴ over the golden ratio.
const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;

/// The squared distance from the origin to a cube of this side, centred at `d`.
#[inline]
pub(super) fn gap_squared(d: Vec3, side: f64) -> f64 {
    let gap = d.map(|d| greater(d.abs() - 0.5 * side, 0.0));
    dot(gap, gap)
}

/// The measure of a cube's part in the unit ball. No coordinate of `centre` is negative.
fn inside_unit_ball(centre: &[f64], half: f64) -> f64 {
    // An interval as a weighted sum of the rays beyond its ends. One across zero is folded over.
    let rays = |axis: usize| match centre.get(axis) {
        None => [(1.0, 0.0), (0.0, 0.0), (0.0, 0.0)],
        Some(&x) if x >= half => [(1.0, x - half), (-1.0, x + half), (0.0, 0.0)],
        Some(&x) => [(2.0, 0.0), (-1.0, half - x), (-1.0, x + half)],
    };
    let mut sum = 0.0;
    for (u, a) in rays(0) {
        for (v, b) in rays(1) {
            for (w, c) in rays(2) {
                if u * v * w != 0.0 && a * a + b * b + c * c < 1.0 {
                    let beyond = match centre.len() {
                        1 => 1.0 - a,
                        2 => disk_beyond(1.0, a, b).area,
                        _ => ball_beyond(a, b, c),
                    };
                    sum += u * v * w * beyond;
                }
            }
        }
    }
    sum
}

struct Corner {
    area: f64,
    /// The angle that its arc spans.
    arc: f64,
}

fn root(square: f64) -> f64 {
    greater(square, 0.0).sqrt()
}

/// The part of a disk where `x > a` and `y > b`: a sector less two triangles.
fn disk_beyond(radius_squared: f64, a: f64, b: f64) -> Corner {
    let (top, right) = (root(radius_squared - a * a), root(radius_squared - b * b));
    let arc = top.atan2(a) - b.atan2(right);
    Corner { area: 0.5 * (radius_squared * arc - a * (top - b) - b * (right - a)), arc }
}

/// The volume of the unit ball where `x > a`, `y > b` and `z > c`.
///
/// By the divergence theorem it is a third of the curved face's area, less each flat face's area
/// times its distance from the centre. By the Gauss-Bonnet theorem the curved face's area is the
/// excess of its angles, less each arc's angle times the same distance.
fn ball_beyond(a: f64, b: f64, c: f64) -> f64 {
    let face = |a: f64, b: f64, c: f64| {
        let flat = disk_beyond(1.0 - a * a, b, c);
        root(1.0 - b * b - c * c).atan2(b * c) - a * (flat.arc + flat.area)
    };
    (face(a, b, c) + face(b, c, a) + face(c, a, b) - PI) / 3.0
}
