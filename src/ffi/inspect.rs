//! The calls that read an index's objects and statistics.

use super::constants::nearkin_status;
use super::convert::ENGINES;
use super::guard::guard;
use super::handles::{self, nearkin_index};
use super::pointers::{self, array, checked, optional, versioned, write_struct};
use crate::error::{Result, refuse};
use crate::{Index, Simd};

/// Plain code that the compiler vectorises for any CPU.
pub const NEARKIN_SIMD_PORTABLE: i32 = 0;
/// AVX2 with FMA.
pub const NEARKIN_SIMD_AVX2: i32 = 1;
/// AVX-512 F, DQ, BW and VL.
pub const NEARKIN_SIMD_AVX512: i32 = 2;

/// An index's engine, threads and memory.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nearkin_info {
    pub size: usize,
    /// The memory that the index uses, without that of any list.
    pub bytes: i64,
    /// The octree's entries that await cleaning.
    pub obsolete: i64,
    /// The engine in use; never `NEARKIN_ENGINE_AUTO`.
    pub engine: i32,
    /// The instruction set in use, a `NEARKIN_SIMD_` constant.
    pub simd: i32,
    /// The most threads that work on a call.
    pub threads: i32,
    /// The levels of the tree, or of grids within grids.
    pub depth: i32,
    /// 1 if the latest family search took the lattice shortcut, which uses no engine.
    pub used_lattice: i32,
    /// Set to 0.
    pub reserved: i32,
}

versioned!(nearkin_info);

/// Fills `info`, whose `size` must be set.
///
/// Shared. After a change it first builds the engine's structure, as a search would.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_get_info(
    index: *const nearkin_index,
    info: *mut nearkin_info,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    guard(|| unsafe { write_struct(info, "info", &info_of(&*handles::index(index)?)?) })
}

fn info_of(index: &Index) -> Result<nearkin_info> {
    let info = index.info()?;
    let engine = ENGINES.iter().find(|(_, engine)| *engine == info.engine);
    Ok(nearkin_info {
        size: size_of::<nearkin_info>(),
        bytes: info.bytes as i64,
        obsolete: info.obsolete as i64,
        engine: engine.expect("every engine has a constant").0,
        simd: match info.simd {
            Simd::Portable => NEARKIN_SIMD_PORTABLE,
            Simd::Avx2 => NEARKIN_SIMD_AVX2,
            Simd::Avx512 => NEARKIN_SIMD_AVX512,
        },
        threads: info.threads as i32,
        depth: info.depth as i32,
        used_lattice: info.used_lattice.into(),
        reserved: 0,
    })
}

/// Gives the number of objects.
///
/// Shared. Constant time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_get_count(
    index: *const nearkin_index,
    count: *mut i64,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    guard(|| unsafe {
        let len = handles::index(index)?.len();
        checked(count, "count")?.write(len as i64);
        Ok(())
    })
}

/// Refuses a count of ids that is not the number of objects.
fn check_all(index: &Index, count: i64) -> Result<&Index> {
    if pointers::count(count, "count")? != index.len() {
        refuse!(InvalidArgument, "count is {count}, but the index holds {} objects", index.len());
    }
    Ok(index)
}

/// # Safety
/// `to` is null, or has room for all of `ids`.
unsafe fn copy_ids(ids: &[i32], to: *mut i32) -> Result {
    if !ids.is_empty() {
        // SAFETY: it is aligned and not null, and the caller vouches for the rest.
        unsafe { checked(to, "ids")?.as_ptr().copy_from_nonoverlapping(ids.as_ptr(), ids.len()) };
    }
    Ok(())
}

/// Copies all ids, ascending. `count` must be the number of objects.
///
/// Shared. One pass over the ids, and a sort if they have changed and are not in order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_get_ids(
    index: *const nearkin_index,
    count: i64,
    ids: *mut i32,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require; `ids` holds `count`.
    guard(|| unsafe { copy_ids(&check_all(&*handles::index(index)?, count)?.ids()?, ids) })
}

/// Copies all ids in an order that keeps objects which are close in space close in memory: a solver
/// that moves the object `ids[k]` to place `k` reads its neighbours from cache. `count` must be the
/// number of objects.
///
/// Shared. It builds a k-d tree.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_get_order(
    index: *const nearkin_index,
    count: i64,
    ids: *mut i32,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require; `ids` holds `count`.
    guard(|| unsafe { copy_ids(&check_all(&*handles::index(index)?, count)?.order()?, ids) })
}

/// Copies `count` objects as they were given. With `ids` NULL it copies all, by ascending id.
/// `positions` and `half_widths` get one number per axis for each, `radii` one; any may be NULL.
///
/// Shared. Time grows with the count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_get_objects(
    index: *const nearkin_index,
    count: i64,
    ids: *const i32,
    positions: *mut f64,
    radii: *mut f64,
    half_widths: *mut f64,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require, and each array that is
    // not null has room for `count` objects.
    guard(|| unsafe {
        let index = &*handles::index(index)?;
        let wants_all = ids.is_null() && count != 0;
        let all = if wants_all { check_all(index, count)?.ids()? } else { Vec::new() };
        let ids =
            if wants_all { &all } else { array(ids, pointers::count(count, "count")?, "ids")? };
        index.check_ids(ids)?;
        let outputs = [(positions, "positions"), (radii, "radii"), (half_widths, "half_widths")];
        for (to, name) in outputs {
            optional(to, name)?;
        }
        for (place, &id) in ids.iter().enumerate() {
            let (object, dimension) = (index.object(id)?, index.dimension());
            let values =
                [&object.position[..dimension], &[object.radius], &object.half_widths[..dimension]];
            for ((to, _), from) in outputs.into_iter().zip(values).filter(|(to, _)| !to.0.is_null())
            {
                to.add(place * from.len()).copy_from_nonoverlapping(from.as_ptr(), from.len());
            }
        }
        Ok(())
    })
}
