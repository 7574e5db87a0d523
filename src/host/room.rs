//! Whether there is room for threads. Those of rayon and of Rust's runtime make small allocations
//! that abort if they fail, so they start, and are given work, only with memory to spare.

use crate::error::Result;

/// For handing out one job: glibc may grow a heap by 1 MiB at a time.
const JOB_BYTES: usize = 2 << 20;

/// A worker's stack, beside its thread-local variables.
const STACK_BYTES: usize = 2 << 20;

/// Address space for a new thread's heap: glibc maps 128 MiB for a moment to align one.
const HEAP_SPACE: usize = 128 << 20;

/// What a new heap begins with, and a thread's first allocations.
const HEAP_BYTES: usize = 1 << 20;

/// Fails unless the heap has room for a few small allocations that cannot report failure.
pub(crate) fn check_headroom() -> Result {
    let mut probe = Vec::<u8>::new();
    probe.try_reserve_exact(32 << 10)?;
    // Or the compiler would remove the allocation, and take it to succeed.
    std::hint::black_box(probe);
    Ok(())
}

pub(super) fn has_room_for_a_job() -> bool {
    system::can_map(JOB_BYTES, true)
}

pub(super) fn has_room_for_threads(count: usize) -> bool {
    let each = stack_bytes() + HEAP_BYTES;
    let written = count.saturating_mul(each).saturating_add(JOB_BYTES + parting_bytes(count));
    let reserved = count.saturating_mul(HEAP_SPACE).saturating_add(written);
    system::can_map(written, true) && system::can_map(reserved, false)
}

/// What that many threads may need as they end: a few kilobytes each, and a heap to grow.
pub(super) fn parting_bytes(count: usize) -> usize {
    JOB_BYTES + count * (16 << 10)
}

/// The size to ask for. glibc takes the whole program's thread-local variables out of it, and a
/// solver's threadprivate arrays could leave next to nothing.
pub(super) fn stack_bytes() -> usize {
    STACK_BYTES + system::least_stack()
}

#[cfg(target_os = "linux")]
mod system {
    use std::ffi::c_void;
    use std::mem::{MaybeUninit, transmute};

    use libc::{MAP_ANONYMOUS, MAP_NORESERVE, MAP_PRIVATE, pthread_attr_t};

    /// `ulimit -v` limits all mappings; `ulimit -d` and strict overcommit, those that are writable.
    pub(super) fn can_map(bytes: usize, is_writable: bool) -> bool {
        let access = if is_writable { libc::PROT_READ | libc::PROT_WRITE } else { libc::PROT_NONE };
        let flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
        // SAFETY: the only mapping that is removed is the one just made.
        unsafe {
            let probe = libc::mmap(std::ptr::null_mut(), bytes, access, flags, -1, 0);
            probe != libc::MAP_FAILED && libc::munmap(probe, bytes) == 0
        }
    }

    /// What glibc needs of each stack. Other C libraries add that themselves.
    pub(super) fn least_stack() -> usize {
        type Query = unsafe extern "C" fn(*const pthread_attr_t) -> usize;
        let mut attributes = MaybeUninit::uninit();
        // SAFETY: the function, where there is one, has that type, and gets attributes that are set.
        unsafe {
            let found = libc::dlsym(libc::RTLD_DEFAULT, c"__pthread_get_minstack".as_ptr());
            let Some(query) = transmute::<*mut c_void, Option<Query>>(found) else { return 0 };
            if libc::pthread_attr_init(attributes.as_mut_ptr()) != 0 {
                return 0;
            }
            let bytes = query(attributes.as_ptr());
            libc::pthread_attr_destroy(attributes.as_mut_ptr());
            bytes
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    pub(super) fn can_map(_: usize, _: bool) -> bool {
        true
    }

    pub(super) fn least_stack() -> usize {
        0
    }
}
