//! Has the system supply the pages of a large result in bulk.
//!
//! The library never asks for huge pages. Its arrays come from the host's `malloc`, and that advice
//! cannot be taken back: it would stay on the host's heap after they are freed.

use super::Team;
use crate::error::Result;

/// Supplies the pages of `values`, on all threads. A fault for each page as it is first written
/// would take longer than the search. It changes no contents.
pub(crate) fn populate<T: Send>(values: &mut [T], team: &Team) -> Result {
    const PIECE: usize = 1 << 20;
    team.each(values.chunks_exact_mut(PIECE), |piece| {
        populate_piece(piece);
        Ok(())
    })
}

/// If the middle page is there already, it takes the rest to be, which spares the system a walk.
fn populate_piece<T>(memory: &mut [T]) {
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
