//! From the header's structs to the Rust interface's.

use std::ffi::c_void;

use super::constants::*;
use super::pointers::{array, count, read_struct};
use super::structs::{nearkin_objects, nearkin_options};
use crate::error::{Result, refuse};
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

pub(super) fn not_negative(value: i64, name: &str) -> Result<usize> {
    if value < 0 {
        refuse!(InvalidArgument, "{name} is {value}; it must not be negative");
    }
    Ok(usize::try_from(value).unwrap_or(usize::MAX))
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
    let Some(&(_, engine)) = ENGINES.iter().find(|(number, _)| *number == given.engine) else {
        refuse!(
            InvalidArgument,
            "options: engine is {}, which is no NEARKIN_ENGINE_ constant",
            given.engine
        );
    };
    if given.reserved != 0 {
        refuse!(InvalidArgument, "options: reserved is {}; it must be 0", given.reserved);
    }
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
struct Numbers<'n> {
    name: &'n str,
    count: usize,
    precision: Precision,
}

impl Numbers<'_> {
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
        let name = self.name;
        if bytes.unsigned_abs() < packed as u64 {
            refuse!(
                InvalidArgument,
                "{name}: {field} is {stride}; it counts bytes, and one object takes {packed}"
            );
        } else if span.is_none() {
            refuse!(
                InvalidArgument,
                "{name}: {field} is {stride}, which leads out of the address space"
            );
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
    let named =
        |error: crate::Error| crate::Error::new(error.kind(), format_args!("{name}: {error}"));
    let count = count(given.count, "count").map_err(named)?;
    let precision = match given.precision {
        NEARKIN_F64 => Precision::F64,
        NEARKIN_F32 => Precision::F32,
        other => refuse!(
            InvalidArgument,
            "{name}: precision is {other}; it must be NEARKIN_F64 or NEARKIN_F32"
        ),
    };
    if count == 0 {
        return Ok(Objects::from_columns(0, dimension, [Column::ZEROS; 3]));
    }
    let starts = [given.x, given.y, given.z];
    let interleaved = given.y.is_null() && given.z.is_null();
    for (axis, field) in ["x", "y", "z"].into_iter().enumerate() {
        let needed = axis == 0 || (axis < dimension && !interleaved);
        if needed && starts[axis].is_null() {
            refuse!(InvalidArgument, "{name}: {field} is NULL, but count is {count}");
        } else if axis >= dimension && !starts[axis].is_null() {
            refuse!(
                InvalidArgument,
                "{name}: {field} is set, but the index has dimension {dimension}"
            );
        }
    }
    let numbers = Numbers { name, count, precision };
    // SAFETY: no pointer that is read is null, and the caller vouches for what lies behind each.
    unsafe {
        let mut axes = numbers.columns(
            given.x,
            if interleaved { dimension } else { 1 },
            given.stride,
            "stride",
        )?;
        for axis in (1..dimension).filter(|_| !interleaved) {
            axes[axis] = numbers.columns(starts[axis], 1, given.stride, "stride")?[0];
        }
        let mut objects = Objects::from_columns(count, dimension, axes);
        objects.on_device = given.on_device != 0;
        if !given.ids.is_null() {
            objects.ids = Some(array(given.ids, count, "ids").map_err(named)?);
        }
        if !given.radii.is_null() {
            objects.radii =
                Some(numbers.columns(given.radii, 1, given.radii_stride, "radii_stride")?[0]);
        }
        if !given.half_widths.is_null() {
            let stride = given.half_widths_stride;
            objects.half_widths = Some(numbers.columns(
                given.half_widths,
                dimension,
                stride,
                "half_widths_stride",
            )?);
        }
        Ok(objects)
    }
}
