//! Replaces `driver` in a build without the feature `cuda`. No `Gpu` can be made, so the rest of
//! the engine is checked by the compiler and then dropped as dead code.

use super::Stream;
use crate::error::{Result, refuse};

pub(super) enum Restore {}

pub(super) enum Gpu {}

macro_rules! never_called {
    ($($($unsafe:ident)? ; $name:ident($($argument:ty),*) -> $result:ty,)*) => {$(
        pub(super) $($unsafe)? fn $name(&self, $(_: $argument),*) -> $result {
            match *self {}
        }
    )*};
}

impl Gpu {
    pub(super) fn open(_: usize) -> Result<Self> {
        refuse!(
            Unavailable,
            "options: engine is NEARKIN_ENGINE_CUDA_OCTREE, but this build is without CUDA; build \
             with -DNEARKIN_CUDA=ON, or cargo's feature `cuda`"
        )
    }

    never_called! {
        ; multiprocessors() -> u32,
        ; memory() -> u64,
        ; enter() -> Result<Restore>,
        ; allocate(usize) -> Result<u64>,
        unsafe; free(u64) -> (),
        ; can_read(u64) -> Result<bool>,
        ; wait(Stream) -> Result,
        ; upload(u64, &[impl Copy], Stream) -> Result,
        unsafe; download(&mut [impl Copy], u64, Stream) -> Result,
        ; copy(u64, u64, usize, Stream) -> Result,
        ; fill(u64, u8, usize, Stream) -> Result,
        unsafe; launch(usize, u32, *const u8, Stream) -> Result,
    }
}
