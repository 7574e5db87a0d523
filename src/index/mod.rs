//! The handle: objects by id, their periodic cell, one engine, and threads.

mod active;
mod auto;
mod change;
mod inspect;

pub use inspect::{Info, Object};

use active::Active;

use crate::engine::Scene;
use crate::error::Result;
use crate::geometry::Cell;
use crate::host::memory::check_headroom;
use crate::host::{Pool, default_threads};
use crate::input::{Call, Objects, Options, Search, Simd};
use crate::list::List;
use crate::search::Searcher;
use crate::store::{Ids, Shapes};

/// Objects, their periodic cell, and an engine that searches them.
///
/// Many threads may search one index at once, each with its own [`List`]. A failed call changes
/// nothing. The engine's structure is built by the first search that needs it.
pub struct Index {
    contents: Contents,
    active: Active,
    /// The slots of the latest update or removal.
    slots: Vec<u32>,
}

/// All of an index but its engine.
struct Contents {
    options: Options,
    simd: Simd,
    pool: Pool,
    cell: Cell,
    shapes: Shapes,
    ids: Ids,
}

impl Contents {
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
            pool: Pool::new(threads),
            cell: Cell::OPEN,
            shapes: Shapes::default(),
            ids: Ids::default(),
        };
        Ok(Self { contents, active: Active::new(options)?, slots: Vec::new() })
    }

    /// Lists each object's neighbours, one row for each object by ascending id.
    ///
    /// The time grows with the objects and the entries; with [`Engine::Brute`](crate::Engine::Brute),
    /// with the square of the objects.
    pub fn family_search(&self, search: &Search, list: &mut List) -> Result<()> {
        self.search(Call::Family, list, |searcher, list| searcher.family_search(search, list))
    }

    /// Lists the objects within the horizon of each query, one row for each query in their order.
    ///
    /// ```
    /// # use nearkin::{Index, List, Objects, Options, Search};
    /// let mut index = Index::new(&Options::new().dimension(1))?;
    /// index.insert(&Objects::new(&[[0.0], [4.0]]).radii(&[0.5, 2.0]))?;
    /// let mut touched = List::new();
    /// index.query_range(&Objects::new(&[[2.5]]), &Search::new(0.0), &mut touched)?;
    /// assert_eq!(touched.row(0), [1]);
    /// # Ok::<(), nearkin::Error>(())
    /// ```
    pub fn query_range(&self, queries: &Objects, search: &Search, list: &mut List) -> Result<()> {
        self.search(Call::Range, list, |searcher, list| searcher.query_range(queries, search, list))
    }

    /// Lists the `k` objects whose centres are nearest to each query point, or all if there are
    /// fewer: each once, nearest first, ties by id.
    pub fn query_nearest(
        &self,
        queries: &Objects,
        k: usize,
        search: &Search,
        list: &mut List,
    ) -> Result<()> {
        self.search(Call::Nearest, list, |searcher, list| {
            searcher.query_nearest(queries, k, search, list)
        })
    }

    fn search(
        &self,
        call: Call,
        list: &mut List,
        run: impl FnOnce(&Searcher, &mut List) -> Result,
    ) -> Result {
        let Contents { options, simd, pool, ids, .. } = &self.contents;
        let built = self.active.built(&self.contents)?;
        let (engine, structure) = (built.engine, &*built.structure);
        let scene = self.contents.scene();
        run(&Searcher { options, simd: *simd, pool, scene, ids, engine, structure }, list)?;
        self.active.note_search(call, list.rows());
        Ok(())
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
