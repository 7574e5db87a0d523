//! The handle: objects by id, their periodic cell, one engine, and threads.

mod active;
mod auto;
mod change;
mod device;
mod inspect;
mod recognition;
mod search;

pub use inspect::{Info, Object};

use active::Active;

use crate::engine::{Scene, cuda};
use crate::error::Result;
use crate::geometry::Cell;
use crate::host::memory::check_headroom;
use crate::host::{Pool, default_threads};
use crate::input::{Engine, Options, Simd};
use crate::search::Holdings;
use crate::store::{Ids, Shapes, Stamp};

/// Objects, their periodic cell, and an engine that searches them.
///
/// Many threads may search one index at once, each with its own [`List`](crate::List). A failed
/// call changes nothing. The engine's structure is built by the first search that needs it.
pub struct Index {
    contents: Contents,
    active: Active,
    /// The slots of the latest update or removal.
    slots: Vec<u32>,
    /// Whether it is a rank's local index, and holds copies of other ranks' objects.
    pub(crate) has_ghosts: bool,
}

/// All of an index but its engine.
struct Contents {
    options: Options,
    simd: Simd,
    pool: Pool,
    cell: Cell,
    shapes: Shapes,
    ids: Ids,
    stamp: Stamp,
    /// With [`Engine::CudaOctree`]. It may hold the only copy of `shapes`: see [`Self::fetched`].
    device: Option<cuda::Device>,
}

impl Contents {
    fn holdings(&self) -> Holdings<'_> {
        Holdings { options: &self.options, pool: &self.pool, scene: self.scene(), ids: &self.ids }
    }

    fn scene(&self) -> Scene<'_> {
        Scene {
            dimension: self.options.dimension,
            cell: &self.cell,
            shapes: &self.shapes,
            padding: None,
        }
    }
}

impl Index {
    /// An empty index in open space. It starts no threads until a call is large enough.
    pub fn new(options: &Options) -> Result<Self> {
        options.check()?;
        check_headroom()?;
        let threads = if options.threads == 0 { default_threads() } else { options.threads };
        let contents = Contents {
            options: options.clone(),
            simd: Simd::choose(options.simd)?,
            pool: Pool::new(threads).eager(options.eager_threads),
            cell: Cell::OPEN,
            shapes: Shapes::default(),
            ids: Ids::default(),
            stamp: Stamp::of_new_index(),
            device: (options.engine == Engine::CudaOctree)
                .then(|| cuda::Device::open(options))
                .transpose()?,
        };
        Ok(Self { contents, active: Active::new(options), slots: Vec::new(), has_ghosts: false })
    }

    pub(crate) fn holdings(&self) -> Holdings<'_> {
        self.contents.holdings()
    }

    pub(crate) fn simd(&self) -> Simd {
        self.contents.simd
    }

    pub(crate) fn stamp(&self) -> Stamp {
        self.contents.stamp
    }
}

impl std::fmt::Debug for Index {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut index = f.debug_struct("Index");
        index
            .field("len", &self.len())
            .field("options", &self.contents.options)
            .finish_non_exhaustive()
    }
}
