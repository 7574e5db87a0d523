//! One number per object, read in place from the caller's memory.

use std::marker::PhantomData;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    F64,
    F32,
}

impl Precision {
    pub(crate) fn bytes(self) -> usize {
        match self {
            Self::F64 => 8,
            Self::F32 => 4,
        }
    }
}

mod sealed {
    pub trait Sealed {
        const PRECISION: super::Precision;
    }

    impl Sealed for f64 {
        const PRECISION: super::Precision = super::Precision::F64;
    }

    impl Sealed for f32 {
        const PRECISION: super::Precision = super::Precision::F32;
    }
}

/// `f64` or `f32`. The latter is widened before any arithmetic.
pub trait Real: sealed::Sealed + Copy {}
impl Real for f64 {}
impl Real for f32 {}

/// Numbers at a fixed distance from each other. It is no slice, because what lies between them
/// may be padding, or in use by other threads.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Column<'a> {
    start: *const u8,
    stride: isize,
    len: usize,
    precision: Precision,
    memory: PhantomData<&'a [f64]>,
}

// SAFETY: a column only reads numbers that nobody changes while it lives, as a shared slice does.
unsafe impl Send for Column<'_> {}
// SAFETY: as above.
unsafe impl Sync for Column<'_> {}

impl<'a> Column<'a> {
    /// Zero for every object.
    pub(crate) const ZEROS: Self = Self {
        start: std::ptr::from_ref::<f64>(&0.0).cast(),
        stride: 0,
        len: usize::MAX,
        precision: Precision::F64,
        memory: PhantomData,
    };

    /// # Safety
    /// For each `i` below `len`, a number of that precision must lie `i * stride` bytes from
    /// `start`, unchanged for `'a`. It need not be aligned.
    pub(crate) unsafe fn from_raw(
        start: *const u8,
        stride: isize,
        len: usize,
        precision: Precision,
    ) -> Self {
        Self { start, stride, len, precision, memory: PhantomData }
    }

    pub(crate) fn precision(&self) -> Precision {
        self.precision
    }

    /// Element `offset` of each whole group of `width` values.
    pub(crate) fn of<T: Real>(values: &'a [T], offset: usize, width: usize) -> Self {
        assert!(offset < width);
        let start = values.as_ptr().wrapping_add(offset).cast();
        let stride = width.wrapping_mul(size_of::<T>()) as isize;
        // SAFETY: each whole group lies in the slice, and holds the element at `offset`.
        unsafe { Self::from_raw(start, stride, values.len() / width, T::PRECISION) }
    }

    /// The first `len` numbers of each column as one slice, if they are `f64` that interleave
    /// without gaps. Most callers' arrays do, and a slice is read several times faster.
    #[inline]
    pub(crate) fn packed<const N: usize>(
        columns: &[Self; N],
        len: usize,
    ) -> Option<&'a [[f64; N]]> {
        let start = columns.first()?.start.cast::<f64>();
        let is_in_step = |(k, column): (usize, &Self)| {
            column.precision == Precision::F64
                && column.stride == size_of::<[f64; N]>() as isize
                && column.start == start.wrapping_add(k).cast()
                && column.len >= len
        };
        let is_packed = len > 0 && start.is_aligned() && columns.iter().enumerate().all(is_in_step);
        // SAFETY: it is aligned, and each of its numbers is one that a column's constructor vouched
        // for. Numbers that interleave so lie in one allocation.
        is_packed.then(|| unsafe { std::slice::from_raw_parts(start.cast(), len) })
    }

    /// Its address and stride, for numbers that the host cannot read.
    pub(crate) fn parts(&self) -> (usize, isize) {
        (self.start.addr(), self.stride)
    }

    #[inline(always)]
    pub(crate) fn get(&self, i: usize) -> f64 {
        assert!(i < self.len);
        // SAFETY: `i` is below `len`, so the constructor's caller vouched for this number.
        unsafe {
            let at = self.start.offset((i as isize).wrapping_mul(self.stride));
            match self.precision {
                Precision::F64 => at.cast::<f64>().read_unaligned(),
                Precision::F32 => at.cast::<f32>().read_unaligned().into(),
            }
        }
    }
}
