//! The calls that create, view and destroy a list.

use std::ptr::null;

use super::constants::nearkin_status;
use super::guard::guard;
use super::handles::{self, nearkin_list};
use super::pointers::{checked, write_struct};
use super::structs::nearkin_view;
use crate::host::memory::try_box;
use crate::{Flags, List};

/// Makes a list with no rows, which the caller must destroy. It may serve any index.
///
/// Shared. Constant time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_list_create(list: *mut *mut nearkin_list) -> nearkin_status {
    guard(|| {
        let out = checked(list, "list")?;
        let made = try_box(nearkin_list(List::new().into()))?;
        // SAFETY: it is aligned and not null, and the caller gave it to be written.
        unsafe { out.write(Box::into_raw(made)) };
        Ok(())
    })
}

/// Frees a list, and the arrays of its views. NULL is allowed.
///
/// Alone. It gives the list's memory back. A list that a call is using is not freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_list_destroy(list: *mut nearkin_list) {
    // SAFETY: a handle comes from `nearkin_list_create`, and is destroyed once.
    unsafe { handles::destroy(list, "list", |list| Ok(&list.0)) }
}

/// Points `view`, whose `size` must be set, at the list's own arrays.
///
/// Shared. Constant time: it copies nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_list_view(
    list: *const nearkin_list,
    view: *mut nearkin_view,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    guard(|| unsafe { write_struct(view, "view", &view_of(&*handles::list(list)?)) })
}

/// An empty array still points at a zero, so that `first[rows]` of a list with no rows can be read.
pub(super) fn start<T>(array: &[T]) -> *const T {
    static ZERO: i64 = 0;
    if array.is_empty() { (&raw const ZERO).cast() } else { array.as_ptr() }
}

pub(super) fn view_of(list: &List) -> nearkin_view {
    if let Some(result) = &list.on_device {
        return super::cuda::view_of(result);
    }
    nearkin_view {
        size: size_of::<nearkin_view>(),
        rows: list.rows() as i64,
        entries: list.entries() as i64,
        extent: list.members().len() as i64,
        ids: start(list.ids()),
        first: start(list.first()),
        count: start(list.count()),
        members: if list.table.has(Flags::COUNT_ONLY) { null() } else { start(list.members()) },
        shifts: list.shifts().map_or(null(), start),
        distances: list.distances().map_or(null(), start),
        vectors: list.vectors().map_or(null(), start),
        rebuilt: list.rebuilt().into(),
        reserved: 0,
    }
}
