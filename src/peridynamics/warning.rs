//! Warns of likely mistakes in a surface correction. Each gives finite factors and may be intended,
//! so none is an error.

use std::ffi::CStr;

use super::bonds::Bonds;
use super::flatness::spanned_dimension;
use super::surface::Surface;
use crate::error::Result;
use crate::{Index, List};

const FLAT: &CStr = c"the points span fewer dimensions than the index has, so no family is full; \
    for a plate, create the index with dimension 2";
const TOO_LITTLE: &CStr =
    c"no family is even half full; check the unit of the volumes, and in two \
    dimensions give areas or set thickness";
const TOO_MUCH: &CStr = c"the families are far more than full; check the unit of the volumes, and \
    in two dimensions give areas or set thickness; with a horizon under two spacings, set bulk";
const GHOSTS: &CStr = c"the weights of ghosts, or of other members without rows, are not known \
    here; unless these are fictitious boundary points, get their owners' weights and set weights";

/// The mean share of a full family above which the volumes are in doubt. The volume of a lattice's
/// family is up to 1.52 of the continuum's, with a horizon of √2 spacings.
const OVERFULL: f64 = 1.6;

/// A sentence on what is likely to be wrong with [`surface_correction`](super::surface_correction)
/// for these arguments: a flat body, volumes in the wrong unit or without their thickness, or
/// ghosts without their owners' weights. It costs as [`surface_weights`](super::surface_weights)
/// does.
pub fn surface_warning(
    index: &Index,
    list: &List,
    surface: &Surface,
) -> Result<Option<&'static str>> {
    Ok(correction_warning(index, list, surface)?.and_then(|text| text.to_str().ok()))
}

pub(crate) fn correction_warning(
    index: &Index,
    list: &List,
    surface: &Surface,
) -> Result<Option<&'static CStr>> {
    if surface.weights.is_some() || list.rows() == 0 {
        return Ok(None);
    }
    let has_ghosts = index.has_ghosts || list.rows() < index.len();
    Ok(weights_warning(index, list, surface)?.or(has_ghosts.then_some(GHOSTS)))
}

pub(crate) fn weights_warning(
    index: &Index,
    list: &List,
    surface: &Surface,
) -> Result<Option<&'static CStr>> {
    let bonds = Bonds::new(index, list)?;
    let weights = super::weights::of_rows(&bonds, &bonds.rows()?, surface)?;
    let has_continuum = surface.full.is_none() && surface.bulk.is_none();
    let horizons = [list.search.get().least_positive_horizon().unwrap_or(0.0), bonds.reach()];
    Ok(if list.rows() == 0 {
        None
    } else if has_continuum && spanned_dimension(index, horizons)? < index.dimension() {
        Some(FLAT)
    } else if weights.fullest < 0.5 {
        Some(TOO_LITTLE)
    } else {
        (weights.mean > OVERFULL).then_some(TOO_MUCH)
    })
}
