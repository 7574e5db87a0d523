//! Guttman's quadratic split, with boxes joined on the torus.

use super::torus::{Cuboid, Torus};
use super::{FAN, MIN_FAN};
use crate::geometry::{Vec3, zip};

const COUNT: usize = FAN + 1;

/// Each side counts as longer by this share of the node's, so that flat boxes differ in volume.
const THICKNESS: f64 = 1.0 / 32.0;

/// Volumes as shares of the node's, which neither overflow nor vanish.
struct Measure<'a> {
    torus: &'a Torus,
    scale: Vec3,
}

impl Measure<'_> {
    #[inline(always)]
    fn volume(&self, radius: Vec3) -> f64 {
        zip(radius, self.scale, |radius, scale| (radius * scale).min(1.0) + THICKNESS)
            .iter()
            .product()
    }

    /// By how much `base` must grow to hold `other`.
    #[inline(always)]
    fn growth(&self, base: &Cuboid, other: &Cuboid) -> f64 {
        self.volume(self.torus.joint_radius(base, other)) - self.volume(base.radius)
    }

    /// The two boxes that would waste most in one node.
    fn seeds(&self, boxes: &[Cuboid; COUNT]) -> [usize; 2] {
        let volumes = boxes.map(|each| self.volume(each.radius));
        let mut worst = (f64::NEG_INFINITY, [0, 1]);
        for i in 0..COUNT {
            for j in i + 1..COUNT {
                let waste = self.growth(&boxes[i], &boxes[j]) - volumes[j];
                if waste > worst.0 {
                    worst = (waste, [i, j]);
                }
            }
        }
        worst.1
    }
}

/// The half, 0 or 1, to which each box goes.
pub(super) fn quadratic_split(boxes: &[Cuboid; COUNT], torus: &Torus) -> [usize; COUNT] {
    let measure = Measure { torus, scale: torus.enclose(boxes).radius.map(f64::recip) };
    let seeds = measure.seeds(boxes);
    let (mut bounds, mut counts) = (seeds.map(|seed| boxes[seed]), [1, 1]);
    let mut growths = bounds.map(|half| boxes.map(|each| measure.growth(&half, &each)));
    let mut halves = [0; COUNT];
    halves[seeds[1]] = 1;
    let mut waiting: u64 = (1 << COUNT) - 1 - (1 << seeds[0]) - (1 << seeds[1]);
    let each = |set: u64| (0..COUNT).filter(move |i| set >> i & 1 == 1);

    // The box that cares most goes first.
    while let Some(next) =
        each(waiting).max_by_key(|&i| (growths[0][i] - growths[1][i]).abs().to_bits())
    {
        let left = waiting.count_ones() as usize;
        let cost = |h: usize| (growths[h][next], measure.volume(bounds[h].radius), counts[h]);
        let starved = counts.iter().position(|&count| count + left <= MIN_FAN);
        let half = starved.unwrap_or(usize::from(cost(1) < cost(0)));
        halves[next] = half;
        counts[half] += 1;
        waiting -= 1 << next;
        if !torus.contains(&bounds[half], &boxes[next]) {
            bounds[half] = torus.enclose(&[bounds[half], boxes[next]]);
            each(waiting).for_each(|i| growths[half][i] = measure.growth(&bounds[half], &boxes[i]));
        }
    }
    halves
}
