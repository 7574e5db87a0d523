//! Vectors of 32-bit lanes, in one form for each instruction set.
//!
//! Code is written once over the [`Vector`] trait, and [`with_vector`] runs it in the form that an
//! index has chosen. A new instruction set needs a file like `avx2.rs`, a [`Simd`] variant in
//! `choice.rs`, and a branch in that macro.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod choice;
mod portable;
mod vector;

pub use choice::Simd;
pub(crate) use portable::Portable;
pub(crate) use vector::{LANE_NUMBERS, MAX_LANES, Vector};
#[cfg(target_arch = "x86_64")]
pub(crate) use {avx2::Avx2, avx512::Avx512};

/// Evaluates `$work` with `$v` bound to the [`Vector`] for a [`Simd`].
macro_rules! with_vector {
    ($simd:expr, $v:ident => $work:expr) => {
        'chosen: {
            #[cfg(target_arch = "x86_64")]
            if let Some($v) = $crate::simd::Avx512::chosen($simd) {
                break 'chosen $work;
            } else if let Some($v) = $crate::simd::Avx2::chosen($simd) {
                break 'chosen $work;
            }
            let (_, $v) = ($simd, $crate::simd::Portable);
            break 'chosen $work;
        }
    };
}
pub(crate) use with_vector;

/// Replaces each value by `f` of it, in a loop compiled for an instruction set. Rust fuses no
/// operations, so the results are the same for all.
#[inline(always)]
pub(crate) fn map_in_place(simd: Simd, values: &mut [f64], f: impl Fn(f64) -> f64) {
    with_vector!(simd, v => v.enabled(move || values.iter_mut().for_each(|x| *x = f(*x))))
}
