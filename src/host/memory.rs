//! Allocation that fails with an error. Rust's own aborts the process, so everything that grows
//! with the input goes through here.

use std::alloc::{Layout, alloc};
use std::fmt;
use std::sync::atomic::{AtomicI32, AtomicI64, AtomicU64, Ordering::Relaxed};

use bytemuck::Zeroable;

use super::available_memory;
use crate::error::{Result, refuse};

/// Requests below this many bytes are made without asking the system what it has left.
pub(crate) const SMALL_REQUEST: u64 = 64 << 20;

/// A number of bytes, shown as people read it.
pub(crate) struct Bytes(pub f64);

impl fmt::Display for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units = [(1e15, "PB"), (1e12, "TB"), (1e9, "GB"), (1e6, "MB"), (1e3, "kB")];
        match units.iter().find(|(size, _)| self.0 >= *size) {
            Some((size, unit)) => write!(f, "{:.1} {unit}", self.0 / size),
            None => write!(f, "{} bytes", self.0),
        }
    }
}

/// The fallible forms of `Vec`'s growing methods.
pub(crate) trait TryGrow<T> {
    /// Makes room for `more` elements, after which that many pushes cannot fail.
    fn make_room(&mut self, more: usize) -> Result;
    fn try_push(&mut self, value: T) -> Result;
    fn try_extend(&mut self, values: impl ExactSizeIterator<Item = T>) -> Result;
    /// Sets the length. Elements that were there keep their values.
    fn try_resize_with(&mut self, len: usize, value: impl FnMut() -> T) -> Result;
    fn try_resize(&mut self, len: usize, value: T) -> Result
    where
        T: Clone,
    {
        self.try_resize_with(len, || value.clone())
    }
    /// Replaces the elements.
    fn try_copy_from(&mut self, values: &[T]) -> Result
    where
        T: Copy;
    /// Gives memory back when most of it is unused.
    fn trim(&mut self);
    /// The bytes held.
    fn bytes(&self) -> usize;
}

impl<T> TryGrow<T> for Vec<T> {
    #[inline]
    fn make_room(&mut self, more: usize) -> Result {
        if self.capacity() - self.len() >= more { Ok(()) } else { grow(self, more).map(drop) }
    }

    #[inline]
    fn try_push(&mut self, value: T) -> Result {
        self.make_room(1)?;
        self.push(value);
        Ok(())
    }

    #[inline]
    fn try_extend(&mut self, values: impl ExactSizeIterator<Item = T>) -> Result {
        self.make_room(values.len())?;
        self.extend(values);
        Ok(())
    }

    #[inline]
    fn try_resize_with(&mut self, len: usize, value: impl FnMut() -> T) -> Result {
        let _untouched =
            if len > self.capacity() { Some(grow(self, len - self.len())?) } else { None };
        self.resize_with(len, value);
        Ok(())
    }

    fn try_copy_from(&mut self, values: &[T]) -> Result
    where
        T: Copy,
    {
        self.clear();
        self.make_room(values.len())?;
        self.extend_from_slice(values);
        Ok(())
    }

    fn trim(&mut self) {
        if self.bytes() > 1 << 16 && self.capacity() / 4 > self.len() {
            // `shrink_to` would abort if the allocator refused; keeping the memory is harmless.
            let mut smaller = Vec::new();
            if smaller.try_reserve_exact(2 * self.len()).is_ok() {
                smaller.append(self);
                *self = smaller;
            }
        }
    }

    fn bytes(&self) -> usize {
        self.capacity() * size_of::<T>()
    }
}

/// The bytes of large allocations that are about to be touched. The system does not count them
/// yet, and without this several threads could each be granted the same free memory.
static PROMISED: AtomicU64 = AtomicU64::new(0);

struct Promise(u64);

impl Drop for Promise {
    fn drop(&mut self) {
        PROMISED.fetch_sub(self.0, Relaxed);
    }
}

#[cold]
fn grow<T>(vec: &mut Vec<T>, more: usize) -> Result<Promise> {
    let capacity = vec.len().saturating_add(more).max(vec.capacity() / 2 * 3).max(8);
    let extra = capacity - vec.len();
    let bytes = (extra as u64).saturating_mul(size_of::<T>() as u64);
    let promise = Promise(bytes.min(1 << 48));
    let promised = PROMISED.fetch_add(promise.0, Relaxed) + promise.0;
    let affordable = promised < SMALL_REQUEST || promised <= available_memory();
    if !affordable || vec.try_reserve_exact(extra).is_err() {
        refuse!(OutOfMemory, "out of memory: could not allocate {} more", Bytes(bytes as f64));
    }
    Ok(promise)
}

/// As `Box::new`.
pub(crate) fn try_box<T>(value: T) -> Result<Box<T>> {
    const { assert!(size_of::<T>() > 0) };
    // SAFETY: the layout is not empty.
    let place = unsafe { alloc(Layout::new::<T>()) }.cast::<T>();
    if place.is_null() {
        refuse!(OutOfMemory, "out of memory: could not allocate {} bytes", size_of::<T>());
    }
    // SAFETY: the global allocator gave this memory for one `T`, which is what a box owns.
    unsafe {
        place.write(value);
        Ok(Box::from_raw(place))
    }
}

/// `len` zeros, whose pages cost nothing until they are written; or `None` if the allocator refuses.
pub(crate) fn try_zeros<T: Zeroable>(len: u64) -> Option<Vec<T>> {
    bytemuck::allocation::try_zeroed_vec(len.try_into().ok()?).ok()
}

/// Integers that many threads can write at once, for as long as they are borrowed mutably.
pub(crate) trait AsAtomic<A> {
    fn as_atomic(&mut self) -> &[A];
}

macro_rules! as_atomic {
    ($($integer:ty => $atomic:ty),*) => {$(
        impl AsAtomic<$atomic> for [$integer] {
            fn as_atomic(&mut self) -> &[$atomic] {
                const { assert!(align_of::<$integer>() == align_of::<$atomic>()) };
                // SAFETY: an atomic has its integer's size and, as asserted, its alignment. The
                // mutable borrow keeps every plain access away while the result lives.
                unsafe { &*(std::ptr::from_mut(self) as *const [$atomic]) }
            }
        }
    )*};
}
as_atomic!(i32 => AtomicI32, i64 => AtomicI64);

/// Collects into a new vector.
pub(crate) fn try_collect<T>(values: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut vec = Vec::new();
    vec.try_extend(values)?;
    Ok(vec)
}

/// Asks the CPU to fetch the cache line at `address`, which need not be valid.
#[inline(always)]
pub(crate) fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults, and every x86-64 CPU has the instruction.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
