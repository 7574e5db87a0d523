//! Small sets, as the bits of a word.

use std::ops::Range;

/// The positions of the bits that are set, ascending.
#[inline]
pub(super) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        position
    })
}

/// The unbroken ranges of bits that are set, ascending. The highest bit must not be.
#[inline]
pub(super) fn bit_ranges(bits: u64) -> impl Iterator<Item = Range<usize>> {
    let (starts, ends) = (bits & !(bits << 1), !bits & bits << 1);
    ones(starts).zip(ones(ends)).map(|(start, end)| start..end)
}

/// A bit for each flag. The product holds them all in its top byte, and nothing carries there.
#[inline]
pub(super) fn packed(flags: &[bool; 8]) -> u64 {
    u64::from_le_bytes(flags.map(u8::from)).wrapping_mul(0x0102_0408_1020_4080) >> 56
}
