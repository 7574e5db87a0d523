//! The pair test in f64. The order of the operations is part of its definition.

use std::array::from_fn;

use crate::request::HorizonShape;
use crate::scene::{Cell, Object, Shift, Vector};

/// `d = (x_j - x_i) + S·cell`
pub fn separation(i: &Object, j: &Object, cell: &Cell, shift: Shift) -> Vector {
    let translation = cell.translation(shift);
    from_fn(|axis| (j.centre[axis] - i.centre[axis]) + translation[axis])
}

pub fn squared_length([x, y, z]: Vector) -> f64 {
    x * x + y * y + z * z
}

/// The squared distance between the boxes of two objects that lie `d` apart.
pub fn squared_gap(i: &Object, j: &Object, d: &[f64]) -> f64 {
    sum_of_positive_squares((0..d.len()).map(|axis| d[axis].abs() - widths(i, j, axis)))
}

/// `d` has one component per dimension.
pub fn are_neighbours(i: &Object, j: &Object, d: &[f64], horizon: f64, strict: bool) -> bool {
    let reach = horizon + (i.radius + j.radius);
    if strict {
        let boxes_overlap = (0..d.len()).all(|axis| d[axis].abs() < widths(i, j, axis));
        squared_gap(i, j, d) < reach * reach || boxes_overlap
    } else {
        squared_gap(i, j, d) <= reach * reach
    }
}

/// Whether object `j` lies wholly inside the query `q`, grown by the horizon.
pub fn lies_within(q: &Object, j: &Object, d: &[f64], horizon: f64, strict: bool) -> bool {
    let room = horizon + q.radius - j.radius;
    let mut excess =
        (0..d.len()).map(|axis| d[axis].abs() + j.half_widths[axis] - q.half_widths[axis]);
    match (room < 0.0, strict) {
        (true, false) => excess.all(|e| e <= room),
        (true, true) => excess.all(|e| e < room),
        (false, false) => sum_of_positive_squares(excess) <= room * room,
        (false, true) => {
            sum_of_positive_squares(excess.clone()) < room * room || excess.all(|e| e < 0.0)
        }
    }
}

pub fn lies_in_shape(shape: &HorizonShape, d: &[f64], horizon: f64, strict: bool) -> bool {
    let along = |k: usize| {
        let projection = d.iter().zip(shape.directions[k]).fold(0.0, |sum, (d, e)| sum + d * e);
        (projection / shape.semi_axes[k]).abs()
    };
    let is_below = |value: f64, limit: f64| if strict { value < limit } else { value <= limit };
    if shape.is_box {
        (0..d.len()).all(|k| is_below(along(k), horizon))
    } else {
        is_below(sum_of_positive_squares((0..d.len()).map(along)), horizon * horizon)
    }
}

fn widths(i: &Object, j: &Object, axis: usize) -> f64 {
    i.half_widths[axis] + j.half_widths[axis]
}

fn sum_of_positive_squares(values: impl Iterator<Item = f64>) -> f64 {
    values.map(|value| value.max(0.0)).fold(0.0, |sum, value| sum + value * value)
}
