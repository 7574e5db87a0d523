//! The calls that change, balance and migrate the objects of an index across ranks.

use std::ffi::c_void;

use super::index::collective;
use super::structs::nearkin_mpi_index;
use crate::distributed::DistributedIndex;
use crate::ffi::constants::nearkin_status;
use crate::ffi::convert;
use crate::ffi::pointers::{self, array, not_negative, optional_array};
use crate::ffi::structs::nearkin_objects;

/// As `nearkin_set_box`. The cell must be the same on all ranks.
///
/// Collective. The ranks compare their cells, and no object is sent.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_mpi_set_box(
    index: *mut nearkin_mpi_index,
    cell: *const f64,
    periodic: *const i32,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    unsafe {
        let read = |index: &DistributedIndex| convert::cell(cell, periodic, index.dimension());
        collective(index, read, |index, (cell, periodic)| {
            index.set_box(cell, &periodic[..index.dimension()])
        })
    }
}

/// Adds objects, perhaps none, to those that this rank owns, under the next local numbers; their
/// `ids` must be NULL. `global_ids` are distinct over all ranks and not negative. If they are NULL,
/// the objects are numbered from above the highest live id, rank after rank.
///
/// Collective. Time grows with the count, and each id goes to one rank that checks it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_mpi_insert(
    index: *mut nearkin_mpi_index,
    objects: *const nearkin_objects,
    global_ids: *const i64,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    unsafe {
        let read = |index: &DistributedIndex| {
            let objects = convert::objects(objects, index.dimension(), "objects")?;
            Ok((objects, optional_array(global_ids, objects.count, "global_ids")?))
        };
        collective(index, read, |index, (objects, global_ids)| index.insert(&objects, global_ids))
    }
}

/// As `nearkin_update`, for objects that this rank owns; `ids` are local numbers. However far an
/// object moves, it keeps its rank and its number, and searches stay right.
///
/// Collective. Time grows with the count, and no object is sent.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_mpi_update(
    index: *mut nearkin_mpi_index,
    objects: *const nearkin_objects,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    unsafe {
        let read =
            |index: &DistributedIndex| convert::objects(objects, index.dimension(), "objects");
        collective(index, read, |index, objects| index.update(&objects))
    }
}

/// Removes `count` objects that this rank owns, by local number. The rest keep their order, and
/// their numbers close up.
///
/// Collective. A pass over the owned objects, and each removed id goes to one rank.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_mpi_remove(
    index: *mut nearkin_mpi_index,
    count: i64,
    ids: *const i32,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    unsafe {
        let read = |_: &_| array(ids, pointers::count(count, "count")?, "ids");
        collective(index, read, |index, numbers| index.remove(numbers))
    }
}

/// Splits space anew, so that each rank's domain holds its `weight`'s share of the objects'
/// centres. A weight may be 0. No object moves until `nearkin_mpi_migrate`.
///
/// Collective. A few passes over the owned objects and a few reductions for each halving of the
/// ranks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_mpi_balance(
    index: *mut nearkin_mpi_index,
    weight: f64,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what this call requires.
    unsafe { collective(index, |_| Ok(()), |index, ()| index.balance(weight)) }
}

/// Moves each object to the rank whose domain it overlaps most, after splitting space evenly if
/// `nearkin_mpi_balance` has not been called. Those that stay keep their order; arrivals follow.
///
/// `data` holds `bytes`, which may be 0, for each owned object. Those bytes are sent with the
/// object, and the view has them afterwards. If a rank would own more objects than its `capacity`,
/// none moves; 0 is no limit.
///
/// Collective. A pass over the owned objects; only those that change rank are sent.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_mpi_migrate(
    index: *mut nearkin_mpi_index,
    bytes: i64,
    data: *const c_void,
    capacity: i64,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require. If `data` is the
    // view's, the call leaves that memory alone.
    unsafe {
        let read = |index: &DistributedIndex| {
            let (capacity, bytes) =
                (not_negative(capacity, "capacity")?, pointers::count(bytes, "bytes")?);
            let data = array(data.cast::<u8>(), bytes.saturating_mul(index.owned()), "data")?;
            Ok((bytes, data, (capacity > 0).then_some(capacity)))
        };
        collective(index, read, |index, (bytes, data, capacity)| {
            index.migrate(bytes, data, capacity)
        })
    }
}
