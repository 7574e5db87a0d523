//! Eight lanes as plain arrays. Nothing branches, so that the compiler vectorises it for any CPU.

use super::{SELECTED, Vector};

#[derive(Clone, Copy)]
pub(in crate::kernel) struct Portable;

type Eight = [f32; 8];

#[inline(always)]
fn each(a: Eight, b: Eight, f: impl Fn(f32, f32) -> f32) -> Eight {
    let mut result = [0.0; 8];
    for lane in 0..8 {
        result[lane] = f(a[lane], b[lane]);
    }
    result
}

#[inline(always)]
fn each_i32(a: Eight, b: Eight, f: impl Fn(i32, i32) -> i32) -> Eight {
    each(a, b, |a, b| f32::from_bits(f(a.to_bits() as i32, b.to_bits() as i32) as u32))
}

#[inline(always)]
fn signs(a: Eight) -> u32 {
    let mut mask = 0;
    for lane in 0..8 {
        mask |= (a[lane].to_bits() as i32 >> 31) as u32 & (1 << lane);
    }
    mask
}

/// Defines operations that are one expression each.
macro_rules! operations {
    ($($name:ident($($argument:ident),*) -> $result:ty = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: Eight),*) -> $result {
            $body
        }
    )*};
}

impl Vector for Portable {
    const LANES: usize = 8;
    type F = Eight;

    #[inline(always)]
    fn enabled<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn splat(self, value: f32) -> Eight {
        [value; 8]
    }

    #[inline(always)]
    unsafe fn load(self, from: *const f32) -> Eight {
        // SAFETY: the caller vouches for the memory.
        unsafe { from.cast::<Eight>().read() }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut f32, a: Eight) {
        // SAFETY: the caller vouches for the memory.
        unsafe { to.cast::<Eight>().write(a) }
    }

    #[inline(always)]
    unsafe fn compress(self, to: *mut f32, mask: u32, a: Eight) {
        let selected = &SELECTED[usize::from(mask as u8)];
        for place in 0..8 {
            // SAFETY: the caller vouches for eight values.
            unsafe { to.add(place).write(a[usize::from(selected[place] % 8)]) }
        }
    }

    #[inline(always)]
    fn narrow(self, values: &[f64], origin: f64, offset: f64, scale: f64) -> Eight {
        let mut result = [0.0; 8];
        for (result, value) in result.iter_mut().zip(&values[..8]) {
            *result = (((value - origin) + offset) * scale) as f32;
        }
        result
    }

    #[inline(always)]
    fn count(self, mask: u32) -> usize {
        (mask as u8).count_ones() as usize
    }

    operations! {
        add(a, b) -> Eight = each(a, b, |a, b| a + b);
        sub(a, b) -> Eight = each(a, b, |a, b| a - b);
        mul(a, b) -> Eight = each(a, b, |a, b| a * b);
        div(a, b) -> Eight = each(a, b, |a, b| a / b);
        mul_add(a, b, c) -> Eight = each(each(a, b, |a, b| a * b), c, |a, b| a + b);
        min(a, b) -> Eight = each(a, b, |a, b| if a < b { a } else { b });
        max(a, b) -> Eight = each(a, b, |a, b| if a > b { a } else { b });
        abs(a) -> Eight = each(a, a, |a, _| a.abs());
        sqrt(a) -> Eight = each(a, a, |a, _| a.sqrt());
        add_i32(a, b) -> Eight = each_i32(a, b, i32::wrapping_add);
        min_i32(a, b) -> Eight = each_i32(a, b, i32::min);
        least(a) -> f32 = a.into_iter().fold(a[0], |a, b| if a < b { a } else { b });
        negative(a) -> u32 = signs(a);
        negative_where_unequal(a, b, c) -> u32 =
            signs(each_i32(a, each_i32(b, c, |b, c| -i32::from(b != c)), |a, mask| a & mask));
        negative_where_less(a, b, c) -> u32 =
            signs(each_i32(a, each_i32(b, c, |b, c| -i32::from(b < c)), |a, mask| a & mask));
    }
}
