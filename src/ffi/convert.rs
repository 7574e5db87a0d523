//! Checks the header's options, cells and objects, and converts them to the Rust interface's.

use std::ffi::c_void;

use super::constants::*;
use super::pointers::{array, count, not_negative, optional_array, read_struct};
use super::structs::{nearkin_objects, nearkin_options};
use crate::error::{Error, Result, refuse};
use crate::input::{Column, Precision};
use crate::{Engine, Objects, Options};

pub(super) const ENGINES: [(i32, Engine); 7] = [
    (NEARKIN_ENGINE_AUTO, Engine::Auto),
    (NEARKIN_ENGINE_BRUTE, Engine::Brute),
    (NEARKIN_ENGINE_GRID, Engine::Grid),
    (NEARKIN_ENGINE_KDTREE, Engine::KdTree),
    (NEARKIN_ENGINE_RTREE, Engine::RTree),
    (NEARKIN_ENGINE_OCTREE, Engine::Octree),
    (NEARKIN_ENGINE_CUDA_OCTREE, Engine::CudaOctree),
];

/// What the field `name` means, by a table of the constants that begin with `prefix`.
pub(super) fn constant<T: Copy>(
    value: i32,
    name: &str,
    prefix: &str,
    all: &[(i32, T)],
) -> Result<T> {
    match all.iter().find(|(number, _)| *number == value) {
        Some(&(_, meaning)) => Ok(meaning),
        None => refuse!(InvalidArgument, "{name} is {value}, which is no {prefix} constant"),
    }
}

pub(super) fn check_reserved(reserved: i32, name: &str) -> Result {
    if reserved != 0 {
        refuse!(InvalidArgument, "{name}: reserved is {reserved}; it must be 0");
    }
    Ok(())
}

pub(super) fn precision(value: i32) -> Result<Precision> {
    match value {
        NEARKIN_F64 => Ok(Precision::F64),
        NEARKIN_F32 => Ok(Precision::F32),
        _ => {
            refuse!(InvalidArgument, "precision is {value}; it must be NEARKIN_F64 or NEARKIN_F32")
        }
    }
}

/// The cell's vectors, and a flag for each. Flags beyond `dimension` are false.
///
/// # Safety
/// The arrays are null, or as long as `nearkin_set_box` says, and unchanged for `'a`.
pub(super) unsafe fn cell<'a>(
    cell: *const f64,
    periodic: *const i32,
    dimension: usize,
) -> Result<(&'a [f64], [bool; 3])> {
    // SAFETY: the caller vouches for both arrays.
    let (cell, flags) = unsafe {
        (array(cell, dimension * dimension, "cell")?, array(periodic, dimension, "periodic")?)
    };
    Ok((cell, std::array::from_fn(|k| flags.get(k).is_some_and(|&flag| flag != 0))))
}

/// # Safety
/// As for [`read_struct`].
pub(super) unsafe fn options(pointer: *const nearkin_options) -> Result<Options> {
    let defaults = Options::new();
    if pointer.is_null() {
        return Ok(defaults);
    }
    // SAFETY: the caller vouches for it.
    let given = unsafe { read_struct(pointer, "options") }?;
    let engine = constant(given.engine, "options: engine", "NEARKIN_ENGINE_", &ENGINES)?;
    check_reserved(given.reserved, "options")?;
    let dimension = not_negative(given.dimension.into(), "options: dimension")?;
    Ok(Options {
        dimension: if dimension == 0 { defaults.dimension } else { dimension },
        engine,
        threads: not_negative(given.threads.into(), "options: threads")?,
        first_id: given.first_id,
        memory_limit: not_negative(given.memory_limit, "options: memory_limit")? as u64,
        expansion: if given.expansion == 0.0 { defaults.expansion } else { given.expansion },
        device: not_negative(given.device.into(), "options: device")?,
        ..defaults
    })
}

