//! Converts the structs and arrays of the peridynamic calls to the Rust interface's.
//!
//! Each function requires that its pointers are as the header describes them, for `'a`.

use parking_lot::{MappedRwLockReadGuard, RwLockReadGuard, RwLockWriteGuard};

use super::structs::*;
use crate::error::{Result, refuse};
use crate::ffi::convert::{check_reserved, constant};
use crate::ffi::handles::{self, nearkin_index, nearkin_list};
use crate::ffi::pointers::{array, checked, count, not_negative, optional_array, read_struct};
use crate::host::memory::try_collect;
use crate::peridynamics::{Cracks, MeshReport, Method, Partial, Rule, Surface};
use crate::{Index, List};

/// Refuses a list whose objects are no longer the index's, before the length of any of the caller's
/// arrays is taken from either.
pub(super) unsafe fn families<'a>(
    index: *const nearkin_index,
    list: *const nearkin_list,
) -> Result<(MappedRwLockReadGuard<'a, Index>, RwLockReadGuard<'a, List>)> {
    // SAFETY: the caller vouches for them.
    let (index, list) = unsafe { (handles::index(index)?, handles::list(list)?) };
    crate::peridynamics::check_same_objects(&index, &list).map(|()| (index, list))
}

/// A list to be filled from `source`.
pub(super) unsafe fn other_list<'a>(
    list: *mut nearkin_list,
    source: *const nearkin_list,
    name: &str,
) -> Result<RwLockWriteGuard<'a, List>> {
    if !list.is_null() && list.cast_const() == source {
        refuse!(InvalidArgument, "{name} is list itself; it must be another list");
    }
    // SAFETY: the caller vouches for it.
    unsafe { handles::list_mut(list, name) }
}

/// The first `len` of `capacity` elements to be written.
pub(super) unsafe fn output<'a, T>(
    pointer: *mut T,
    capacity: i64,
    len: usize,
    name: &str,
) -> Result<&'a mut [T]> {
    if not_negative(capacity, "capacity")? < len {
        refuse!(InvalidArgument, "capacity is {capacity}, but {name} needs {len} elements");
    } else if len == 0 {
        return Ok(&mut []);
    }
    // SAFETY: it is aligned and not null, and the caller vouches for `capacity` elements.
    checked(pointer, name)
        .map(|start| unsafe { std::slice::from_raw_parts_mut(start.as_ptr(), len) })
}

/// Refuses an input that shares memory with the `len` numbers at `to`.
pub(super) fn check_apart(input: Option<&[f64]>, name: &str, to: *mut f64, len: usize) -> Result {
    let (read, start) = (input.unwrap_or_default().as_ptr_range(), to.cast_const());
    if read.start.max(start) < read.end.min(start.wrapping_add(len)) {
        refuse!(InvalidArgument, "{name} overlaps the output; each needs its own array");
    }
    Ok(())
}

pub(super) unsafe fn partial<'a>(
    pointer: *const nearkin_partial,
    index: &Index,
) -> Result<Partial<'a>> {
    // SAFETY: the caller vouches for it.
    let given = unsafe { read_struct(pointer, "partial") }?;
    check_reserved(given.reserved, "partial")?;
    let rules = [(NEARKIN_PARTIAL_LINEAR, Rule::Linear), (NEARKIN_PARTIAL_EXACT, Rule::Exact)];
    let rule = constant(given.rule, "partial: rule", "NEARKIN_PARTIAL_", &rules)?;
    // SAFETY: the caller vouches for one per object.
    let spacings = unsafe { optional_array(given.spacings, index.len(), "partial: spacings") }?;
    Ok(spacings
        .map_or(Partial::new(rule, given.spacing), |each| Partial::with_spacings(rule, each)))
}

pub(super) fn method(given: &nearkin_surface) -> Result<Method> {
    let methods =
        [(NEARKIN_SURFACE_VOLUME, Method::Volume), (NEARKIN_SURFACE_ENERGY, Method::Energy)];
    constant(given.method, "surface: method", "NEARKIN_SURFACE_", &methods)
}

