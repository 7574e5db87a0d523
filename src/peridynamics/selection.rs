//! A bit set of a list's entries, to which many threads can add at once.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::error::Result;
use crate::host::Team;
use crate::host::memory::try_collect;

pub(crate) struct Selection(Vec<AtomicU64>);

impl Selection {
    /// An empty set for `extent` entries.
    pub(crate) fn new(extent: usize) -> Result<Self> {
        try_collect((0..extent.div_ceil(64)).map(|_| AtomicU64::new(0))).map(Self)
    }

    #[inline]
    pub(crate) fn insert(&self, entry: usize) {
        self.0[entry / 64].fetch_or(1 << (entry % 64), Relaxed);
    }

    pub(crate) fn count(&self) -> u64 {
        let words = self.0.iter().map(|word| word.load(Relaxed)).filter(|&word| word != 0);
        words.map(|word| u64::from(word.count_ones())).sum()
    }

    /// The first selected entry in `span`, or else its end.
    #[inline]
    pub(crate) fn first_in(&self, Range { mut start, end }: Range<usize>) -> usize {
        while start < end {
            match self.0[start / 64].load(Relaxed) >> (start % 64) {
                0 => start = (start | 63) + 1,
                rest => return end.min(start + rest.trailing_zeros() as usize),
            }
        }
        end
    }

    /// Visits each selected entry in `span`.
    #[inline]
    pub(crate) fn each_in(&self, span: Range<usize>, mut visit: impl FnMut(usize)) {
        let mut entry = self.first_in(span.clone());
        while entry < span.end {
            visit(entry);
            entry = self.first_in(entry + 1..span.end);
        }
    }

    /// Writes 1 for each selected entry, and 0 for the others.
    pub(crate) fn write_marks(&self, marks: &mut [i8], team: &Team) -> Result {
        const PIECE: usize = 1 << 18;
        team.each(marks.chunks_mut(PIECE).zip((0..).step_by(PIECE)), |(marks, start)| {
            marks.fill(0);
            self.each_in(start..start + marks.len(), |entry| marks[entry - start] = 1);
            Ok(())
        })
    }
}
