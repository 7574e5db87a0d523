//! The counting sort, for everything that puts items into numbered bins.

use std::ops::AddAssign;

/// A place in a sorted array.
pub(crate) trait Place: Copy + Default + AddAssign + From<u8> {
    fn index(self) -> usize;
}

impl Place for u32 {
    #[inline(always)]
    fn index(self) -> usize {
        self as usize
    }
}

impl Place for usize {
    #[inline(always)]
    fn index(self) -> usize {
        self
    }
}

/// Writes `items`, which come with their bins, to `sorted` by ascending bin. Those of one bin keep
/// their order. `starts` must be one longer than there are bins. It gets where each bin begins in
/// `sorted`, and where the last one ends.
#[inline]
pub(crate) fn counting_sort<T, P: Place>(
    items: impl Iterator<Item = (usize, T)> + Clone,
    starts: &mut [P],
    sorted: &mut [T],
) {
    starts.fill(P::default());
    // Each is first a bin's count, then its next place, and so at last the next bin's start.
    let (next, mut end) = (&mut starts[1..], P::default());
    items.clone().for_each(|(bin, _)| next[bin] += P::from(1));
    for place in next.iter_mut() {
        end += std::mem::replace(place, end);
    }
    items.for_each(|(bin, item)| {
        sorted[next[bin].index()] = item;
        next[bin] += P::from(1);
    });
}
