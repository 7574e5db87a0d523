//! Verdicts, one bit for each row and candidate of a leaf, and their expansion into members.

use super::vector::{MAX_LANES, Vector, with_vector};
use crate::error::Result;
use crate::host::memory::TryGrow;
use crate::input::Simd;

/// A row whose members are known.
#[derive(Clone, Copy)]
pub(crate) struct RowCount {
    /// Its place in the list.
    pub number: u32,
    pub count: u32,
}

/// The verdicts for some rows. Each candidate has a label, which is what a set bit expands to.
#[derive(Default)]
pub(crate) struct Tiles {
    rows: Vec<RowCount>,
    places: Vec<Place>,
    labels: Vec<i32>,
    /// Only grows, so that it is not cleared for every leaf; `used` bytes are in use.
    bits: Vec<u8>,
    used: usize,
    /// The most candidates of any row.
    widest: usize,
}

/// Where a row's labels and bits are. The row has as many members as it has bits set.
#[derive(Clone, Copy)]
struct Place {
    labels: usize,
    bits: usize,
    /// Its candidates, a whole number of vectors.
    width: usize,
}

impl Tiles {
    pub(crate) fn rows(&self) -> &[RowCount] {
        &self.rows
    }

    pub(crate) fn clear(&mut self) {
        self.rows.clear();
        self.places.clear();
        self.labels.clear();
        (self.used, self.widest) = (0, 0);
    }

    /// The bytes in use.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.rows[..])
            + size_of_val(&self.places[..])
            + size_of_val(&self.labels[..])
            + self.used
    }

    /// Adds a leaf, and returns its rows' counts and bits to be filled in. `labels` holds `i32`s.
    #[inline(always)]
    pub(super) fn add(
        &mut self,
        numbers: impl ExactSizeIterator<Item = u32>,
        labels: &[f32],
    ) -> Result<(&mut [RowCount], &mut [u8])> {
        let (rows, width) = (numbers.len(), labels.len());
        let (first_row, first_label, start) = (self.rows.len(), self.labels.len(), self.used);
        let end = start + rows * width / 8;
        if self.bits.len() < end {
            self.bits.try_resize(end, 0)?;
        }
        self.labels.try_extend(labels.iter().map(|label| label.to_bits() as i32))?;
        let place = |row| Place { labels: first_label, bits: start + row * width / 8, width };
        self.places.try_extend((0..rows).map(place))?;
        self.rows.try_extend(numbers.map(|number| RowCount { number, count: 0 }))?;
        (self.used, self.widest) = (end, self.widest.max(width));
        Ok((&mut self.rows[first_row..], &mut self.bits[start..end]))
    }

    /// The room that [`Self::expand`] needs.
    pub(crate) fn room(&self) -> usize {
        self.widest + MAX_LANES
    }

    /// Writes the labels of a row's members, and a few more numbers after them, to `out`.
    /// `simd` must be the one that made the tiles.
    #[inline]
    pub(crate) fn expand(&self, simd: Simd, row: usize, out: &mut [i32]) {
        let Place { labels, bits, width } = self.places[row];
        let (labels, bits) = (&self.labels[labels..][..width], &self.bits[bits..][..width / 8]);
        assert!(out.len() >= width + MAX_LANES);
        with_vector!(simd, v => v.enabled(#[inline(always)] || expand(v, labels, bits, out)));
    }
}

#[inline(always)]
fn expand<V: Vector>(v: V, labels: &[i32], bits: &[u8], out: &mut [i32]) {
    let mut end = 0;
    for (labels, bits) in labels.chunks_exact(V::LANES).zip(bits.chunks_exact(V::LANES / 8)) {
        let mask = read_mask::<V>(bits);
        // SAFETY: `end` counts labels already passed, and `out` is a vector longer than `labels`.
        unsafe { v.compress(out.as_mut_ptr().add(end).cast(), mask, v.load_i32(labels)) };
        end += v.count(mask);
    }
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
