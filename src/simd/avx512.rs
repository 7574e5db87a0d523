//! Sixteen lanes with AVX-512.

use std::arch::asm;
use std::arch::x86_64::*;

use super::Simd;
use super::vector::{Vector, operations, population};

#[derive(Clone, Copy)]
pub(crate) struct Avx512(());

impl Avx512 {
    pub(crate) fn chosen(simd: Simd) -> Option<Self> {
        (simd == Simd::Avx512 && simd.is_supported()).then_some(Self(()))
    }
}

/// Compressing straight to memory is slow on Zen 4, and the zero-masked form waits there for its
/// destination's old value. The compiler turns intrinsics into those forms, hence the assembly.
#[inline]
#[target_feature(enable = "avx512f")]
fn compressed(mask: u16, mut a: __m512) -> __m512 {
    // SAFETY: the instruction belongs to the enabled feature, and touches only its operands.
    unsafe {
        asm!(
            "vcompressps {a} {{{mask}}}, {a}",
            a = inout(zmm_reg) a,
            mask = in(kreg) mask,
            options(pure, nomem, nostack, preserves_flags),
        );
    }
    a
}

/// The compiler would move both masks to general registers to join them.
#[inline]
#[target_feature(enable = "avx512f,avx512dq")]
fn negative_where<const RELATION: i32>(signs: __m512, a: __m512, b: __m512) -> u16 {
    let mut mask = _mm512_movepi32_mask(_mm512_castps_si512(signs));
    // SAFETY: the instruction belongs to the enabled feature, and touches only its operands.
    unsafe {
        asm!(
            "vpcmpd {mask} {{{mask}}}, {a}, {b}, {relation}",
            mask = inout(kreg) mask,
            a = in(zmm_reg) a,
            b = in(zmm_reg) b,
            relation = const RELATION,
            options(pure, nomem, nostack, preserves_flags),
        );
    }
    mask
}

impl Vector for Avx512 {
    const LANES: usize = 16;
    type F = __m512;

    #[inline(always)]
    fn enabled<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f,avx512dq,avx512bw,avx512vl,avx2,fma,bmi1,bmi2,popcnt")]
        fn run<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` proves that the CPU has these features.
        unsafe { run(work) }
    }

    #[inline(always)]
    unsafe fn load(self, from: *const f32) -> __m512 {
        // SAFETY: `self` vouches for the instruction and the caller for the memory.
        unsafe { _mm512_loadu_ps(from) }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut f32, a: __m512) {
        // SAFETY: `self` vouches for the instruction and the caller for the memory.
        unsafe { _mm512_storeu_ps(to, a) }
    }

    #[inline(always)]
    unsafe fn compress(self, to: *mut f32, mask: u32, a: __m512) {
        // SAFETY: `self` vouches for the instructions and the caller for the memory.
        unsafe { _mm512_storeu_ps(to, compressed(mask as u16, a)) }
    }

    #[inline(always)]
    fn narrow(self, values: &[f64], origin: f64, offset: f64, scale: f64) -> __m512 {
        // SAFETY: `self` vouches for the instructions, and each load reads a slice of eight.
        unsafe {
            let mut halves = [_mm256_setzero_ps(); 2];
            for half in 0..2 {
                let wide = _mm512_loadu_pd(values[8 * half..8 * half + 8].as_ptr());
                let moved = _mm512_add_pd(
                    _mm512_sub_pd(wide, _mm512_set1_pd(origin)),
                    _mm512_set1_pd(offset),
                );
                halves[half] = _mm512_cvtpd_ps(_mm512_mul_pd(moved, _mm512_set1_pd(scale)));
            }
            _mm512_insertf32x8::<1>(_mm512_castps256_ps512(halves[0]), halves[1])
        }
    }

    operations! {
        count(mask: u32) -> usize = population(mask);
        splat(value: f32) -> __m512 = _mm512_set1_ps(value);
        add(a: __m512, b: __m512) -> __m512 = _mm512_add_ps(a, b);
        sub(a: __m512, b: __m512) -> __m512 = _mm512_sub_ps(a, b);
        mul(a: __m512, b: __m512) -> __m512 = _mm512_mul_ps(a, b);
        div(a: __m512, b: __m512) -> __m512 = _mm512_div_ps(a, b);
        mul_add(a: __m512, b: __m512, c: __m512) -> __m512 = _mm512_fmadd_ps(a, b, c);
        min(a: __m512, b: __m512) -> __m512 = _mm512_min_ps(a, b);
        max(a: __m512, b: __m512) -> __m512 = _mm512_max_ps(a, b);
        abs(a: __m512) -> __m512 = _mm512_abs_ps(a);
        sqrt(a: __m512) -> __m512 = _mm512_sqrt_ps(a);
        add_i32(a: __m512, b: __m512) -> __m512 =
            _mm512_castsi512_ps(_mm512_add_epi32(_mm512_castps_si512(a), _mm512_castps_si512(b)));
        min_i32(a: __m512, b: __m512) -> __m512 =
            _mm512_castsi512_ps(_mm512_min_epi32(_mm512_castps_si512(a), _mm512_castps_si512(b)));
        least(a: __m512) -> f32 = _mm512_reduce_min_ps(a);
        negative(a: __m512) -> u32 = _mm512_movepi32_mask(_mm512_castps_si512(a)).into();
        negative_where_unequal(a: __m512, b: __m512, c: __m512) -> u32 =
            negative_where::<_MM_CMPINT_NE>(a, b, c).into();
        negative_where_less(a: __m512, b: __m512, c: __m512) -> u32 =
            negative_where::<_MM_CMPINT_LT>(a, b, c).into();
    }
}
