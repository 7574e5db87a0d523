//! Advice to the system about the pages of large arrays. It changes no contents, and a system that
//! does not know it is only slower.

/// On x86-64, and on ARM with its usual pages.
const HUGE_PAGE: usize = 2 << 20;

/// Asks for huge pages where whole ones lie within `memory`, which has not been written yet.
///
/// Objects are read, and rows written, in an order that scatters them. With small pages nearly
/// each then costs a walk of the page tables, which even a prefetch waits for.
pub(crate) fn prefer_huge<T>(memory: *const [T]) {
    let start = memory.addr();
    let (first, end) = (start.next_multiple_of(HUGE_PAGE), start + memory.len() * size_of::<T>());
    let bytes = end.saturating_sub(first) / HUGE_PAGE * HUGE_PAGE;
    if bytes > 0 {
        #[cfg(target_os = "linux")]
        // SAFETY: the advice neither reads nor changes memory.
        unsafe {
            libc::madvise(memory.with_addr(first).cast_mut().cast(), bytes, libc::MADV_HUGEPAGE);
        }
    }
}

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
