//! The calls that create, change and destroy an index.

use super::constants::nearkin_status;
use super::convert;
use super::guard::guard;
use super::handles::{self, Owner, nearkin_index};
use super::pointers::{self, array, checked};
use super::structs::{nearkin_objects, nearkin_options};
use crate::Index;
use crate::error::Result;
use crate::host::memory::try_box;

/// Makes an empty index in open space, which the caller must destroy. `options` may be NULL.
///
/// Shared. Constant time; the index starts its threads at the first call that is large enough.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_create(
    options: *const nearkin_options,
    index: *mut *mut nearkin_index,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    guard(|| unsafe {
        let out = checked(index, "index")?;
        let made = Index::new(&convert::options(options)?)?;
        out.write(Box::into_raw(try_box(nearkin_index(Owner::Caller(made.into())))?));
        Ok(())
    })
}

/// Frees an index and ends its threads. Its lists stay valid. NULL is allowed.
///
/// Alone. Waits for those threads to end. An index that a call is using is not freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_destroy(index: *mut nearkin_index) {
    // SAFETY: a handle comes from `nearkin_create`, and is destroyed once.
    unsafe { handles::destroy(index, "index", nearkin_index::own) }
}

/// Sets the periodic cell. `cell` holds dimension x dimension numbers, one lattice vector after
/// another, and `periodic` one flag for each vector. Vectors whose flag is 0 are ignored, so with
/// all 0 space is open again. Positions may lie anywhere, and are never altered.
///
/// Alone. Quick, but after a changed cell the next search builds the engine's structure anew.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_set_box(
    index: *mut nearkin_index,
    cell: *const f64,
    periodic: *const i32,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    guard(|| unsafe { set_box(&mut *handles::index_mut(index)?, cell, periodic) })
}

/// # Safety
/// As for [`nearkin_set_box`].
pub(super) unsafe fn set_box(index: &mut Index, cell: *const f64, periodic: *const i32) -> Result {
    let dimension = index.dimension();
    // SAFETY: the caller vouches for both arrays.
    let (cell, periodic) = unsafe { convert::cell(cell, periodic, dimension) }?;
    index.set_box(cell, &periodic[..dimension])
}

/// Adds copies of objects. Without ids they are numbered from above the highest live id, and not
/// below `first_id`.
///
/// Alone. Time grows with the count. The R-tree and the octree apply a small change in place;
/// otherwise the next search builds the engine's structure anew.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_insert(
    index: *mut nearkin_index,
    objects: *const nearkin_objects,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    guard(|| unsafe {
        let index = &mut *handles::index_mut(index)?;
        index.insert(&convert::objects(objects, index.dimension(), "objects")?)
    })
}

/// Moves objects, and resizes them if sizes are given. Without ids, `objects` must hold every
/// object, by ascending id. A count of 0 changes nothing.
///
/// Alone. It costs as `nearkin_insert` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_update(
    index: *mut nearkin_index,
    objects: *const nearkin_objects,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    guard(|| unsafe {
        let index = &mut *handles::index_mut(index)?;
        index.update(&convert::objects(objects, index.dimension(), "objects")?)
    })
}

/// Removes `count` objects by id. With a count of 0, `ids` may be NULL.
///
/// Alone. It costs as `nearkin_insert` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_remove(
    index: *mut nearkin_index,
    count: i64,
    ids: *const i32,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    guard(|| unsafe {
        let index = &mut *handles::index_mut(index)?;
        index.remove(array(ids, pointers::count(count, "count")?, "ids")?)
    })
}
