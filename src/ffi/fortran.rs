//! The lock with which the Fortran module guards its table of handles, since Fortran has none.
//!
//! It is held for a few instructions at a time, so a thread that waits for it only yields. A lock
//! that parks its threads would allocate, which can abort, and would keep a queue of threads that a
//! forked child does not have.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

static IS_LOCKED: AtomicBool = AtomicBool::new(false);

fn lock() {
    while IS_LOCKED.load(Relaxed) || IS_LOCKED.swap(true, Acquire) {
        std::thread::yield_now();
    }
}

fn unlock() {
    IS_LOCKED.store(false, Release);
}

/// Private to the Fortran module: takes the lock on its table of handles.
#[unsafe(no_mangle)]
pub extern "C" fn nearkin_fortran_lock_() {
    #[cfg(unix)]
    fork::install_handlers();
    lock();
}

/// Private to the Fortran module: releases that lock.
#[unsafe(no_mangle)]
pub extern "C" fn nearkin_fortran_unlock_() {
    unlock();
}

/// A thread that forks holds the lock meanwhile, so the child gets a whole table and a free lock.
#[cfg(unix)]
mod fork {
    use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
    use std::sync::atomic::{AtomicBool, AtomicUsize};

    /// The thread that holds the lock for a `fork`, or 0.
    static FORKING_THREAD: AtomicUsize = AtomicUsize::new(0);

    /// It does not wait for another thread that is installing them, since after `fork` that thread
    /// may be gone. So the handlers may be installed twice, and must bear being run twice. If there
    /// is no memory for them, the next call tries again.
    pub(super) fn install_handlers() {
        static ARE_INSTALLED: AtomicBool = AtomicBool::new(false);
        if ARE_INSTALLED.load(Acquire) {
            return;
        }
        // SAFETY: the handlers touch only atomics, and libc removes them if this code is unloaded.
        if unsafe { libc::pthread_atfork(Some(before), Some(after), Some(after)) } == 0 {
            ARE_INSTALLED.store(true, Release);
        }
    }

    /// Never 0, and the same on both sides of a `fork`.
    fn this_thread() -> usize {
        // SAFETY: it has no preconditions.
        unsafe { libc::pthread_self() as usize }
    }

    extern "C" fn before() {
        if FORKING_THREAD.load(Relaxed) != this_thread() {
            super::lock();
            FORKING_THREAD.store(this_thread(), Relaxed);
        }
    }

    extern "C" fn after() {
        if FORKING_THREAD.compare_exchange(this_thread(), 0, Relaxed, Relaxed).is_ok() {
            super::unlock();
        }
    }
}