/// No input may overlap the `len` numbers at `to`.
pub(super) unsafe fn surface<'a>(
    given: &nearkin_surface,
    index: &Index,
    list: &List,
    to: *mut f64,
    len: usize,
) -> Result<Surface<'a>> {
    check_reserved(given.reserved, "surface")?;
    let method = method(given)?;
    let width = method.width(index.dimension());
    let input = |pointer, count, name| {
        // SAFETY: the caller vouches for the lengths that the header gives.
        let input = unsafe { optional_array(pointer, count, name) }?;
        check_apart(input, name, to, len).map(|()| input)
    };
    let mut surface = match input(given.volumes, index.len(), "surface: volumes")? {
        Some(volumes) => Surface::with_volumes(method, volumes),
        None => Surface::new(method, given.volume),
    };
    surface.fractions = input(given.fractions, list.members().len(), "surface: fractions")?;
    surface.full = input(given.full, width, "surface: full")?;
    surface.weights = input(given.weights, index.len() * width, "surface: weights")?;
    // SAFETY: the caller vouches for one id.
    surface.bulk = unsafe { optional_array(given.bulk, 1, "surface: bulk") }?.map(|id| id[0]);
    surface.thickness = (given.thickness != 0.0).then_some(given.thickness);
    Ok(surface)
}

/// The array `name` of a `nearkin_cracks`, as `len` items of the type `T`, each an array of `N`.
/// `item` is the singular, with which the name of its count begins.
unsafe fn items<'a, N, T>(start: *const N, len: i64, name: &str, item: &str) -> Result<&'a [T]> {
    let len = count(len, format_args!("cracks: {item}_count"))?;
    // SAFETY: the caller vouches for them.
    unsafe { array(start.cast(), len, name) }
}

/// Runs `work` on the cracks, and on whether marks are to be kept.
pub(super) unsafe fn with_cracks<R>(
    pointer: *const nearkin_cracks,
    index: &Index,
    work: impl FnOnce(&Cracks, bool) -> Result<R>,
) -> Result<R> {
    // SAFETY: the caller vouches for the struct, and for the lengths that it gives.
    let (given, mut cracks, blocks, flags) = unsafe {
        let given = read_struct(pointer, "cracks")?;
        let cracks = Cracks::new()
            .segments(items(given.segments, given.segment_count, "cracks: segments", "segment")?)
            .disks(items(given.disks, given.disk_count, "cracks: disks", "disk")?);
        let rectangles =
            items(given.rectangles, given.rectangle_count, "cracks: rectangles", "rectangle")?;
        let vertices = items(given.vertices, given.vertex_count, "cracks: vertices", "vertex")?;
        let triangles =
            items(given.triangles, given.triangle_count, "cracks: triangles", "triangle")?;
        let cracks = cracks.rectangles(rectangles).triangles(vertices, triangles);
        let side = count(given.block_count, "cracks: block_count")?;
        let flags = array(given.may_bond, side.saturating_mul(side), "cracks: may_bond")?;
        (given, cracks, optional_array(given.blocks, index.len(), "cracks: blocks")?, flags)
    };
    check_reserved(given.reserved, "cracks")?;
    if !matches!(given.keep_marks, 0 | 1) {
        refuse!(InvalidArgument, "cracks: keep_marks is {}; it must be 0 or 1", given.keep_marks);
    } else if flags.is_empty() != given.may_bond.is_null() {
        refuse!(InvalidArgument, "cracks: may_bond is set, but block_count is 0");
    } else if !flags.is_empty() && blocks.is_none() && !index.is_empty() {
        refuse!(InvalidArgument, "cracks: may_bond is set, but blocks is NULL");
    }
    let may_bond = try_collect(flags.iter().map(|&flag| flag != 0))?;
    if let Some(blocks) = blocks {
        cracks = cracks.blocks(blocks, &may_bond, given.first_block);
    }
    if given.tolerance != 0.0 {
        cracks = cracks.tolerance(given.tolerance);
    }
    cracks.first_vertex = given.first_vertex;
    work(&cracks, given.keep_marks == 1)
}

pub(super) fn report(found: &MeshReport) -> nearkin_mesh_report {
    nearkin_mesh_report {
        size: size_of::<nearkin_mesh_report>(),
        points: found.points as i64,
        bonds: found.bonds as i64,
        smallest: found.smallest as i64,
        largest: found.largest as i64,
        mean: found.mean,
        isolated: found.isolated as i64,
        coincident: found.coincident as i64,
        borderline: found.borderline as i64,
        margin: found.margin,
        tolerance: found.tolerance,
        first_isolated: found.first_isolated.unwrap_or(-1),
        first_coincident: found.first_coincident.unwrap_or(-1),
        dimension: found.dimension as i64,
    }
}
