//! Large arrays of numbers whose pages cost nothing until they are written.

use std::alloc::{Layout, alloc_zeroed};

use crate::error::Result;
use crate::host::{Team, pages};

/// A number for which all-zero bytes are a value.
pub(super) trait Number: Copy {}
impl Number for i32 {}
impl Number for f64 {}

/// `len` zeros, or `None` if the allocator refuses.
pub(super) fn zeros<T: Number>(len: u64) -> Option<Vec<T>> {
    let len = usize::try_from(len).ok()?;
    let layout = Layout::array::<T>(len).ok()?;
    if len == 0 {
        return Some(Vec::new());
    }
    // SAFETY: the layout is not empty.
    let start = unsafe { alloc_zeroed(layout) };
    if start.is_null() {
        return None;
    }
    // SAFETY: the global allocator gave this memory for `len` values, and zeros are numbers.
    Some(unsafe { Vec::from_raw_parts(start.cast(), len, len) })
}

/// Has the system supply the pages of `values` in bulk, on all threads. A fault for each page as it
/// is first written would take longer than the search.
pub(super) fn populate<T: Number + Send>(values: &mut [T], team: &Team) -> Result {
    const PIECE: usize = 1 << 20;
    team.each(values.chunks_exact_mut(PIECE), |piece| {
        pages::populate(piece);
        Ok(())
    })
}
