//! Eight lanes with AVX2 and FMA.

use std::arch::x86_64::*;

use super::Simd;
use super::vector::{SELECTED, Vector, operations, population};

#[derive(Clone, Copy)]
pub(crate) struct Avx2(());

impl Avx2 {
    pub(crate) fn chosen(simd: Simd) -> Option<Self> {
        (simd == Simd::Avx2 && simd.is_supported()).then_some(Self(()))
    }
}

impl Vector for Avx2 {
    const LANES: usize = 8;
    type F = __m256;

    #[inline(always)]
    fn enabled<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,fma,bmi1,bmi2,popcnt")]
        fn run<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` proves that the CPU has these features.
        unsafe { run(work) }
    }

    #[inline(always)]
    unsafe fn load(self, from: *const f32) -> __m256 {
        // SAFETY: `self` vouches for the instruction and the caller for the memory.
        unsafe { _mm256_loadu_ps(from) }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut f32, a: __m256) {
        // SAFETY: `self` vouches for the instruction and the caller for the memory.
        unsafe { _mm256_storeu_ps(to, a) }
    }

    #[inline(always)]
    unsafe fn compress(self, to: *mut f32, mask: u32, a: __m256) {
        // SAFETY: `self` vouches for the instructions and the caller for `to`; the load reads one
        // row of the table, eight bytes.
        unsafe {
            let lanes = _mm_loadl_epi64(SELECTED[usize::from(mask as u8)].as_ptr().cast());
            _mm256_storeu_ps(to, _mm256_permutevar8x32_ps(a, _mm256_cvtepu8_epi32(lanes)));
        }
    }

    #[inline(always)]
    fn narrow(self, values: &[f64], origin: f64, offset: f64, scale: f64) -> __m256 {
        // SAFETY: `self` vouches for the instructions, and each load reads a slice of four.
        unsafe {
            let mut halves = [_mm_setzero_ps(); 2];
            for half in 0..2 {
                let wide = _mm256_loadu_pd(values[4 * half..4 * half + 4].as_ptr());
                let moved = _mm256_add_pd(
                    _mm256_sub_pd(wide, _mm256_set1_pd(origin)),
                    _mm256_set1_pd(offset),
                );
                halves[half] = _mm256_cvtpd_ps(_mm256_mul_pd(moved, _mm256_set1_pd(scale)));
            }
            _mm256_set_m128(halves[1], halves[0])
        }
    }

    operations! {
        count(mask: u32) -> usize = population(mask);
        splat(value: f32) -> __m256 = _mm256_set1_ps(value);
        add(a: __m256, b: __m256) -> __m256 = _mm256_add_ps(a, b);
        sub(a: __m256, b: __m256) -> __m256 = _mm256_sub_ps(a, b);
        mul(a: __m256, b: __m256) -> __m256 = _mm256_mul_ps(a, b);
        div(a: __m256, b: __m256) -> __m256 = _mm256_div_ps(a, b);
        mul_add(a: __m256, b: __m256, c: __m256) -> __m256 = _mm256_fmadd_ps(a, b, c);
        min(a: __m256, b: __m256) -> __m256 = _mm256_min_ps(a, b);
        max(a: __m256, b: __m256) -> __m256 = _mm256_max_ps(a, b);
        abs(a: __m256) -> __m256 = _mm256_andnot_ps(_mm256_set1_ps(-0.0), a);
        sqrt(a: __m256) -> __m256 = _mm256_sqrt_ps(a);
        add_i32(a: __m256, b: __m256) -> __m256 =
            _mm256_castsi256_ps(_mm256_add_epi32(_mm256_castps_si256(a), _mm256_castps_si256(b)));
        min_i32(a: __m256, b: __m256) -> __m256 =
            _mm256_castsi256_ps(_mm256_min_epi32(_mm256_castps_si256(a), _mm256_castps_si256(b)));
        least(a: __m256) -> f32 = {
            let four = _mm_min_ps(_mm256_castps256_ps128(a), _mm256_extractf128_ps::<1>(a));
            let two = _mm_min_ps(four, _mm_movehl_ps(four, four));
            _mm_cvtss_f32(_mm_min_ss(two, _mm_movehdup_ps(two)))
        };
        negative(a: __m256) -> u32 = _mm256_movemask_ps(a) as u32;
        negative_where_unequal(a: __m256, b: __m256, c: __m256) -> u32 = {
            let equal = _mm256_cmpeq_epi32(_mm256_castps_si256(b), _mm256_castps_si256(c));
            _mm256_movemask_ps(_mm256_andnot_ps(_mm256_castsi256_ps(equal), a)) as u32
        };
        negative_where_less(a: __m256, b: __m256, c: __m256) -> u32 = {
            let less = _mm256_cmpgt_epi32(_mm256_castps_si256(c), _mm256_castps_si256(b));
            _mm256_movemask_ps(_mm256_and_ps(_mm256_castsi256_ps(less), a)) as u32
        };
    }
}
