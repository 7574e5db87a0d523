//! Consecutive rows of a lattice, between finding and writing them.

use super::clip::Clips;
use crate::list::RowCount;
use crate::simd::{Simd, Vector, with_vector};

/// Rows of which each is the one before with one added to every member.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub rows: usize,
    pub count: usize,
}

/// Some rows, and one thread's memory for finding them. The alignment keeps two threads off one
/// cache line.
#[derive(Default)]
#[repr(align(128))]
pub(crate) struct LatticeRows {
    pub(super) counts: Vec<RowCount>,
    pub(super) stretches: Vec<Stretch>,
    /// The members of each stretch's first row, and then at least a vector of anything.
    pub(super) members: Vec<i32>,
    pub(super) clips: Clips,
}

impl LatticeRows {
    /// Must precede the first row of a search.
    pub(crate) fn begin(&mut self) {
        self.clips.forget();
    }

    pub(crate) fn counts(&self) -> &[RowCount] {
        &self.counts
    }

    /// For each row, its members.
    pub(crate) fn rows(&self) -> impl Iterator<Item = impl Iterator<Item = i32>> {
        let mut rest = &self.members[..];
        self.stretches.iter().flat_map(move |stretch| {
            let first = rest.split_off(..stretch.count).expect("found together");
            (0..stretch.rows as i32).map(move |step| first.iter().map(move |id| id + step))
        })
    }

    /// Writes the members of all rows, one after another. They must just fill `to`.
    pub(crate) fn write(&self, simd: Simd, to: &mut [i32]) {
        with_vector!(simd, v => v.enabled(#[inline(always)] || self.write_with(v, to)));
    }

    #[inline(always)]
    fn write_with<V: Vector>(&self, v: V, mut to: &mut [i32]) {
        let mut members = &self.members[..];
        for &Stretch { rows, count } in &self.stretches {
            let padded = &members[..count.next_multiple_of(V::LANES)];
            for step in 0..rows as i32 {
                // What spills past the end of a row is overwritten by the next.
                if let Some(room) = to.get_mut(..padded.len()) {
                    for (to, ids) in
                        room.chunks_exact_mut(V::LANES).zip(padded.chunks_exact(V::LANES))
                    {
                        let moved = v.add_i32(v.load_i32(ids), v.splat_i32(step));
                        // SAFETY: `to` is a vector long.
                        unsafe { v.store(to.as_mut_ptr().cast(), moved) };
                    }
                } else {
                    to.iter_mut().zip(&members[..count]).for_each(|(to, id)| *to = id + step);
                }
                to = &mut to[count..];
            }
            members = &members[count..];
        }
        assert!(to.is_empty());
    }
}
