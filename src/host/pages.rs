//! Advice to the system about the pages of large arrays. It changes no contents, and a system that
//! does not know it is only slower.
//!
//! The library never asks for huge pages. Its arrays come from the host's `malloc`, and that advice
//! cannot be taken back: it would stay on the host's heap after they are freed.

/// Has the system supply the pages of `memory` at once, not with a fault for each. If the middle
/// one is there already, it takes the rest to be, which spares the system a walk over them.
pub(crate) fn populate<T>(memory: &mut [T]) {
    #[cfg(target_os = "linux")]
    // SAFETY: neither call changes contents, and `mincore` writes one byte for one page. Old kernels
    // refuse the advice.
    unsafe {
        let page = libc::sysconf(libc::_SC_PAGESIZE) as usize;
        let page_of = |at: *mut T| at.wrapping_byte_sub(at.addr() % page).cast();
        let (start, mut is_there) = (memory.as_mut_ptr(), 0);
        libc::mincore(page_of(start.wrapping_add(memory.len() / 2)), 1, &raw mut is_there);
        if is_there & 1 == 0 {
            libc::madvise(page_of(start), size_of_val(memory), libc::MADV_POPULATE_WRITE);
        }
    }
    #[cfg(not(target_os = "linux"))]
    let _ = memory;
}
