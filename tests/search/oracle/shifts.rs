//! The bounds of the loop over shifts. They err on the wide side, and the pair test decides.
//!
//! The images of an object lie in layers along the last periodic vector, and only the layers
//! within reach matter. Within a layer the same holds for the vector before it, and so on. A
//! fixed cube of shifts would do for a plain cell, but a sheared one needs shifts of a million.

use std::array::from_fn;

use crate::scene::{Cell, Shift, Vector};

/// A distance below this can vanish when it is squared.
const UNDERFLOW: f64 = 1e-161;
/// In layers; far more than rounding can move a bound for the cells and positions of these tests.
const MARGIN: f64 = 0.05;

struct Layers {
    /// Which of the cell's vectors leads from one layer to the next.
    k: usize,
    vector: Vector,
    /// Of length one, and at right angles to the vectors before this one.
    normal: Vector,
    spacing: f64,
}

pub struct Lattice(Vec<Layers>);

impl Lattice {
    pub fn new(cell: &Cell) -> Self {
        let mut periodic: Vec<usize> = (0..3).filter(|&k| cell.periodic[k]).collect();
        // Any order is right; short vectors first give the fewest layers.
        periodic.sort_by(|&a, &b| length(cell.vectors[a]).total_cmp(&length(cell.vectors[b])));
        let mut stack: Vec<Layers> = Vec::new();
        for k in periodic {
            let vector = cell.vectors[k];
            let upright = stack.iter().fold(vector, |rest, below| {
                add_multiple(rest, -dot(rest, below.normal), below.normal)
            });
            let spacing = length(upright);
            stack.push(Layers { k, vector, normal: upright.map(|x| x / spacing), spacing });
        }
        Self(stack)
    }

    /// A reach that is sure to take in the nearest image: half a spacing along each normal.
    pub fn covering_radius(&self) -> f64 {
        self.0.iter().fold(0.0, |radius, layers| radius.hypot(layers.spacing / 2.0))
    }

    /// Around any image, at least `count` images lie within this distance: a block of them along the
    /// shortest one, two or three vectors.
    pub fn radius_of_block(&self, count: usize) -> f64 {
        let along = |vectors: usize| {
            let steps = (0..).find(|steps: &usize| (2 * steps + 1).pow(vectors as u32) >= count);
            let lengths = self.0[..vectors].iter().map(|layers| length(layers.vector));
            steps.unwrap() as f64 * lengths.sum::<f64>()
        };
        (1..=self.0.len()).map(along).reduce(f64::min).unwrap_or(0.0)
    }

    /// Visits at least the shifts that bring `d` within `reach` along the periodic directions.
    pub fn for_each_shift(&self, d: Vector, reach: f64, visit: &mut impl FnMut(Shift)) {
        descend(&self.0, d, reach + UNDERFLOW, [0; 3], visit);
    }
}

fn descend(
    stack: &[Layers],
    d: Vector,
    reach: f64,
    mut shift: Shift,
    visit: &mut impl FnMut(Shift),
) {
    let Some((layers, below)) = stack.split_last() else {
        return visit(shift);
    };
    let middle = -dot(d, layers.normal) / layers.spacing;
    let span = reach / layers.spacing + MARGIN;
    for n in (middle - span).ceil() as i32..=(middle + span).floor() as i32 {
        shift[layers.k] = n;
        descend(below, add_multiple(d, f64::from(n), layers.vector), reach, shift, visit);
    }
}

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn length([x, y, z]: Vector) -> f64 {
    x.hypot(y).hypot(z)
}

fn add_multiple(a: Vector, factor: f64, b: Vector) -> Vector {
    from_fn(|axis| a[axis] + factor * b[axis])
}

#[test]
fn bounds_take_in_every_shift_that_a_wide_cube_of_shifts_finds() {
    use crate::generate::{CellKind, between, for_seeds};

    for_seeds(100, |rng| {
        let cell = CellKind::Skewed.draw(rng, 3);
        let (d, reach) = (from_fn(|_| between(rng, -2.0, 2.0)), between(rng, 0.0, 2.0));
        let mut visited = Vec::new();
        Lattice::new(&cell).for_each_shift(d, reach, &mut |shift| visited.push(shift));
        for n in 0..31 * 31 * 31 {
            let shift = [n % 31 - 15, n / 31 % 31 - 15, n / (31 * 31) - 15];
            let allowed = (0..3).all(|k| cell.periodic[k] || shift[k] == 0);
            if allowed && length(add_multiple(d, 1.0, cell.translation(shift))) <= reach {
                assert!(visited.contains(&shift), "{shift:?} is missing in {cell:?}");
            }
        }
    });
}
