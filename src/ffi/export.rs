//! The calls that write results into the caller's own arrays.

use std::ffi::c_void;

use super::arrays::{CallerArrays, nearkin_allocate_callback, nearkin_arrays};
use super::constants::nearkin_status;
use super::guard::guard;
use super::handles::{self, nearkin_list};
use super::index::set_box;
use super::structs::{nearkin_objects, nearkin_options, nearkin_search};
use super::{convert, request};
use crate::error::refuse;
use crate::list::CallerBuffer;
use crate::{Flags, Index};

/// A whole family search in one call, with no handle. Members ascend as with `NEARKIN_SORTED`, and
/// go straight into the caller's memory. `options` and `allocate` may be NULL; so may `cell` and
/// `periodic` together, for open space.
///
/// Arrays that are too small, or 32-bit offsets that would overflow, get `NEARKIN_LIMIT_EXCEEDED`
/// with the size needed, and stay untouched. If memory runs out, `members` may be partly written.
///
/// Shared. It costs an insert and a first search, and holds no second copy of the
/// members.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_find_families(
    objects: *const nearkin_objects,
    search: *const nearkin_search,
    cell: *const f64,
    periodic: *const i32,
    options: *const nearkin_options,
    allocate: nearkin_allocate_callback,
    context: *mut c_void,
    arrays: *mut nearkin_arrays,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers and the callback are what these calls require.
    guard(|| unsafe {
        let mut index = Index::new(&convert::options(options)?)?;
        if !cell.is_null() || !periodic.is_null() {
            set_box(&mut index, cell, periodic)?;
        }
        index.insert(&convert::objects(objects, index.dimension(), "objects")?)?;
        let mut search = request::search(search, index.dimension(), index.len())?;
        search.check_no_skin("a call with no handle")?;
        if let Some((flag, _)) = (search.flags & Flags::DETAILS).iter_names().next() {
            refuse!(
                InvalidArgument,
                "search: flags has NEARKIN_{flag}, but arrays has no place for it"
            );
        }
        let has_members = !search.flags.contains(Flags::COUNT_ONLY);
        let mut target = CallerArrays::new(arrays, allocate, context, has_members)?;
        search.flags |= if target.may_take_members() { Flags::SORTED } else { Flags::COUNT_ONLY };
        let counted = index.family_search_into(&search, &mut target)?;
        target.finish(counted.count());
        Ok(())
    })
}

/// Copies a list's counts and members into the caller's arrays, with the rows in order. `allocate`
/// may be NULL. It refuses arrays as `nearkin_find_families` does.
///
/// Shared. One pass over the entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_list_export(
    list: *const nearkin_list,
    allocate: nearkin_allocate_callback,
    context: *mut c_void,
    arrays: *mut nearkin_arrays,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers and the callback are what these calls require.
    guard(|| unsafe {
        let list = &*handles::list(list)?;
        list.check_on_host()?;
        let mut target =
            CallerArrays::new(arrays, allocate, context, !list.table.has(Flags::COUNT_ONLY))?;
        if let Some(mut members) = target.provide(list.count())? {
            for row in (0..list.rows()).map(|row| list.row(row)) {
                members.split_off_mut(..row.len()).expect("counted").copy_from_slice(row);
            }
        }
        target.finish(list.count());
        Ok(())
    })
}
