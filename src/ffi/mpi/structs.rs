//! The structs of an index across ranks.

use std::ffi::c_void;

use parking_lot::RwLock;

use crate::distributed::DistributedIndex;
use crate::ffi::handles::nearkin_index;
use crate::ffi::pointers::versioned;

/// One rank's part of an index across MPI ranks; `nearkin_mpi_create`, in nearkin_mpi.h, makes it.
///
/// Every call on it but `nearkin_mpi_get_view` is collective: all ranks make it, in the same order,
/// and all get the same status and message. The only error that the other ranks cannot be told of
/// is a handle that is NULL, or in use by another call. A rank's objects have local numbers from
/// `first_id`: those that it owns, then its ghosts.
pub struct nearkin_mpi_index {
    pub(super) index: RwLock<DistributedIndex>,
    /// Points to `index`.
    pub(super) local: nearkin_index,
}

/// What a rank holds. The arrays are the index's own, and go by local number. They are valid until
/// its next collective call other than an exchange, and only `data` may be passed to such a call.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nearkin_mpi_view {
    pub size: usize,
    /// The number of objects that this rank owns.
    pub owned: i64,
    /// The number of ghosts: copies of objects within reach of the owned ones, from the latest
    /// family search. An insert, a removal or a migration of any object leaves none.
    pub ghosts: i64,
    /// One for each owned object and ghost.
    pub global_ids: *const i64,
    /// The rank that owns each.
    pub owners: *const i32,
    /// One number per axis for each. NULL without `NEARKIN_GHOST_IMAGES`.
    pub shifts: *const i32,
    /// One number per axis for each. A ghost has its owner's at the search, without any shift.
    pub positions: *const f64,
    /// One for each; NULL if no radii have been given.
    pub radii: *const f64,
    /// One number per axis for each; NULL if none have been given.
    pub half_widths: *const f64,
    /// The bytes of each owned object, after `nearkin_mpi_migrate` and until an insert or a
    /// removal; else NULL. It is aligned for any number.
    pub data: *const c_void,
    /// The number of objects that the latest range query found. Its members number them from
    /// `first_id`.
    pub found: i64,
    /// One for each of those, ascending.
    pub found_ids: *const i64,
    /// The rank that owns each of those.
    pub found_owners: *const i32,
    /// The owned objects and ghosts as the latest search left them, with local numbers as ids. It
    /// may be searched and read, but not changed or destroyed, and lives as long as the handle.
    pub local: *mut nearkin_index,
}

/// Replaces `count` values by their sums over the ranks if `sum` is 1, else by the greatest.
pub type nearkin_reduce_callback = Option<
    unsafe extern "C" fn(sum: i32, count: i32, values: *mut i64, context: *mut c_void) -> i32,
>;

/// With `each` 0, gives all ranks the `count` values of `from`, as `MPI_Allgather` does. With
/// `each` 1, `from` holds that many for each rank, as in `MPI_Alltoall`.
pub type nearkin_gather_callback = Option<
    unsafe extern "C" fn(
        each: i32,
        count: i32,
        from: *const i64,
        into: *mut i64,
        context: *mut c_void,
    ) -> i32,
>;

/// Starts sending `bytes` to `rank` if `send` is 1, else receiving them. It may set `request`.
pub type nearkin_start_callback = Option<
    unsafe extern "C" fn(
        send: i32,
        rank: i32,
        bytes: i32,
        data: *mut c_void,
        request: *mut i64,
        context: *mut c_void,
    ) -> i32,
>;

/// Waits until the message that was started with `request` is complete.
pub type nearkin_wait_callback =
    Option<unsafe extern "C" fn(request: *mut i64, context: *mut c_void) -> i32>;

/// Frees the context.
pub type nearkin_release_callback = Option<unsafe extern "C" fn(context: *mut c_void)>;

/// The callbacks through which ranks communicate. nearkin_mpi.h and the Fortran module fill it in,
/// so solvers need not. Callbacks run on the caller's thread and return 0; anything else means that
/// the connection is lost.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nearkin_transport {
    pub size: usize,
    pub context: *mut c_void,
    pub reduce: nearkin_reduce_callback,
    pub gather: nearkin_gather_callback,
    pub start: nearkin_start_callback,
    pub wait: nearkin_wait_callback,
    /// May be NULL.
    pub release: nearkin_release_callback,
    /// This rank, from 0, and the number of ranks.
    pub rank: i32,
    pub ranks: i32,
    /// A number that ranks have in common if they run on one machine.
    pub node: i32,
    /// The most bytes in one message, the same on all ranks. Default: 2³⁰.
    pub message_limit: i32,
}

versioned!(nearkin_mpi_view, nearkin_transport);
