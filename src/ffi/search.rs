//! The three searches.

use super::constants::nearkin_status;
use super::convert;
use super::guard::guard;
use super::pointers::{self, exclusive, shared};
use super::structs::{nearkin_index, nearkin_list, nearkin_objects, nearkin_search};
use crate::input::{Call, Search};

/// Lists each object's neighbours: one row for each object, by ascending id. The time grows with
/// the objects and the entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_family_search(
    index: *mut nearkin_index,
    search: *const nearkin_search,
    list: *mut nearkin_list,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    guard(|| unsafe {
        let index = &shared(index, "index")?.0;
        index.family_search(
            &convert::search(search, Call::Family, index.len())?,
            &mut exclusive(list, "list")?.0,
        )
    })
}

/// Lists the objects within the horizon of each query point, sphere or box: one row for each
/// query, in their order. A query excludes nothing, whatever its id.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_query_range(
    index: *mut nearkin_index,
    queries: *const nearkin_objects,
    search: *const nearkin_search,
    list: *mut nearkin_list,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    guard(|| unsafe {
        let index = &shared(index, "index")?.0;
        let queries = convert::objects(queries, index.dimension(), "queries")?;
        let search = convert::search(search, Call::Range, queries.count)?;
        index.query_range(&queries, &search, &mut exclusive(list, "list")?.0)
    })
}

/// Lists the `k` objects whose centres are nearest to each query point, or all if there are fewer:
/// each once, nearest first, ties by id. `search` may be NULL.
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
        let index = &shared(index, "index")?.0;
        let queries = convert::objects(queries, index.dimension(), "queries")?;
        let search = if search.is_null() {
            Search::default()
        } else {
            convert::search(search, Call::Nearest, queries.count)?
        };
        index.query_nearest(
            &queries,
            pointers::count(k.into(), "k")?,
            &search,
            &mut exclusive(list, "list")?.0,
        )
    })
}
