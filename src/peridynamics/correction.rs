//! Surface correction: stiffens the bonds of points whose families are incomplete.
//!
//! 1. Each point gets a weight from its own family.
//! 2. Each bond gets a factor from the weights of its two ends.
//!
//! The steps are separate calls, so that MPI ranks can exchange the weights between them.

use super::bonds::Bonds;
use super::surface::{Method, Surface};
use super::values::{check_each, check_len, is_positive};
use crate::error::Result;
use crate::geometry::{Vec3, add, dot, zip};
use crate::host::memory::TryGrow;
use crate::simd::map_in_place;
use crate::{Index, List};

/// Writes each row's weight, or with [`Method::Energy`] one for each axis. A full family has 1.
pub fn surface_weights(
    index: &Index,
    list: &List,
    surface: &Surface,
    weights: &mut [f64],
) -> Result<()> {
    let bonds = Bonds::new(index, list)?;
    let width = surface.method.width(index.dimension());
    check_len("weights", weights.len(), list.rows() * width)?;
    weights.copy_from_slice(&super::weights::of_rows(&bonds, &bonds.rows()?, surface)?.values);
    Ok(())
}

/// Writes, per entry, the factor on the bond's stiffness. Unless weights are given, members
/// without rows count as having a full family. [`surface_warning`](super::surface_warning) tells
/// whether the result is likely to be a mistake.
pub fn surface_correction(
    index: &Index,
    list: &List,
    surface: &Surface,
    factors: &mut [f64],
) -> Result<()> {
    let bonds = Bonds::new(index, list)?;
    check_len("factors", factors.len(), bonds.extent())?;
    let (rows, width) = (bonds.rows()?, surface.method.width(index.dimension()));
    let mut computed;
    let weights = match surface.weights {
        Some(weights) => {
            check_len("surface: weights", weights.len(), index.len() * width)?;
            // An isolated point has no volume in its family.
            let is_valid =
                |w: f64| is_positive(w) || (w == 0.0 && surface.method == Method::Volume);
            check_each(weights, "surface: weights", is_valid).map(|()| weights)?
        }
        None => {
            computed = super::weights::of_rows(&bonds, &rows, surface)?.values;
            let before = bonds.ordinal_of_row(0) * width;
            computed.try_resize(index.len() * width, 1.0)?;
            computed.rotate_right(before);
            &computed
        }
    };
    if surface.method == Method::Volume {
        return rows.fill(factors, |row, factors| {
            let own = weights[bonds.ordinal_of_row(row.number)];
            bonds.each_member(row, |k, member| factors[k] = own + weights[member]);
            map_in_place(index.view().simd, factors, |sum| 2.0 / if sum > 0.0 { sum } else { 2.0 });
        });
    }
    let vectors = bonds.vectors()?;
    let g = |ordinal: usize| -> Vec3 {
        std::array::from_fn(|axis| if axis < width { weights[ordinal * width + axis] } else { 1.0 })
    };
    rows.fill(factors, |row, factors| {
        let own = g(bonds.ordinal_of_row(row.number));
        vectors.each(row, |k, member, d| {
            let scaled = zip(d, add(own, g(member)), |d, sum| 2.0 * d / sum);
            let square = dot(scaled, scaled);
            factors[k] = if square > 0.0 { (dot(d, d) / square).sqrt() } else { 1.0 };
        });
    })
}
