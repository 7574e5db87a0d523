//! Addresses in the memory of the device.

use std::marker::PhantomData;

/// An address on the device; null by default.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct Global<T>(pub u64, PhantomData<T>);

impl<T> Default for Global<T> {
    fn default() -> Self {
        Self::at(0)
    }
}

impl<T> Global<T> {
    pub(super) fn at(address: u64) -> Self {
        Self(address, PhantomData)
    }

    pub(super) fn cast<U>(self) -> Global<U> {
        Global::at(self.0)
    }

    /// Itself if it is wanted, else null.
    pub(super) fn only_if(self, is_wanted: bool) -> Self {
        if is_wanted { self } else { Self::default() }
    }
}
