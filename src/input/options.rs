//! The settings of an index.

use crate::error::{Result, refuse};
use crate::simd::Simd;

/// The structure that proposes candidates. Every engine answers every call; only the cost differs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Chooses from the data and the use, and may change its mind.
    #[default]
    Auto,
    /// Proposes every object for every row.
    Brute,
    /// A region partition, rebuilt after each change.
    Grid,
    /// A balanced k-d tree, rebuilt after each change.
    KdTree,
    /// A periodic R-tree, changed in place.
    RTree,
    /// A loose octree with an update memo, changed in place.
    Octree,
    /// The octree on an NVIDIA GPU. It needs the feature `cuda`, and `Auto` never picks it.
    CudaOctree,
}

/// The settings of an [`Index`](crate::Index). Each has a default.
#[derive(Clone, Debug)]
pub struct Options {
    pub(crate) dimension: usize,
    pub(crate) engine: Engine,
    pub(crate) threads: usize,
    pub(crate) first_id: i32,
    pub(crate) memory_limit: u64,
    pub(crate) expansion: f64,
    pub(crate) simd: Option<Simd>,
    pub(crate) device: usize,
    pub(crate) eager_threads: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            dimension: 3,
            engine: Engine::Auto,
            threads: 0,
            first_id: 0,
            memory_limit: 0,
            expansion: 0.999,
            simd: None,
            device: 0,
            eager_threads: false,
        }
    }
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// 1, 2 or 3, the default.
    #[must_use]
    pub fn dimension(self, dimension: usize) -> Self {
        Self { dimension, ..self }
    }

    /// The default is [`Engine::Auto`].
    #[must_use]
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// The most threads that work on a call, the caller's included. The default, 0, means
    /// `OMP_NUM_THREADS` or else the CPUs that this process may use.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Where automatic ids begin. The default is 0.
    #[must_use]
    pub fn first_id(self, first_id: i32) -> Self {
        Self { first_id, ..self }
    }

    /// The most bytes for one result. The default, 0, means what the machine or its cgroup can give.
    #[must_use]
    pub fn memory_limit(self, bytes: u64) -> Self {
        Self { memory_limit: bytes, ..self }
    }

    /// How much wider than its cell an octree's loose cell is, as a share of the cell's width:
    /// above 0 and at most 4. The default is 0.999.
    #[must_use]
    pub fn expansion(self, expansion: f64) -> Self {
        Self { expansion, ..self }
    }

    /// The default is what `NEARKIN_SIMD` names, or else the widest that the CPU has.
    #[must_use]
    pub fn simd(self, simd: Simd) -> Self {
        Self { simd: Some(simd), ..self }
    }

    /// Which GPU [`Engine::CudaOctree`] uses, as CUDA numbers them. The default is 0.
    #[must_use]
    pub fn device(self, device: usize) -> Self {
        Self { device, ..self }
    }

    /// For the library's own tests: even the smallest call uses all the threads.
    #[doc(hidden)]
    #[must_use]
    pub fn eager_threads(self) -> Self {
        Self { eager_threads: true, ..self }
    }

    pub(crate) fn check(&self) -> Result {
        let Self { dimension, first_id, expansion, device, .. } = *self;
        if !(1..=3).contains(&dimension) {
            refuse!(InvalidArgument, "options: dimension is {dimension}; it must be 1, 2 or 3");
        } else if first_id < 0 {
            refuse!(InvalidArgument, "options: first_id is {first_id}; it must not be negative");
        } else if device != 0 && self.engine != Engine::CudaOctree {
            refuse!(
                InvalidArgument,
                "options: device is {device}, which is only for NEARKIN_ENGINE_CUDA_OCTREE"
            );
        } else if !(expansion > 0.0 && expansion <= 4.0) {
            refuse!(
                InvalidArgument,
                "options: expansion is {expansion:?}; it must be above 0 and at most 4"
            );
        }
        Ok(())
    }
}
