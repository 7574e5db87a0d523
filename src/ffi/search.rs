//! The search calls: families, streams of families, range queries and nearest neighbours.

use std::ffi::c_void;
use std::ops::ControlFlow;

use super::constants::nearkin_status;
use super::float_mode::in_hosts_mode;
use super::guard::guard;
use super::handles::{self, nearkin_index, nearkin_list};
use super::list::view_of;
use super::pointers;
use super::structs::{nearkin_objects, nearkin_search, nearkin_view};
use super::{convert, request};
use crate::error::refuse;
use crate::input::Search;

/// Lists each object's family, its neighbours within the horizon (cutoff): one row for each object,
/// by ascending id. The rows replace those that the list had.
///
/// Shared. Time and the list's memory grow with the objects and the entries. If a Verlet list is
/// kept, and has no shifts, distances or vectors, the call only reads the positions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_family_search(
    index: *mut nearkin_index,
    search: *const nearkin_search,
    list: *mut nearkin_list,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    guard(|| unsafe {
        let index = &*handles::index(index)?;
        let (search, on_device) = request::search_anywhere(search, index.dimension(), index.len())?;
        let list = &mut *handles::list_mut(list, "list")?;
        if on_device {
            return index.search_on_device(None, None, &search, list);
        }
        index.family_search(&search, list)
    })
}

/// Receives some rows of a stream, on the caller's thread. The view is valid until it returns, and
/// it returns 0 to go on. It may search the index, but cannot change it, and must not throw or
/// `longjmp`.
pub type nearkin_rows_callback =
    Option<unsafe extern "C" fn(rows: *const nearkin_view, context: *mut c_void) -> i32>;

/// A family search for results larger than memory: hands the rows to `callback` in order, a chunk
/// at a time, and stores no whole list. A chunk holds at most `chunk_entries` entries, or else a
/// single row; 0 picks a size that suits the index. A stop by the callback is no error.
///
/// Shared. It searches twice, once to count, and holds one chunk.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_family_stream(
    index: *mut nearkin_index,
    search: *const nearkin_search,
    chunk_entries: i64,
    callback: nearkin_rows_callback,
    context: *mut c_void,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers and the callback are what these calls require.
    guard(|| unsafe {
        let index = &*handles::index(index)?;
        let search = request::search(search, index.dimension(), index.len())?;
        let chunk_entries = pointers::not_negative(chunk_entries, "chunk_entries")? as u64;
        let Some(callback) = callback else { refuse!(InvalidArgument, "callback is NULL") };
        index.family_stream(&search, chunk_entries, |rows| {
            let view = view_of(rows);
            let stops = in_hosts_mode(|| callback(&view, context)) != 0;
            if stops { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })
    })
}

/// Lists the objects within the horizon of each query point, sphere or box: one row for each
/// query, in their order. A query excludes nothing, whatever its id.
///
/// Shared. Time grows with the queries and the entries, once the engine's structure is built.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_query_range(
    index: *mut nearkin_index,
    queries: *const nearkin_objects,
    search: *const nearkin_search,
    list: *mut nearkin_list,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    guard(|| unsafe {
        let index = &*handles::index(index)?;
        let queries = convert::objects(queries, index.dimension(), "queries")?;
        let (search, on_device) =
            request::search_anywhere(search, index.dimension(), queries.count)?;
        let list = &mut *handles::list_mut(list, "list")?;
        if on_device {
            return index.search_on_device(Some(&queries), None, &search, list);
        }
        index.query_range(&queries, &search, list)
    })
}

/// Lists the `k` objects whose centres are nearest to each query point, or all if there are fewer:
/// each once, nearest first, ties by id. With `NEARKIN_EVERY_IMAGE` it lists the `k` nearest
/// periodic images instead, ties by id and then shift. `search` may be NULL.
///
/// Shared. Time grows with the queries times `k`, once the engine's structure is built.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_query_nearest(
    index: *mut nearkin_index,
    queries: *const nearkin_objects,
    k: i32,
    search: *const nearkin_search,
    list: *mut nearkin_list,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    guard(|| unsafe {
        let index = &*handles::index(index)?;
        let queries = convert::objects(queries, index.dimension(), "queries")?;
        let (search, on_device) = if search.is_null() {
            (Search::default(), false)
        } else {
            request::search_anywhere(search, index.dimension(), queries.count)?
        };
        let k = pointers::count(k.into(), "k")?;
        let list = &mut *handles::list_mut(list, "list")?;
        if on_device {
            return index.search_on_device(Some(&queries), Some(k), &search, list);
        }
        index.query_nearest(&queries, k, &search, list)
    })
}
