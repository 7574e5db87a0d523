//! Arrays in the device's memory.

use std::sync::Arc;

use super::address::Global;
use super::driver::Gpu;
use super::layout::{Bounds, Extremes, Progress, UpdateCounts};
use super::session::Session;
use crate::error::{ErrorKind, Result};

/// # Safety
/// Any bytes must be a valid value of it.
pub(super) unsafe trait Plain: Copy + Default {}

macro_rules! plain {
    ($($name:ty),*) => {$(
        // SAFETY: it holds only numbers.
        unsafe impl Plain for $name {}
    )*};
}
plain!(i32, f64, [f64; 3], Bounds, UpdateCounts, Extremes, Progress);

/// Memory that is kept from call to call. Its owner knows how much of it is in use.
pub(super) struct Array<T> {
    start: Global<T>,
    capacity: usize,
    /// A list keeps its arrays when its index has gone.
    owner: Option<Arc<Gpu>>,
}

impl<T> Default for Array<T> {
    fn default() -> Self {
        Self { start: Global::default(), capacity: 0, owner: None }
    }
}

impl<T: Copy> Array<T> {
    pub(super) fn start(&self) -> Global<T> {
        self.start
    }

    pub(super) fn bytes(&self) -> usize {
        self.capacity * size_of::<T>()
    }

    fn has_room(&self, on: &Session, len: usize) -> bool {
        len <= self.capacity && self.owner.as_ref().is_some_and(|gpu| Arc::ptr_eq(gpu, on.gpu))
    }

    /// Room for `ample` values if the device has it, else for `len`.
    fn new(on: &Session, len: usize, ample: usize) -> Result<Self> {
        let allocate = |capacity: usize| {
            let start = Global::at(on.gpu.allocate(capacity.saturating_mul(size_of::<T>()))?);
            Ok(Self { start, capacity, owner: Some(on.gpu.clone()) })
        };
        // The driver refuses an allocation of nothing.
        allocate(ample.max(1)).or_else(|error: crate::Error| match error.kind() {
            ErrorKind::OutOfMemory if len < ample => allocate(len.max(1)),
            _ => Err(error),
        })
    }

    /// Makes room for `len` values, and may lose those that it has.
    pub(super) fn reserve(&mut self, on: &Session, len: usize) -> Result<Global<T>> {
        if !self.has_room(on, len) {
            // The old array goes first, so that both never take memory at once.
            on.wait()?;
            *self = Self::default();
            *self = Self::new(on, len, len.saturating_add(len / 16 + 64))?;
        }
        Ok(self.start)
    }

    /// Makes room for `len` values and keeps the first `kept`, or changes nothing.
    pub(super) fn grow(&mut self, on: &Session, len: usize, kept: usize) -> Result {
        if !self.has_room(on, len) {
            let larger = Self::new(on, len, len.max(self.capacity / 2 * 3).max(64))?;
            if kept > 0 {
                assert!(kept <= self.capacity.min(len));
                on.gpu.copy(larger.start.0, self.start.0, kept * size_of::<T>(), on.stream)?;
            }
            on.wait()?;
            *self = larger;
        }
        Ok(())
    }

    /// Sets every byte of some values.
    pub(super) fn fill(&self, on: &Session, places: std::ops::Range<usize>, byte: u8) -> Result {
        if places.is_empty() {
            return Ok(());
        }
        assert!(self.has_room(on, places.end));
        let start = self.start.0 + (places.start * size_of::<T>()) as u64;
        on.gpu.fill(start, byte, places.len() * size_of::<T>(), on.stream)
    }

    /// Makes it `len` zeros.
    pub(super) fn zeros(&mut self, on: &Session, len: usize) -> Result<Global<T>> {
        self.reserve(on, len)?;
        self.fill(on, 0..len, 0).map(|()| self.start)
    }

    /// Makes it begin with `values`. Returns null if there are none.
    pub(super) fn upload(&mut self, on: &Session, values: &[T]) -> Result<Global<T>> {
        if values.is_empty() {
            return Ok(Global::default());
        }
        self.reserve(on, values.len())?;
        on.gpu.upload(self.start.0, values, on.stream).map(|()| self.start)
    }
}

impl<T: Plain> Array<T> {
    /// Copies out its first values, once all work before has ended.
    pub(super) fn download(&self, on: &Session, to: &mut [T]) -> Result {
        if to.is_empty() {
            return Ok(());
        }
        assert!(self.has_room(on, to.len()));
        // SAFETY: `T` is `Plain`.
        unsafe { on.gpu.download(to, self.start.0, on.stream) }
    }

    pub(super) fn first(&self, on: &Session) -> Result<T> {
        let mut value = [T::default()];
        self.download(on, &mut value).map(|()| value[0])
    }
}

impl<T> Drop for Array<T> {
    fn drop(&mut self) {
        if let Some(gpu) = &self.owner
            && let Ok(_restore) = gpu.enter()
        {
            // SAFETY: it is this array's alone. Sessions wait before they end or replace an array.
            unsafe { gpu.free(self.start.0) };
        }
    }
}
