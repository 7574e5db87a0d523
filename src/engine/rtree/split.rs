//! Guttman's quadratic split, on the torus. The two boxes that would waste most volume together
//! start the two halves. Each other box then joins the half that grows least.
//!
//! The split only assigns boxes, and the halves are fitted afterwards, so it can work in `f32` and
//! ignore rounding. Its unit is the node's radius, in which volumes neither overflow nor vanish.

use super::torus::{Cuboid, Torus};
use super::{FAN, MIN_FAN};

const COUNT: usize = FAN + 1;

/// A number for each box, in whole vectors.
type Column = [f32; COUNT.next_multiple_of(4)];
const ZEROS: Column = [0.0; _];

/// Each side counts as longer by this much, so that flat boxes differ in volume.
const THICKNESS: f32 = 1.0 / 32.0;

#[derive(Clone, Copy)]
struct Box32 {
    centre: [f32; 3],
    radius: [f32; 3],
}

impl Box32 {
    fn volume(&self) -> f32 {
        self.radius.iter().map(|radius| radius + THICKNESS).product()
    }
}

struct Boxes {
    centres: [Column; 3],
    radii: [Column; 3],
    /// Infinite along an open axis.
    periods: [f32; 3],
}

impl Boxes {
    fn new(boxes: &[Cuboid; COUNT], torus: &Torus) -> Self {
        let node = torus.enclose(boxes);
        let mut all = Self { centres: [ZEROS; 3], radii: [ZEROS; 3], periods: [f32::INFINITY; 3] };
        for m in 0..3 {
            let scale = node.radius[m].recip();
            for (i, each) in boxes.iter().enumerate() {
                all.centres[m][i] = (torus.step(m, &node, each) * scale) as f32;
                all.radii[m][i] = (each.radius[m] * scale).min(1.0) as f32;
            }
            if torus.wraps(m) {
                all.periods[m] = scale as f32;
            }
        }
        all
    }

    fn get(&self, i: usize) -> Box32 {
        let pick = |columns: &[Column; 3]| columns.each_ref().map(|column| column[i]);
        Box32 { centre: pick(&self.centres), radius: pick(&self.radii) }
    }

    /// By how much `base` would grow to hold each box.
    fn growths(&self, base: &Box32) -> Column {
        let lesser = |a: f32, b: f32| if a < b { a } else { b };
        let greater = |a: f32, b: f32| if a > b { a } else { b };
        let mut volumes: Column = [1.0; _];
        for m in 0..3 {
            for (i, volume) in volumes.iter_mut().enumerate() {
                let (own, other) = (base.radius[m], self.radii[m][i]);
                let direct = (self.centres[m][i] - base.centre[m]).abs();
                let apart = 0.5 * (lesser(direct, self.periods[m] - direct) + own + other);
                *volume *= greater(apart, greater(own, other)) + THICKNESS;
            }
        }
        volumes.map(|volume| volume - base.volume())
    }

    /// Grows `base` to hold the minimum image of one box.
    fn join(&self, base: &mut Box32, i: usize) {
        for m in 0..3 {
            let mut step = self.centres[m][i] - base.centre[m];
            if step.abs() > 0.5 * self.periods[m] {
                step -= self.periods[m].copysign(step);
            }
            let low = (step - self.radii[m][i]).min(-base.radius[m]);
            let high = (step + self.radii[m][i]).max(base.radius[m]);
            base.centre[m] += 0.5 * (low + high);
            base.radius[m] = 0.5 * (high - low);
        }
    }

    /// The two boxes that would waste most in one node.
    fn seeds(&self) -> [usize; 2] {
        let volumes: [f32; COUNT] = std::array::from_fn(|i| self.get(i).volume());
        let mut worst = (f32::NEG_INFINITY, [0, 1]);
        for i in 1..COUNT {
            let growths = self.growths(&self.get(i));
            for j in 0..i {
                if growths[j] - volumes[j] > worst.0 {
                    worst = (growths[j] - volumes[j], [j, i]);
                }
            }
        }
        worst.1
    }
}

/// The half, 0 or 1, to which each box goes.
pub(super) fn quadratic_split(boxes: &[Cuboid; COUNT], torus: &Torus) -> [usize; COUNT] {
    let boxes = Boxes::new(boxes, torus);
    let seeds = boxes.seeds();
    let (mut bounds, mut counts) = (seeds.map(|seed| boxes.get(seed)), [1, 1]);
    let mut growths = bounds.map(|half| boxes.growths(&half));
    let mut halves = [0; COUNT];
    halves[seeds[1]] = 1;
    let mut waiting: [usize; COUNT] = std::array::from_fn(|i| i);
    waiting.swap(seeds[1], COUNT - 1);
    waiting.swap(seeds[0], COUNT - 2);

    for left in (1..=COUNT - 2).rev() {
        // The box with the strongest preference for one half goes first.
        let preference = |i: usize| u64::from((growths[0][i] - growths[1][i]).abs().to_bits());
        let place = (0..left).fold(0, |most, k| most.max(preference(waiting[k]) << 8 | k as u64));
        waiting.swap(usize::from(place as u8), left - 1);
        let next = waiting[left - 1];

        let cost = |half: usize| (growths[half][next], bounds[half].volume(), counts[half]);
        let starved = counts.iter().position(|&count| count + left <= MIN_FAN);
        let half = starved.unwrap_or(usize::from(cost(1) < cost(0)));
        halves[next] = half;
        counts[half] += 1;
        boxes.join(&mut bounds[half], next);
        growths[half] = boxes.growths(&bounds[half]);
    }
    halves
}