/// The numbers of one batch.
struct Numbers {
    count: usize,
    precision: Precision,
}

impl Numbers {
    /// The first `width` columns of groups of that many numbers, `stride` bytes apart.
    ///
    /// # Safety
    /// Unless the stride is refused, those numbers must be there, unchanged for `'a`.
    unsafe fn columns<'a>(
        &self,
        start: *const c_void,
        width: usize,
        stride: i64,
        field: &str,
    ) -> Result<[Column<'a>; 3]> {
        let packed = width * self.precision.bytes();
        let bytes = if stride == 0 { packed as i64 } else { stride };
        let span = bytes.checked_mul(self.count as i64).and_then(|span| isize::try_from(span).ok());
        if bytes.unsigned_abs() < packed as u64 {
            refuse!(
                InvalidArgument,
                "{field} is {stride}; it counts bytes, and one object takes {packed}"
            );
        } else if span.is_none() {
            refuse!(InvalidArgument, "{field} is {stride}, which leads out of the address space");
        }
        Ok(std::array::from_fn(|axis| {
            let start = start.cast::<u8>().wrapping_add(axis * self.precision.bytes());
            if axis < width {
                // SAFETY: the caller vouches for these numbers.
                unsafe { Column::from_raw(start, bytes as isize, self.count, self.precision) }
            } else {
                Column::ZEROS
            }
        }))
    }
}

/// # Safety
/// As for [`read_struct`], and its arrays must be as it describes them, unchanged for `'a`.
pub(super) unsafe fn objects<'a>(
    pointer: *const nearkin_objects,
    dimension: usize,
    name: &str,
) -> Result<Objects<'a>> {
    // SAFETY: the caller vouches for it.
    let given = unsafe { read_struct(pointer, name) }?;
    // SAFETY: the caller vouches for the arrays.
    let objects = unsafe { objects_in(&given, dimension) };
    objects.map_err(|error| Error::new(error.kind(), format_args!("{name}: {error}")))
}

/// # Safety
/// As for [`objects`].
unsafe fn objects_in<'a>(given: &nearkin_objects, dimension: usize) -> Result<Objects<'a>> {
    let (count, precision) = (count(given.count, "count")?, precision(given.precision)?);
    if count == 0 {
        return Ok(Objects::from_columns(0, dimension, [Column::ZEROS; 3]));
    }
    let starts = [given.x, given.y, given.z];
    let interleaved = given.y.is_null() && given.z.is_null();
    for (axis, field) in ["x", "y", "z"].into_iter().enumerate() {
        let needed = axis == 0 || (axis < dimension && !interleaved);
        if needed && starts[axis].is_null() {
            refuse!(InvalidArgument, "{field} is NULL, but count is {count}");
        } else if axis >= dimension && !starts[axis].is_null() {
            refuse!(InvalidArgument, "{field} is set, but the index has dimension {dimension}");
        }
    }
    let numbers = Numbers { count, precision };
    // SAFETY: no pointer that is read is null, and the caller vouches for what lies behind each.
    unsafe {
        let width = if interleaved { dimension } else { 1 };
        let mut axes = numbers.columns(given.x, width, given.stride, "stride")?;
        for axis in (1..dimension).filter(|_| !interleaved) {
            axes[axis] = numbers.columns(starts[axis], 1, given.stride, "stride")?[0];
        }
        let mut objects = Objects::from_columns(count, dimension, axes);
        objects.on_device = given.on_device != 0;
        objects.ids = optional_array(given.ids, count, "ids")?;
        if !given.radii.is_null() {
            objects.radii =
                Some(numbers.columns(given.radii, 1, given.radii_stride, "radii_stride")?[0]);
        }
        if !given.half_widths.is_null() {
            let stride = given.half_widths_stride;
            let widths =
                numbers.columns(given.half_widths, dimension, stride, "half_widths_stride");
            objects.half_widths = Some(widths?);
        }
        Ok(objects)
    }
}
