//! The first step of a surface correction: a weight for how complete each row's family is.
//!
//! 1. Sum the volumes, or the strain energies, over each row's members.
//! 2. Find the same sum for a full family: the caller's, a bulk point's, or the continuum's.
//! 3. Scale that to the row's horizon. The weight is the ratio of the two sums.

use std::f64::consts::PI;

use super::bonds::Bonds;
use super::grading::Grading;
use super::rows::{Row, Rows};
use super::surface::{Method, Surface};
use super::values::{check_each, check_len, check_positive, fractions_in, is_positive};
use crate::error::{Result, refuse};
use crate::geometry::{HorizonShape, Vec3, add, dot, greater};
use crate::host::memory::{TryGrow, try_collect};
use crate::{Combine, Search};

pub(super) struct Weights {
    /// Those of each row in turn.
    pub values: Vec<f64>,
    /// The greatest share of a full family's sum that a row has.
    pub fullest: f64,
    /// The mean of those shares.
    pub mean: f64,
}

/// A full family's sums, one for each weight, and the horizon to which they belong.
#[derive(Clone, Copy, Default)]
struct Full {
    sums: Vec3,
    horizon: f64,
}

pub(super) fn of_rows(bonds: &Bonds, rows: &Rows, surface: &Surface) -> Result<Weights> {
    bonds.need_full("a surface correction")?;
    let (dimension, method) = (bonds.index.dimension(), surface.method);
    let width = method.width(dimension);
    let search = bonds.search("a surface correction")?;
    surface.volume.check("surface: volume", bonds.index.len())?;
    if let Some(fractions) = surface.fractions {
        check_len("surface: fractions", fractions.len(), bonds.extent())?;
    }
    let power = (dimension + usize::from(method == Method::Energy)) as i32;
    let varies_within_rows =
        search.types.is_some() || (search.horizons.is_some() && search.combine != Combine::Own);
    // A given `full` belongs to no horizon, so nothing can be scaled to it.
    let (mut sums, graded) = if varies_within_rows && surface.full.is_none() {
        let (sums, horizons) = graded_sums(bonds, rows, &search, surface, power)?;
        (sums, Some(horizons))
    } else if method == Method::Volume {
        (rows.map(|row| family_volume(bonds, row, surface))?, None)
    } else {
        (family_energies(bonds, rows, surface)?, None)
    };
    let horizon_of = |row: usize| match &graded {
        Some(horizons) => horizons[row],
        None => search.horizon_of(bonds.ordinal_of_row(row), bonds.ordinal_of_row(row)),
    };
    let given = given_full_family(bonds, surface, &sums, horizon_of)?;
    let unit = if given.is_some() { 0.0 } else { unit_continuum(surface, dimension, &search)? };
    let (mut fullest, mut total) = (0.0, 0.0);
    for (row, sums) in sums.chunks_exact_mut(width).enumerate() {
        let horizon = horizon_of(row);
        let full =
            given.map_or_else(|| [unit * horizon.powi(power); 3], |given| given.at(horizon, power));
        for (place, full) in sums.iter_mut().zip(full) {
            let sum = *place;
            let weight = match method {
                Method::Volume => sum / full,
                // No bond has a part along this axis, so there is nothing to stiffen.
                Method::Energy if sum == 0.0 => 1.0,
                Method::Energy => full / sum,
            };
            if !(is_positive(full) && horizon >= 0.0 || given.is_some()) || !weight.is_finite() {
                refuse!(
                    InvalidArgument,
                    "surface: id {}, whose horizon is {horizon:?}, has no finite weight: its \
                     family's sum is {sum:?} and a full one's {full:?}",
                    bonds.list.ids()[row]
                );
            }
            *place = weight;
            (fullest, total) = (greater(fullest, sum / full), total + sum / full);
        }
    }
    Ok(Weights { fullest, mean: total / sums.len().max(1) as f64, values: sums })
}

impl Full {
    /// The sums of a family as full as this one, with another horizon. If either horizon is not
    /// positive, they are its own.
    fn at(&self, horizon: f64, power: i32) -> Vec3 {
        let ratio = horizon / self.horizon;
        if is_positive(ratio) { self.sums.map(|sum| sum * ratio.powi(power)) } else { self.sums }
    }
}

