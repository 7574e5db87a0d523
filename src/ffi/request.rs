//! Converts the header's `nearkin_search` to a [`Search`].

use super::constants::*;
use super::convert::{check_reserved, constant};
use super::pointers::{array, not_negative, optional_array, read_struct};
use super::structs::nearkin_search;
use crate::error::{Result, refuse};
use crate::input::Types;
use crate::{Combine, Flags, Search, Shape};

const COMBINES: [(i32, Combine); 4] = [
    (NEARKIN_COMBINE_OWN, Combine::Own),
    (NEARKIN_COMBINE_MAX, Combine::Max),
    (NEARKIN_COMBINE_MIN, Combine::Min),
    (NEARKIN_COMBINE_MEAN, Combine::Mean),
];

/// For a call whose result the host must have.
///
/// # Safety
/// As for [`search_anywhere`].
pub(super) unsafe fn search<'a>(
    pointer: *const nearkin_search,
    dimension: usize,
    rows: usize,
) -> Result<Search<'a>> {
    // SAFETY: the caller vouches for it.
    let (search, on_device) = unsafe { search_anywhere(pointer, dimension, rows) }?;
    if on_device {
        refuse!(InvalidArgument, "search: flags has NEARKIN_ON_DEVICE, which is not for this call");
    }
    Ok(search)
}

/// Also says whether the result is to stay on the GPU.
///
/// # Safety
/// As for [`read_struct`], and its arrays must be as it describes them, unchanged for `'a`.
pub(super) unsafe fn search_anywhere<'a>(
    pointer: *const nearkin_search,
    dimension: usize,
    rows: usize,
) -> Result<(Search<'a>, bool)> {
    // SAFETY: the caller vouches for it.
    let given = unsafe { read_struct(pointer, "search") }?;
    let nearkin_search { horizon, tolerance, skin, first_row, row_count, .. } = given;
    let combine = constant(given.combine, "search: combine", "NEARKIN_COMBINE_", &COMBINES)?;
    let mut range = None;
    if given.flags & NEARKIN_ROW_RANGE != 0 {
        let first = not_negative(first_row, "search: first_row")?;
        range = Some(first..first.saturating_add(not_negative(row_count, "search: row_count")?));
    } else if (first_row, row_count) != (0, 0) {
        refuse!(
            InvalidArgument,
            "search: first_row is {first_row} and row_count {row_count}, but flags lacks \
             NEARKIN_ROW_RANGE"
        );
    }
    check_reserved(given.reserved, "search")?;
    let pairs = not_negative(given.excluded_count, "search: excluded_count")?;
    // SAFETY: the caller vouches for each array.
    let search = unsafe {
        Search {
            horizon,
            horizons: optional_array(given.horizons, rows, "search: horizons")?,
            combine,
            flags: Flags::from_bits_retain(given.flags & !(NEARKIN_ROW_RANGE | NEARKIN_ON_DEVICE)),
            tolerance,
            rows: range,
            skin,
            types: types(&given, rows)?,
            excluded: array(given.excluded.cast(), pairs, "search: excluded")?,
            excluded_are_oriented: false,
            shape: shape(&given, dimension)?,
        }
    };
    Ok((search, given.flags & NEARKIN_ON_DEVICE != 0))
}

/// # Safety
/// As for [`search`].
unsafe fn types<'a>(given: &nearkin_search, rows: usize) -> Result<Option<Types<'a>>> {
    let count = not_negative(given.type_count.into(), "search: type_count")?;
    if count == 0 && given.types.is_null() && given.type_horizons.is_null() {
        return Ok(None);
    } else if count == 0 {
        refuse!(InvalidArgument, "search: type_count is 0, but types or type_horizons is set");
    }
    // SAFETY: the caller vouches for both arrays.
    unsafe {
        let of = array(given.types, rows, "search: types")?;
        let horizons =
            array(given.type_horizons, count.saturating_mul(count), "search: type_horizons")?;
        Ok(Some(Types { of, first: given.first_type, count, horizons }))
    }
}

/// # Safety
/// As for [`search`].
unsafe fn shape<'a>(given: &nearkin_search, dimension: usize) -> Result<Option<Shape<'a>>> {
    if given.shape == NEARKIN_SHAPE_SPHERE {
        if given.semi_axes.is_null() && given.orientation.is_null() {
            return Ok(None);
        }
        refuse!(
            InvalidArgument,
            "search: semi_axes or orientation is set, but shape is NEARKIN_SHAPE_SPHERE"
        );
    }
    let shapes = [(NEARKIN_SHAPE_BOX, true), (NEARKIN_SHAPE_ELLIPSOID, false)];
    let is_box = constant(given.shape, "search: shape", "NEARKIN_SHAPE_", &shapes)?;
    // SAFETY: the caller vouches for both arrays.
    unsafe {
        let semi_axes = optional_array(given.semi_axes, dimension, "search: semi_axes")?;
        let orientation =
            optional_array(given.orientation, dimension * dimension, "search: orientation")?;
        Ok(Some(Shape { is_box, semi_axes, orientation }))
    }
}
