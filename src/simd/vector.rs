//! The [`Vector`] trait: the few operations in which the kernel is written.

/// The most lanes that any vector has.
pub(crate) const MAX_LANES: usize = 16;

pub(crate) const LANE_NUMBERS: [i32; MAX_LANES] =
    [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

/// An instruction set. A value of the type proves that the CPU has it.
///
/// A lane is 32 bits: an `f32`, or an `i32` for the operations named so. A mask has one bit for
/// each lane. Everything here, and every function between [`Vector::enabled`] and here, must be
/// `#[inline(always)]`, or it is compiled without the instruction set.
pub(crate) trait Vector: Copy {
    /// 8 or 16.
    const LANES: usize;
    /// Whether a vector fits one register.
    const IS_NATIVE: bool = true;
    type F: Copy;

    /// Runs `work` compiled for this instruction set.
    fn enabled<R>(self, work: impl FnOnce() -> R) -> R;

    fn splat(self, value: f32) -> Self::F;
    /// # Safety
    /// `from` must be readable for `LANES` values.
    unsafe fn load(self, from: *const f32) -> Self::F;
    /// # Safety
    /// `to` must be writable for `LANES` values.
    unsafe fn store(self, to: *mut f32, a: Self::F);
    /// Stores the lanes in `mask` side by side, and anything after them.
    /// # Safety
    /// `to` must be writable for `LANES` values.
    unsafe fn compress(self, to: *mut f32, mask: u32, a: Self::F);
    /// `((value - origin) + offset) * scale` in `f64` for the first `LANES` values, then rounded.
    fn narrow(self, values: &[f64], origin: f64, offset: f64, scale: f64) -> Self::F;

    fn add(self, a: Self::F, b: Self::F) -> Self::F;
    fn sub(self, a: Self::F, b: Self::F) -> Self::F;
    fn mul(self, a: Self::F, b: Self::F) -> Self::F;
    fn div(self, a: Self::F, b: Self::F) -> Self::F;
    /// `a * b + c`, rounded once or twice.
    fn mul_add(self, a: Self::F, b: Self::F, c: Self::F) -> Self::F;
    fn min(self, a: Self::F, b: Self::F) -> Self::F;
    fn max(self, a: Self::F, b: Self::F) -> Self::F;
    fn abs(self, a: Self::F) -> Self::F;
    fn sqrt(self, a: Self::F) -> Self::F;
    fn add_i32(self, a: Self::F, b: Self::F) -> Self::F;
    fn min_i32(self, a: Self::F, b: Self::F) -> Self::F;
    /// The least lane.
    fn least(self, a: Self::F) -> f32;

    /// The sign bits.
    fn negative(self, a: Self::F) -> u32;
    /// The sign bits of `a`, in the lanes where `b` and `c` are different `i32`s.
    fn negative_where_unequal(self, a: Self::F, b: Self::F, c: Self::F) -> u32;
    /// The sign bits of `a`, in the lanes where `b` is a lesser `i32` than `c`.
    fn negative_where_less(self, a: Self::F, b: Self::F, c: Self::F) -> u32;

    #[inline(always)]
    fn less_i32(self, a: Self::F, b: Self::F) -> u32 {
        self.negative_where_less(self.splat_i32(-1), a, b)
    }

    /// The lanes in a mask.
    fn count(self, mask: u32) -> usize;

    #[inline(always)]
    fn splat_i32(self, value: i32) -> Self::F {
        self.splat(f32::from_bits(value as u32))
    }

    /// The first `LANES` of `values`.
    #[inline(always)]
    fn load_f32(self, values: &[f32]) -> Self::F {
        // SAFETY: the slice has just been cut to `LANES` values.
        unsafe { self.load(values[..Self::LANES].as_ptr()) }
    }

    /// The first `LANES` of `values`.
    #[inline(always)]
    fn load_i32(self, values: &[i32]) -> Self::F {
        // SAFETY: the slice has just been cut to `LANES` values of 32 bits.
        unsafe { self.load(values[..Self::LANES].as_ptr().cast()) }
    }

    /// The mask of the first `count` lanes, or of all.
    #[inline(always)]
    fn first_lanes(self, count: usize) -> u32 {
        (1 << count.min(Self::LANES)) - 1
    }
}

/// Defines operations that are one expression of intrinsics each.
#[cfg(target_arch = "x86_64")]
macro_rules! operations {
    ($($name:ident($($argument:ident: $type:ty),*) -> $result:ty = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> $result {
            // SAFETY: `self` proves that the CPU has these instructions, and they touch no memory.
            unsafe { $body }
        }
    )*};
}
#[cfg(target_arch = "x86_64")]
pub(super) use operations;

/// The bits set in `mask`. The compiler would gather several rows' masks into a vector to count
/// them, which takes as long as the pair test itself.
#[cfg(target_arch = "x86_64")]
#[inline]
#[target_feature(enable = "popcnt")]
pub(super) fn population(mask: u32) -> usize {
    let count;
    // SAFETY: the instruction belongs to the enabled feature, and touches only its operands.
    unsafe {
        std::arch::asm!("popcnt {:e}, {:e}", lateout(reg) count, in(reg) mask, options(pure, nomem, nostack));
    }
    count
}

/// For each mask of eight lanes, the lanes in it, side by side.
pub(super) static SELECTED: [[u8; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut mask = 0;
    while mask < 256 {
        let (mut rest, mut place) = (mask as u32, 0);
        while rest != 0 {
            table[mask][place] = rest.trailing_zeros() as u8;
            (rest, place) = (rest & (rest - 1), place + 1);
        }
        mask += 1;
    }
    table
};
