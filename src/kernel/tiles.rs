//! Hit masks, one bit for each row and candidate of a leaf, and their expansion into members.

use crate::error::Result;
use crate::host::memory::{TryGrow, prefetch};
use crate::list::{Reservation, RowCount};
use crate::simd::{MAX_LANES, Simd, Vector, with_vector};

/// The hit masks for some rows. Each candidate has a label, which is what a set bit expands to.
#[derive(Default)]
pub(crate) struct Tiles {
    tiles: Vec<Tile>,
    rows: Vec<RowCount>,
    labels: Vec<i32>,
    /// Only grows, so that it is not cleared for every leaf; `used` bytes are in use.
    bits: Vec<u8>,
    used: usize,
}

/// One leaf.
#[derive(Clone, Copy)]
struct Tile {
    rows: usize,
    /// Its candidates, a whole number of vectors.
    width: usize,
}

/// Where expanded rows go.
pub(crate) trait Destination {
    /// Memory for the labels of the next row, `rows()[k]`, if there is `room` that may be
    /// overwritten. Otherwise they are put in a buffer, and passed to [`Self::take`].
    fn direct(&mut self, k: usize, room: usize) -> Option<&mut [i32]>;

    fn take(&mut self, k: usize, labels: &[i32]) -> Result;
}

impl<F: FnMut(usize, &[i32]) -> Result> Destination for F {
    #[inline(always)]
    fn direct(&mut self, _: usize, _: usize) -> Option<&mut [i32]> {
        None
    }

    #[inline(always)]
    fn take(&mut self, k: usize, labels: &[i32]) -> Result {
        self(k, labels)
    }
}

/// Where labels are ids, they go straight into the members.
impl Destination for Reservation<'_> {
    #[inline(always)]
    fn direct(&mut self, k: usize, room: usize) -> Option<&mut [i32]> {
        self.has_room(room).then(|| self.members(k))
    }

    #[inline(always)]
    fn take(&mut self, k: usize, labels: &[i32]) -> Result {
        self.members(k)[..labels.len()].copy_from_slice(labels);
        Ok(())
    }
}

impl Tiles {
    pub(crate) fn rows(&self) -> &[RowCount] {
        &self.rows
    }

    pub(crate) fn clear(&mut self) {
        self.tiles.clear();
        self.rows.clear();
        self.labels.clear();
        self.used = 0;
    }

    /// The bytes in use.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.rows[..]) + size_of_val(&self.labels[..]) + self.used
    }

    /// Adds a leaf, and returns its rows' counts and bits to be filled in. `labels` holds `i32`s.
    #[inline(always)]
    pub(super) fn add(
        &mut self,
        numbers: impl ExactSizeIterator<Item = u32>,
        labels: &[f32],
    ) -> Result<(&mut [RowCount], &mut [u8])> {
        let tile = Tile { rows: numbers.len(), width: labels.len() };
        let (first_row, start) = (self.rows.len(), self.used);
        self.used += tile.rows * tile.width / 8;
        if self.bits.len() < self.used {
            self.bits.try_resize(self.used, 0)?;
        }
        self.tiles.try_push(tile)?;
        self.labels.try_extend(labels.iter().map(|label| label.to_bits() as i32))?;
        self.rows.try_extend(numbers.map(|number| RowCount { number, count: 0 }))?;
        Ok((&mut self.rows[first_row..], &mut self.bits[start..self.used]))
    }

    /// Writes out every row's labels, in the order of the rows.
    pub(crate) fn expand(
        &self,
        simd: Simd,
        buffer: &mut Vec<i32>,
        to: &mut impl Destination,
    ) -> Result {
        let widest = self.tiles.iter().map(|tile| tile.width).max().unwrap_or(0);
        buffer.try_resize(buffer.len().max(widest + MAX_LANES), 0)?;
        with_vector!(simd, v => v.enabled(#[inline(always)] || self.expand_with(v, buffer, to)))
    }

    #[inline(always)]
    fn expand_with<V: Vector>(
        &self,
        v: V,
        buffer: &mut [i32],
        to: &mut impl Destination,
    ) -> Result {
        let (mut k, mut all_labels, mut all_bits) = (0, &self.labels[..], &self.bits[..]);
        for tile in &self.tiles {
            let labels = all_labels.split_off(..tile.width).expect("added together");
            for row in &self.rows[k..k + tile.rows] {
                let bits = all_bits.split_off(..tile.width / 8).expect("added together");
                if let Some(out) = to.direct(k, tile.width + V::LANES) {
                    expand_row(v, labels, bits, out);
                } else {
                    expand_row(v, labels, bits, buffer);
                    to.take(k, &buffer[..row.count as usize])?;
                }
                k += 1;
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn expand_row<V: Vector>(v: V, labels: &[i32], bits: &[u8], out: &mut [i32]) {
    /// Rows are streamed one after another, so the memory this many labels on is soon needed.
    const AHEAD: usize = 1024;
    assert!(out.len() >= labels.len() + V::LANES);
    let mut end = 0;
    // Four vectors at a time, since the end of a short loop is easier to predict.
    let (fours, their_bits) = (labels.chunks_exact(4 * V::LANES), bits.chunks_exact(V::LANES / 2));
    let rest = (fours.remainder(), their_bits.remainder());
    for (labels, bits) in fours.zip(their_bits) {
        for half in 0..V::LANES / 8 {
            prefetch(out.as_ptr().wrapping_add(end + AHEAD + 16 * half));
        }
        // SAFETY: `end` is at most the number of labels passed, and `out` is a vector longer than all.
        end += unsafe { compress_all(v, labels, bits, out.as_mut_ptr().add(end)) };
    }
    // SAFETY: as above.
    unsafe { compress_all(v, rest.0, rest.1, out.as_mut_ptr().add(end)) };
}

/// Writes the labels whose bits are set, and counts them.
///
/// # Safety
/// `out` must be writable for all the labels and one vector more.
#[inline(always)]
unsafe fn compress_all<V: Vector>(v: V, labels: &[i32], bits: &[u8], out: *mut i32) -> usize {
    let mut end = 0;
    for (labels, bits) in labels.chunks_exact(V::LANES).zip(bits.chunks_exact(V::LANES / 8)) {
        let mask = read_mask::<V>(bits);
        // SAFETY: `end` is at most the number of labels passed, which leaves a whole vector.
        unsafe { v.compress(out.add(end).cast(), mask, v.load_i32(labels)) };
        end += v.count(mask);
    }
    end
}

#[inline(always)]
pub(super) fn read_mask<V: Vector>(bits: &[u8]) -> u32 {
    let mut bytes = [0; 4];
    bytes[..V::LANES / 8].copy_from_slice(&bits[..V::LANES / 8]);
    u32::from_le_bytes(bytes)
}

#[inline(always)]
pub(super) fn write_mask<V: Vector>(bits: &mut [u8], mask: u32) {
    bits[..V::LANES / 8].copy_from_slice(&mask.to_le_bytes()[..V::LANES / 8]);
}
