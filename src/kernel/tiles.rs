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
    /// The memory for the labels of the next row, `rows()[k]`. It is quickest if there is a vector
    /// of room after them, which may be overwritten.
    fn labels(&mut self, k: usize) -> &mut [i32];

    /// Called when that row's labels are there.
    fn filled(&mut self, _k: usize) -> Result {
        Ok(())
    }
}

struct Buffered<'a, F> {
    rows: &'a [RowCount],
    buffer: &'a mut [i32],
    visit: F,
}

impl<F: FnMut(usize, &[i32]) -> Result> Destination for Buffered<'_, F> {
    #[inline(always)]
    fn labels(&mut self, _: usize) -> &mut [i32] {
        self.buffer
    }

    #[inline(always)]
    fn filled(&mut self, k: usize) -> Result {
        (self.visit)(k, &self.buffer[..self.rows[k].count as usize])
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
    pub(crate) fn expand(&self, simd: Simd, to: &mut impl Destination) -> Result {
        with_vector!(simd, v => v.enabled(#[inline(always)] || self.expand_with(v, to)))
    }

    /// Shows `visit` the labels of each row, `rows()[k]`, by way of `buffer`.
    pub(crate) fn for_each_row(
        &self,
        simd: Simd,
        buffer: &mut Vec<i32>,
        visit: impl FnMut(usize, &[i32]) -> Result,
    ) -> Result {
        let longest = self.rows.iter().map(|row| row.count as usize).max().unwrap_or(0);
        buffer.try_resize(buffer.len().max(longest + MAX_LANES), 0)?;
        self.expand(simd, &mut Buffered { rows: &self.rows, buffer, visit })
    }

    #[inline(always)]
    fn expand_with<V: Vector>(&self, v: V, to: &mut impl Destination) -> Result {
        let (mut k, mut all_labels, mut all_bits) = (0, &self.labels[..], &self.bits[..]);
        for tile in &self.tiles {
            let labels = all_labels.split_off(..tile.width).expect("added together");
            for _ in 0..tile.rows {
                let bits = all_bits.split_off(..tile.width / 8).expect("added together");
                let count = self.rows[k].count as usize;
                expand_row(v, labels, bits, count, to.labels(k));
                to.filled(k)?;
                k += 1;
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn expand_row<V: Vector>(v: V, labels: &[i32], bits: &[u8], count: usize, out: &mut [i32]) {
    let mut vectors = labels.chunks_exact(V::LANES).zip(bits.chunks_exact(V::LANES / 8));
    let mut end = 0;
    if V::HAS_MASKED_STORE && out.len() < count + V::LANES {
        for (labels, bits) in vectors {
            end += v.compress_exactly(&mut out[end..], read_mask::<V>(bits), v.load_i32(labels));
        }
        return;
    }
    // Whole vectors go straight to their place for as long as they fit.
    let room = out.len().saturating_sub(V::LANES - 1);
    while end < room {
        let Some((labels, bits)) = vectors.next() else { return };
        let mask = read_mask::<V>(bits);
        // SAFETY: `end < room` leaves a whole vector in `out`.
        unsafe { v.compress(out.as_mut_ptr().add(end).cast(), mask, v.load_i32(labels)) };
        end += v.count(mask);
    }
    let (mut tail, mut len) = ([0; 2 * MAX_LANES], 0);
    for (labels, bits) in vectors {
        let mask = read_mask::<V>(bits);
        // SAFETY: the remainder leaves a whole vector in `tail`.
        unsafe {
            v.compress(tail.as_mut_ptr().add(len % MAX_LANES).cast(), mask, v.load_i32(labels))
        };
        len += v.count(mask);
    }
    out[end..count].copy_from_slice(&tail[..len]);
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
