//! Eight lanes for any CPU, without a branch.
//!
//! The `wide` crate maps them to NEON or SSE2, and to plain arrays elsewhere. The compiler does not
//! vectorise plain arrays well enough by itself: they were half as fast on x86-64.

use wide::bytemuck::cast;
use wide::{f32x8, i32x8};

use super::vector::{SELECTED, Vector};

#[derive(Clone, Copy)]
pub(crate) struct Portable;

/// The lanes in each mask. Baseline x86-64 has no instruction for it.
static COUNTS: [u8; 256] = {
    let (mut counts, mut mask) = ([0; 256], 0);
    while mask < 256 {
        counts[mask] = mask.count_ones() as u8;
        mask += 1;
    }
    counts
};

#[inline(always)]
fn int(a: f32x8) -> i32x8 {
    cast(a)
}

/// Defines operations that are one expression each.
macro_rules! operations {
    ($($name:ident($($argument:ident),*) -> $result:ty = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: f32x8),*) -> $result {
            $body
        }
    )*};
}

impl Vector for Portable {
    const LANES: usize = 8;
    const IS_NATIVE: bool = false;
    type F = f32x8;

    #[inline(always)]
    fn enabled<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn splat(self, value: f32) -> f32x8 {
        f32x8::splat(value)
    }

    #[inline(always)]
    unsafe fn load(self, from: *const f32) -> f32x8 {
        // SAFETY: the caller vouches for the memory, and any bits are a vector.
        unsafe { from.cast::<f32x8>().read_unaligned() }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut f32, a: f32x8) {
        // SAFETY: the caller vouches for the memory.
        unsafe { to.cast::<f32x8>().write_unaligned(a) }
    }

    #[inline(always)]
    unsafe fn compress(self, to: *mut f32, mask: u32, a: f32x8) {
        let (selected, a) = (&SELECTED[usize::from(mask as u8)], a.to_array());
        for place in 0..8 {
            // SAFETY: the caller vouches for eight values, and the table holds only lanes.
            unsafe { to.add(place).write(*a.get_unchecked(usize::from(selected[place]))) }
        }
    }

    #[inline(always)]
    fn narrow(self, values: &[f64], origin: f64, offset: f64, scale: f64) -> f32x8 {
        let mut result = [0.0; 8];
        for (result, value) in result.iter_mut().zip(&values[..8]) {
            *result = (((value - origin) + offset) * scale) as f32;
        }
        f32x8::new(result)
    }

    #[inline(always)]
    fn count(self, mask: u32) -> usize {
        COUNTS[usize::from(mask as u8)].into()
    }

    operations! {
        add(a, b) -> f32x8 = a + b;
        sub(a, b) -> f32x8 = a - b;
        mul(a, b) -> f32x8 = a * b;
        div(a, b) -> f32x8 = a / b;
        mul_add(a, b, c) -> f32x8 = a.mul_add(b, c);
        min(a, b) -> f32x8 = a.fast_min(b);
        max(a, b) -> f32x8 = a.fast_max(b);
        abs(a) -> f32x8 = a.abs();
        sqrt(a) -> f32x8 = a.sqrt();
        add_i32(a, b) -> f32x8 = cast(int(a) + int(b));
        min_i32(a, b) -> f32x8 = cast(int(a).min(int(b)));
        least(a) -> f32 = a.to_array().into_iter().fold(f32::MAX, |a, b| if a < b { a } else { b });
        negative(a) -> u32 = int(a).to_bitmask();
        negative_where_unequal(a, b, c) -> u32 = (int(a) & !int(b).simd_eq(int(c))).to_bitmask();
        negative_where_less(a, b, c) -> u32 = (int(a) & int(c).simd_gt(int(b))).to_bitmask();
    }
}
