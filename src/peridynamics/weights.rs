//! How complete each row's family is: the first step of a surface correction.

use std::f64::consts::PI;

use super::bonds::Bonds;
use super::rows::{Row, Rows};
use super::surface::{Method, Surface};
use super::values::{check_len, check_positive, fractions_in, is_positive};
use crate::error::{Result, refuse};
use crate::geometry::{Stencil, add, dot};
use crate::host::memory::{TryGrow, try_collect};
use crate::list::Terms;

/// The weights of each row in turn.
pub(super) fn of_rows(bonds: &Bonds, rows: &Rows, surface: &Surface) -> Result<Vec<f64>> {
    bonds.need_full("a surface correction")?;
    let (dimension, method) = (bonds.index.dimension(), surface.method);
    let width = method.width(dimension);
    let Terms { horizons, stencil, .. } = bonds.terms("a surface correction")?;
    surface.volume.check("surface: volume", bonds.index.len())?;
    if let Some(fractions) = surface.fractions {
        check_len("surface: fractions", fractions.len(), bonds.extent())?;
    }
    let mut sums = match method {
        Method::Volume => rows.map(|row| family_volume(bonds, row, surface))?,
        Method::Energy => family_energies(bonds, rows, surface)?,
    };
    let given = given_full_family(bonds, surface, &sums)?;
    let unit = if given.is_some() { 0.0 } else { unit_continuum(surface, dimension, stencil)? };
    let power = (dimension + usize::from(method == Method::Energy)) as i32;
    for (row, sums) in sums.chunks_exact_mut(width).enumerate() {
        let own = bonds.rank_of_row(row);
        let horizon = horizons.of(own, own);
        for (axis, sum) in sums.iter_mut().enumerate() {
            let full = given.as_ref().map_or_else(|| unit * horizon.powi(power), |full| full[axis]);
            let weight = match method {
                Method::Volume => *sum / full,
                // No bond has a part along this axis, so there is nothing to stiffen.
                Method::Energy if *sum == 0.0 => 1.0,
                Method::Energy => full / *sum,
            };
            if !(is_positive(full) && horizon >= 0.0 || given.is_some()) || !weight.is_finite() {
                refuse!(
                    InvalidArgument,
                    "surface: id {}, whose horizon is {horizon:?}, has no finite weight: its \
                     family's sum is {sum:?} and a full one's {full:?}",
                    bonds.list.ids()[row]
                );
            }
            *sum = weight;
        }
    }
    Ok(sums)
}

fn family_volume(bonds: &Bonds, row: &Row, surface: &Surface) -> Result<f64> {
    let (volume, mut sum) = (surface.volume, 0.0);
    let Some(all) = surface.fractions else {
        bonds.each_member(row, |_, member| sum += volume.of(member));
        return Ok(sum);
    };
    // A check in a pass of its own would only wait for memory. As integers, the numbers from 0 to 1
    // come before all others.
    let (fractions, mut highest) = (&all[row.span.clone()], 0);
    bonds.each_member(row, |k, member| {
        sum += volume.of(member) * fractions[k];
        highest = fractions[k].to_bits().max(highest);
    });
    if highest > 1.0_f64.to_bits() {
        fractions_in(all, row.span.clone())?;
    }
    Ok(sum)
}

/// For each row and axis, the sum of `n⁴ r V`. A small stretch `e` along the axis stretches a bond
/// by `e n²`, so this is the strain energy density but for a constant.
fn family_energies(bonds: &Bonds, rows: &Rows, surface: &Surface) -> Result<Vec<f64>> {
    let (vectors, dimension) = (bonds.vectors()?, bonds.index.dimension());
    let sums = rows.map(|row| {
        let fractions = surface.fractions.map(|all| fractions_in(all, row.span.clone()));
        let (fractions, mut sums) = (fractions.transpose()?, [0.0; 3]);
        vectors.each(row, |k, member, d| {
            let square = dot(d, d);
            if square >= f64::MIN_POSITIVE {
                let volume = surface.volume.of(member) * fractions.map_or(1.0, |all| all[k]);
                let (scale, inverse) = (square.sqrt() * volume, 1.0 / square);
                sums = add(sums, d.map(|d| (d * d * inverse).powi(2) * scale));
            }
        });
        Ok(sums)
    })?;
    let mut packed = Vec::new();
    packed.make_room(sums.len() * dimension)?;
    packed.extend(sums.iter().flat_map(|sums| &sums[..dimension]));
    Ok(packed)
}

/// The full family's sums, if they are not the continuum's.
fn given_full_family(bonds: &Bonds, surface: &Surface, sums: &[f64]) -> Result<Option<Vec<f64>>> {
    let width = surface.method.width(bonds.index.dimension());
    let full = match (surface.full, surface.bulk) {
        (None, None) => return Ok(None),
        (Some(_), Some(_)) => refuse!(InvalidArgument, "surface: both full and bulk are set"),
        _ if surface.thickness.is_some() => refuse!(
            InvalidArgument,
            "surface: thickness is for the continuum's family, but full or bulk gives another"
        ),
        (Some(full), None) => {
            check_len("surface: full", full.len(), width)?;
            for (axis, &value) in full.iter().enumerate() {
                check_positive(value, format_args!("surface: full[{axis}]"))?;
            }
            full
        }
        (None, Some(id)) => {
            let Ok(row) = bonds.list.ids().binary_search(&id) else {
                refuse!(InvalidArgument, "surface: bulk is id {id}, which has no row in the list");
            };
            let full = &sums[row * width..][..width];
            if !full.iter().all(|&sum| is_positive(sum)) {
                refuse!(InvalidArgument, "surface: bulk is id {id}, whose family is empty or flat");
            }
            full
        }
    };
    try_collect(full.iter().copied()).map(Some)
}

/// The continuum's sum for a horizon of 1.
fn unit_continuum(surface: &Surface, dimension: usize, stencil: &Option<Stencil>) -> Result<f64> {
    let thickness = surface.thickness.unwrap_or(1.0);
    check_positive(thickness, format_args!("surface: thickness"))?;
    if dimension == 3 && surface.thickness.is_some() {
        refuse!(InvalidArgument, "surface: thickness is set, but the index has dimension 3");
    }
    let ball = [2.0, PI, 4.0 / 3.0 * PI][dimension - 1];
    let integral = match (surface.method, stencil) {
        (Method::Volume, None) => ball,
        (Method::Volume, Some(Stencil { is_box, semi_axes, .. })) => {
            let unit = if *is_box { f64::from(1 << dimension) } else { ball };
            unit * semi_axes[..dimension].iter().product::<f64>()
        }
        (Method::Energy, None) => [1.0, PI / 4.0, PI / 5.0][dimension - 1],
        (Method::Energy, Some(_)) => refuse!(
            InvalidArgument,
            "surface: the energy method knows the continuum only for a sphere; set full or bulk"
        ),
    };
    Ok(thickness * integral)
}
