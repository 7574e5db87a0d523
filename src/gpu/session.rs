//! One call's use of a GPU: its context is current, and all work goes into one stream.

use std::sync::Arc;

use super::Stream;
use super::driver::{Gpu, Restore};
use super::kernels::Kernel;
use super::layout::{BLOCK, WARP};
use crate::error::Result;

/// The blocks that a multiprocessor holds at once, if a thread takes 128 of its 65,536 registers.
/// Where fewer fit, the rest find the queue empty.
const RESIDENT_BLOCKS: u32 = 4;

/// When it ends, the stream is idle and the caller's context is current again.
pub(super) struct Session<'a> {
    pub gpu: &'a Arc<Gpu>,
    pub stream: Stream,
    _restore: Restore,
}

impl<'a> Session<'a> {
    pub(super) fn new(gpu: &'a Arc<Gpu>, stream: Stream) -> Result<Self> {
        Ok(Self { gpu, stream, _restore: gpu.enter()? })
    }

    pub(super) fn wait(&self) -> Result {
        self.gpu.wait(self.stream)
    }

    /// A thread for each item.
    pub(super) fn launch<A>(&self, kernel: Kernel<A>, items: usize, argument: &A) -> Result {
        self.launch_blocks(kernel, items.div_ceil(BLOCK as usize), argument)
    }

    /// Threads that stride over the items.
    pub(super) fn launch_strided<A>(
        &self,
        kernel: Kernel<A>,
        items: usize,
        argument: &A,
    ) -> Result {
        self.launch_blocks(kernel, self.resident_blocks(items), argument)
    }

    /// Warps that stride over the items, or take them from a queue.
    pub(super) fn launch_warps<A>(&self, kernel: Kernel<A>, items: usize, argument: &A) -> Result {
        self.launch_strided(kernel, items.saturating_mul(WARP as usize), argument)
    }

    /// The blocks for so many threads, or as many as the device holds at once.
    pub(super) fn resident_blocks(&self, threads: usize) -> usize {
        threads
            .div_ceil(BLOCK as usize)
            .min((RESIDENT_BLOCKS * self.gpu.multiprocessors()) as usize)
    }

    /// A grid may have 2³¹ - 1 blocks, which items with 32-bit numbers never need, but not none.
    pub(super) fn launch_blocks<A>(
        &self,
        kernel: Kernel<A>,
        blocks: usize,
        argument: &A,
    ) -> Result {
        const { assert!(size_of::<A>() <= 4096, "the limit on a kernel's arguments") };
        if blocks == 0 {
            return Ok(());
        }
        let argument = std::ptr::from_ref(argument).cast();
        // SAFETY: `A` is the kernel's argument type.
        unsafe { self.gpu.launch(kernel.0, blocks as u32, argument, self.stream) }
    }
}

impl Drop for Session<'_> {
    fn drop(&mut self) {
        // A call that succeeds has waited, and reported what that gave.
        let _ = self.wait();
    }
}
