//! The stream into which an index puts its work.

use std::ffi::c_void;

/// A CUDA stream. The default is the legacy default stream.
#[derive(Clone, Copy, Default)]
pub(crate) struct Stream(usize);

impl Stream {
    /// # Safety
    /// It is null, or a stream of the device's primary context for as long as it is used.
    pub(crate) unsafe fn from_raw(stream: *mut c_void) -> Self {
        Self(stream.expose_provenance())
    }

    #[cfg_attr(not(feature = "cuda"), allow(dead_code))]
    pub(super) fn raw(self) -> *mut c_void {
        std::ptr::with_exposed_provenance_mut(self.0)
    }
}
