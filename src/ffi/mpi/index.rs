//! Creates, views and destroys an index across ranks, and wraps every collective call.

use std::ffi::{CStr, c_char};
use std::ptr::null;

use super::structs::{nearkin_mpi_index, nearkin_mpi_view, nearkin_transport};
use super::transport::Callbacks;
use crate::distributed::DistributedIndex;
use crate::error::{Error, ErrorKind, Result};
use crate::ffi::constants::*;
use crate::ffi::convert;
use crate::ffi::guard::guard;
use crate::ffi::handles::{self, Owner, nearkin_index};
use crate::ffi::list::start;
use crate::ffi::pointers::{checked, shared, write_struct};
use crate::ffi::structs::nearkin_options;

/// A collective call. `read` takes in the arguments, and if it fails, the call fails on all ranks.
///
/// # Safety
/// `index` is null, or a handle.
pub(super) unsafe fn collective<Arguments>(
    index: *mut nearkin_mpi_index,
    read: impl FnOnce(&DistributedIndex) -> Result<Arguments>,
    call: impl FnOnce(&mut DistributedIndex, Arguments) -> Result,
) -> nearkin_status {
    guard(|| {
        // SAFETY: the caller vouches for it.
        let index = &mut *handles::write(&unsafe { shared(index, "index") }?.index, "index")?;
        let arguments = index.read_arguments(read)?;
        call(index, arguments)
    })
}

/// What `nearkin_mpi_create` calls: makes an empty index over any transport, which the caller must
/// destroy. `options` may be NULL. The index takes the context, and releases it when it is
/// destroyed, or at once if the call fails.
///
/// Collective. It gathers a few numbers from each rank.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_mpi_connect(
    transport: *const nearkin_transport,
    options: *const nearkin_options,
    index: *mut *mut nearkin_mpi_index,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    guard(|| unsafe {
        let mut callbacks = Callbacks::new(transport)?;
        let status = callbacks.make_room().and_then(|()| checked(index, "index"));
        let made =
            DistributedIndex::connect(callbacks, status.and_then(|_| convert::options(options)))?;
        let local = nearkin_index(Owner::Rank(null()));
        let handle = Box::into_raw(Box::new(nearkin_mpi_index { index: made.into(), local }));
        (*handle).local.0 = Owner::Rank(&raw const (*handle).index);
        index.write(handle);
        Ok(())
    })
}

/// Frees an index and its copy of the communicator, on all ranks. NULL is allowed.
///
/// Collective. Waits for the index's threads to end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_mpi_destroy(index: *mut nearkin_mpi_index) {
    // SAFETY: a handle comes from `nearkin_mpi_connect`, and is destroyed once.
    unsafe { handles::destroy(index, "index", |handle| Ok(&handle.index)) }
}

/// Shares the outcome of the solver's own work: returns the `status` and `message` of the lowest
/// rank whose status is not `NEARKIN_OK`. Such a rank may also call this in place of any other
/// collective call but `nearkin_mpi_destroy`, which then fails on the others. `message` may be
/// NULL.
///
/// Collective. One small reduction, unless a rank has failed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_mpi_agree(
    index: *mut nearkin_mpi_index,
    status: nearkin_status,
    message: *const c_char,
) -> nearkin_status {
    let own = |_: &DistributedIndex| {
        let kind = match status {
            NEARKIN_OK => return Ok(()),
            NEARKIN_OUT_OF_MEMORY => ErrorKind::OutOfMemory,
            NEARKIN_LIMIT_EXCEEDED => ErrorKind::LimitExceeded,
            NEARKIN_UNAVAILABLE => ErrorKind::Unavailable,
            NEARKIN_INTERNAL_ERROR => ErrorKind::Internal,
            _ => ErrorKind::InvalidArgument,
        };
        let message = if message.is_null() { c"no message".as_ptr() } else { message };
        // SAFETY: a message ends with a zero. It may be the last error, so it is copied at once.
        let text = unsafe { CStr::from_ptr(message) };
        let text = text.to_bytes().utf8_chunks().next().map_or("", |text| text.valid());
        Err(Error::new(kind, format_args!("{text}")))
    };
    // SAFETY: the header's rules for pointers are what this call requires.
    unsafe { collective(index, own, |index, ()| index.agree()) }
}

/// Points `view`, whose `size` must be set, at the index's own arrays.
///
/// Shared, between collective calls. Constant time: it copies nothing, and involves no other rank.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nearkin_mpi_get_view(
    index: *const nearkin_mpi_index,
    view: *mut nearkin_mpi_view,
) -> nearkin_status {
    // SAFETY: the header's rules for pointers are what these calls require.
    guard(|| unsafe { write_struct(view, "view", &view_of(shared(index, "index")?)?) })
}

fn view_of(handle: &nearkin_mpi_index) -> Result<nearkin_mpi_view> {
    let index = handles::read(&handle.index, "index")?;
    Ok(nearkin_mpi_view {
        size: size_of::<nearkin_mpi_view>(),
        owned: index.owned() as i64,
        ghosts: index.ghosts() as i64,
        global_ids: start(index.global_ids()),
        owners: start(index.owners()),
        shifts: index.shifts().map_or(null(), start),
        positions: start(index.positions()),
        radii: index.radii().map_or(null(), start),
        half_widths: index.half_widths().map_or(null(), start),
        data: index.data().first().map_or(null(), |_| index.data().as_ptr().cast()),
        found: index.found_ids().len() as i64,
        found_ids: start(index.found_ids()),
        found_owners: start(index.found_owners()),
        local: std::ptr::from_ref(&handle.local).cast_mut(),
    })
}
