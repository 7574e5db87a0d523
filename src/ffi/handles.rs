//! The handles, and the locks that refuse a call whose handle is in use.
//!
//! A call tries a lock once, and fails if it is taken. So no call waits for another, the earlier
//! call ends undisturbed, and no thread sleeps on a lock, which keeps them safe across `fork`.

use parking_lot::{MappedRwLockReadGuard, RwLock, RwLockReadGuard, RwLockWriteGuard};

use super::guard::guard;
use super::pointers::shared;
use crate::distributed::DistributedIndex;
use crate::error::{Result, refuse};
use crate::{Index, List};

/// An index: objects, their periodic cell, and the engine that searches them.
pub struct nearkin_index(pub(super) Owner);

// Handles are boxed, and only one of the small variant exists for each index across ranks.
#[allow(clippy::large_enum_variant)]
pub(super) enum Owner {
    Caller(RwLock<Index>),
    /// The local index of this distributed index. One `nearkin_mpi_index` holds both.
    Rank(*const RwLock<DistributedIndex>),
}

/// A neighbour list, the result of a search. Passing it to another search reuses its memory.
pub struct nearkin_list(pub(super) RwLock<List>);

/// For a call that reads the handle called `name`.
pub(super) fn read<'a, T>(lock: &'a RwLock<T>, name: &str) -> Result<RwLockReadGuard<'a, T>> {
    match lock.try_read() {
        Some(guard) => Ok(guard),
        None => refuse!(InvalidArgument, "{name} is in use: another call is changing it"),
    }
}

/// For a call that changes the handle called `name`.
pub(super) fn write<'a, T>(lock: &'a RwLock<T>, name: &str) -> Result<RwLockWriteGuard<'a, T>> {
    match lock.try_write() {
        Some(guard) => Ok(guard),
        None => refuse!(
            InvalidArgument,
            "{name} is in use by another call, on another thread or around this callback, and this \
             call needs it alone"
        ),
    }
}

impl nearkin_index {
    /// The lock of an index that the caller may change and destroy.
    pub(super) fn own(&self) -> Result<&RwLock<Index>> {
        match &self.0 {
            Owner::Caller(lock) => Ok(lock),
            Owner::Rank(_) => refuse!(
                InvalidArgument,
                "index is the local index of an index across ranks; only the nearkin_mpi_ calls \
                 may change it"
            ),
        }
    }
}

/// # Safety
/// Here and below, `handle` is null or a handle that lives for `'a`.
pub(super) unsafe fn index<'a>(
    handle: *const nearkin_index,
) -> Result<MappedRwLockReadGuard<'a, Index>> {
    // SAFETY: the caller vouches for the handle, and a rank's lock lives as long as that.
    unsafe {
        Ok(match &shared(handle, "index")?.0 {
            Owner::Caller(lock) => RwLockReadGuard::map(read(lock, "index")?, |index| index),
            Owner::Rank(lock) => RwLockReadGuard::map(read(&**lock, "index")?, |all| all.local()),
        })
    }
}

pub(super) unsafe fn index_mut<'a>(
    handle: *const nearkin_index,
) -> Result<RwLockWriteGuard<'a, Index>> {
    // SAFETY: the caller vouches for it.
    write(unsafe { shared(handle, "index") }?.own()?, "index")
}

pub(super) unsafe fn list<'a>(handle: *const nearkin_list) -> Result<RwLockReadGuard<'a, List>> {
    // SAFETY: the caller vouches for it.
    read(&unsafe { shared(handle, "list") }?.0, "list")
}

pub(super) unsafe fn list_mut<'a>(
    handle: *const nearkin_list,
    name: &str,
) -> Result<RwLockWriteGuard<'a, List>> {
    // SAFETY: the caller vouches for it.
    write(&unsafe { shared(handle, name) }?.0, name)
}

/// Frees a handle, unless the lock that `lock_of` finds in it is held.
///
/// # Safety
/// `handle` is null, or came from `Box::into_raw`. No call begins to use it from now on.
pub(super) unsafe fn destroy<H, T>(
    handle: *mut H,
    name: &str,
    lock_of: impl FnOnce(&H) -> Result<&RwLock<T>>,
) {
    if !handle.is_null() {
        // SAFETY: the caller vouches for it, and the lock shows that no earlier call still uses it.
        guard(|| unsafe {
            drop(write(lock_of(shared(handle, name)?)?, name)?);
            drop(Box::from_raw(handle));
            Ok(())
        });
    }
}
