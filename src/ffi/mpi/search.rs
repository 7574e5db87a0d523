//! The searches across ranks, and the halo exchanges between owners and ghosts.

use std::ffi::c_void;

use bytemuck::Pod;

use super::index::collective;
use super::structs::nearkin_mpi_index;
use crate::distributed::DistributedIndex;
use crate::error::Result;
use crate::ffi::constants::{NEARKIN_F32, nearkin_status};
use crate::ffi::convert;
use crate::ffi::handles::{self, nearkin_list};
use crate::ffi::pointers::{self, array, not_negative};
use crate::ffi::request;
use crate::ffi::structs::{nearkin_objects, nearkin_search};

/// Lists the neighbours of each object that this rank owns, by local number, and replaces the
/// ghosts. In a half list, each pair is on one rank. `horizons` and `types` are those of the owned
/// objects, and `excluded` holds global ids. The rest, but for a row range, must be the same on all
/// ranks.
///
/// Collective. It fetches the ghosts from the ranks that are near, and then costs a serial search.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_mpi_family_search(
    index: *mut nearkin_mpi_index,
    search: *const nearkin_search,
    list: *mut nearkin_list,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    unsafe {
        let read = |index: &DistributedIndex| {
            let search = request::search(search, index.dimension(), index.owned())?;
            Ok((search, handles::list_mut(list, "list")?))
        };
        collective(index, read, |index, (search, mut list)| index.family_search(&search, &mut list))
    }
}

/// Lists the objects of all ranks within the horizon of each of this rank's queries, which may be
/// none. Members ascend, and are places in the view's `found_ids`, counted from `first_id`. Each
/// rank has its own horizons; the rest of the search must be the same on all, and have no skin.
///
/// Collective. A query goes only to the ranks that it can reach, and its members come back.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_mpi_query_range(
    index: *mut nearkin_mpi_index,
    queries: *const nearkin_objects,
    search: *const nearkin_search,
    list: *mut nearkin_list,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    unsafe {
        let read = |index: &DistributedIndex| {
            let dimension = index.dimension();
            let queries = convert::objects(queries, dimension, "queries")?;
            let search = request::search(search, dimension, queries.count)?;
            Ok((queries, search, handles::list_mut(list, "list")?))
        };
        collective(index, read, |index, (queries, search, mut list)| {
            index.query_range(&queries, &search, &mut list)
        })
    }
}

/// The width, and as much of `values` as the rank's objects take.
///
/// # Safety
/// `values` is null, or points to `width * count` values that nobody else uses for `'a`.
unsafe fn values<'a, T: Pod>(
    index: &DistributedIndex,
    count: i64,
    width: usize,
    values: *mut c_void,
) -> Result<(usize, &'a mut [T])> {
    let len = not_negative(count, "count")?.min(index.global_ids().len()).saturating_mul(width);
    // SAFETY: the caller vouches for them, and `array` has checked the pointer and the length.
    unsafe {
        if array(values.cast::<T>(), len, "values")?.is_empty() {
            return Ok((width, &mut []));
        }
        Ok((width, std::slice::from_raw_parts_mut(values.cast(), len)))
    }
}

/// The halo exchange: copies the owners' values to their ghosts. `values` holds `bytes` of any kind
/// for each of `count` local numbers, which must cover the owned objects and the ghosts of the
/// latest family search.
///
/// Collective. One small reduction, and one message for each rank that has ghosts of this one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_mpi_copy_to_ghosts(
    index: *mut nearkin_mpi_index,
    count: i64,
    bytes: i64,
    values: *mut c_void,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    unsafe {
        let read =
            |index: &_| self::values::<u8>(index, count, pointers::count(bytes, "bytes")?, values);
        collective(index, read, |index, (bytes, values)| index.copy_to_ghosts(bytes, values))
    }
}

/// Adds the ghosts' values to their owners', in a fixed order, and sets the ghosts' to zero.
/// `values` holds `width` numbers of `precision` for each of `count` local numbers, as above.
///
/// Collective. It costs as `nearkin_mpi_copy_to_ghosts` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_mpi_sum_to_owners(
    index: *mut nearkin_mpi_index,
    count: i64,
    width: i64,
    precision: i32,
    values: *mut c_void,
) -> nearkin_status {
    let width = || convert::precision(precision).and_then(|_| pointers::count(width, "width"));
    // SAFETY: the header's rules for pointers are what these calls require.
    unsafe {
        if precision == NEARKIN_F32 {
            let read = |index: &_| self::values::<f32>(index, count, width()?, values);
            collective(index, read, |index, (width, sums)| index.sum_to_owners(width, sums))
        } else {
            let read = |index: &_| self::values::<f64>(index, count, width()?, values);
            collective(index, read, |index, (width, sums)| index.sum_to_owners(width, sums))
        }
    }
}
