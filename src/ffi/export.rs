//! Results in the caller's own arrays.

use std::ffi::c_void;

use super::arrays::Target;
use super::constants::nearkin_status;
use super::guard::guard;
use super::handles::{self, nearkin_list};
use super::index::set_box;
use super::pointers::versioned;
use super::structs::{nearkin_objects, nearkin_options, nearkin_search};
use super::{convert, request};
use crate::error::refuse;
use crate::list::Lender;
use crate::{Flags, Index};

/// The caller's own arrays, into which rows are exported in order. Any of the three may be NULL.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nearkin_arrays {
    pub size: usize,
    /// Gets the number of members in each row.
    pub count: *mut c_void,
    /// Gets where each row begins in `members`, plus `base`. If it has room for one element more, it
    /// also gets where the last row ends.
    pub first: *mut c_void,
    /// Gets ids.
    pub members: *mut c_void,
    /// The elements that `count` has room for. Likewise the next two.
    pub count_capacity: i64,
    pub first_capacity: i64,
    pub members_capacity: i64,
    /// Makes `members` a padded table, whose row `r` begins at `r * width`. Default: no gaps.
    pub width: i64,
    /// Of each element of `count`: 32 or 64. Default: 32. Likewise the next two.
    pub count_bits: i32,
    pub first_bits: i32,
    pub members_bits: i32,
    /// Added to each element of `first`; 1 for Fortran.
    pub base: i32,
    /// Fills the rest of each row of a padded table.
    pub padding: i32,
    /// Must be 0.
    pub reserved: i32,
    /// Set by the call, also when it refuses for want of room. Likewise the next two.
    pub rows: i64,
    /// The sum of all counts.
    pub entries: i64,
    /// The greatest count.
    pub longest: i64,
}

versioned!(nearkin_arrays);

/// Runs once in an export, on the caller's thread, when `rows`, `entries` and `longest` are set. It
/// may allocate the arrays, and set their pointers, capacities and `width`; they stay the caller's
/// even if the export fails. Unless it returns 0, the export returns `NEARKIN_OUT_OF_MEMORY`.
pub type nearkin_allocate_callback =
    Option<unsafe extern "C" fn(arrays: *mut nearkin_arrays, context: *mut c_void) -> i32>;

/// A whole family search in one call, with no handle. Members ascend as with `NEARKIN_SORTED`, and
/// go straight into the caller's memory. `options` and `allocate` may be NULL; so may `cell` and
/// `periodic` together, for open space.
///
/// Arrays that are too small, or 32-bit offsets that would overflow, get `NEARKIN_LIMIT_EXCEEDED`
/// with the size needed, and stay untouched. If memory runs out, `members` may be partly written.
///
/// Shared. It costs an insert and a first search, and holds no second copy of the members.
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
        let mut target = Target::new(arrays, allocate, context, has_members)?;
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
        list.table.check_on_host()?;
        let mut target =
            Target::new(arrays, allocate, context, !list.table.has(Flags::COUNT_ONLY))?;
        if let Some(mut members) = target.lend(list.count())? {
            for row in (0..list.rows()).map(|row| list.row(row)) {
                members.split_off_mut(..row.len()).expect("counted").copy_from_slice(row);
            }
        }
        target.finish(list.count());
        Ok(())
    })
}