/// The sums of each row in turn, and each row's horizon. `power` is that of the horizon with which
/// a full family's sums grow.
fn graded_sums(
    bonds: &Bonds,
    rows: &Rows,
    search: &Search,
    surface: &Surface,
    power: i32,
) -> Result<(Vec<f64>, Vec<f64>)> {
    let Surface { method, volume, .. } = *surface;
    let has_vectors = method == Method::Energy || bonds.has_vectors();
    let vectors = has_vectors.then(|| bonds.vectors()).transpose()?;
    let shape = search.horizon_shape(bonds.index.dimension())?;
    let grading = Grading { bonds, search, shape, vectors, volume, power };
    let found = rows.map(|row| {
        let (fraction, mut sums) = (fractions_of(row, surface.fractions)?, [0.0; 3]);
        let horizon = grading.each(row, |k, volume, d| match method {
            Method::Volume => sums[0] += volume * fraction(k),
            Method::Energy => sums = add(sums, energies(d, volume * fraction(k))),
        });
        Ok((sums, horizon))
    })?;
    let sums = packed(found.iter().map(|row| row.0), method.width(bonds.index.dimension()))?;
    Ok((sums, try_collect(found.iter().map(|row| row.1))?))
}

fn family_energies(bonds: &Bonds, rows: &Rows, surface: &Surface) -> Result<Vec<f64>> {
    let vectors = bonds.vectors()?;
    let sums = rows.map(|row| {
        let (fraction, mut sums) = (fractions_of(row, surface.fractions)?, [0.0; 3]);
        vectors.each(row, |k, member, d| {
            sums = add(sums, energies(d, surface.volume.of(member) * fraction(k)));
        });
        Ok(sums)
    })?;
    packed(sums.into_iter(), bonds.index.dimension())
}

/// The partial volume at each place of a row, once they are checked.
fn fractions_of<'a>(row: &Row, all: Option<&'a [f64]>) -> Result<impl Fn(usize) -> f64 + use<'a>> {
    let of_row = all.map(|all| fractions_in(all, row.span.clone())).transpose()?;
    Ok(move |k: usize| of_row.map_or(1.0, |of_row| of_row[k]))
}

/// The first `width` sums of each row in turn.
fn packed(rows: impl ExactSizeIterator<Item = Vec3>, width: usize) -> Result<Vec<f64>> {
    let mut packed = Vec::new();
    packed.make_room(rows.len() * width)?;
    packed.extend(rows.flat_map(|sums| sums.into_iter().take(width)));
    Ok(packed)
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

/// For each axis, a bond's `n⁴ r V`. A small stretch `e` along the axis stretches the bond by
/// `e n²`, so their sum is the strain energy density but for a constant.
#[inline(always)]
fn energies(d: Vec3, volume: f64) -> Vec3 {
    let square = dot(d, d);
    if square < f64::MIN_POSITIVE {
        return [0.0; 3];
    }
    let (scale, inverse) = (square.sqrt() * volume, 1.0 / square);
    d.map(|d| (d * d * inverse).powi(2) * scale)
}

/// The full family, if it is not the continuum's.
fn given_full_family(
    bonds: &Bonds,
    surface: &Surface,
    sums: &[f64],
    horizon_of: impl Fn(usize) -> f64,
) -> Result<Option<Full>> {
    let width = surface.method.width(bonds.index.dimension());
    let mut family = Full::default();
    match (surface.full, surface.bulk) {
        (None, None) => Ok(None),
        (Some(_), Some(_)) => refuse!(InvalidArgument, "surface: both full and bulk are set"),
        _ if surface.thickness.is_some() => refuse!(
            InvalidArgument,
            "surface: thickness is for the continuum's family, but full or bulk gives another"
        ),
        (Some(full), None) => {
            check_len("surface: full", full.len(), width)?;
            check_each(full, "surface: full", is_positive)?;
            family.sums[..width].copy_from_slice(full);
            Ok(Some(family))
        }
        (None, Some(id)) => {
            let Ok(row) = bonds.list.ids().binary_search(&id) else {
                refuse!(InvalidArgument, "surface: bulk is id {id}, which has no row in the list");
            };
            family.sums[..width].copy_from_slice(&sums[row * width..][..width]);
            if !family.sums[..width].iter().all(|&sum| is_positive(sum)) {
                refuse!(InvalidArgument, "surface: bulk is id {id}, whose family is empty or flat");
            }
            Ok(Some(Full { horizon: horizon_of(row), ..family }))
        }
    }
}

/// The continuum's sum for a horizon of 1.
fn unit_continuum(surface: &Surface, dimension: usize, search: &Search) -> Result<f64> {
    let shape = search.horizon_shape(dimension)?;
    let thickness = surface.thickness.unwrap_or(1.0);
    check_positive(thickness, "surface: thickness")?;
    if dimension == 3 && surface.thickness.is_some() {
        refuse!(InvalidArgument, "surface: thickness is set, but the index has dimension 3");
    }
    let ball = [2.0, PI, 4.0 / 3.0 * PI][dimension - 1];
    let integral = match (surface.method, shape) {
        (Method::Volume, None) => ball,
        (Method::Volume, Some(HorizonShape { is_box, semi_axes, .. })) => {
            let unit = if is_box { f64::from(1 << dimension) } else { ball };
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
