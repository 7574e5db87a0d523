//! The two handles, [`Index`] and [`List`], and the calls on them.
//!
//! `search` turns a call's arguments into a plan, and `backend` chooses the back end that runs it.
//! `change` alters the objects, and tells the back ends.

#![forbid(unsafe_code)]

mod auto;
mod backend;
mod cached;
mod change;
mod contents;
mod engines;
mod inspect;
mod list;
mod search;

pub use inspect::{Info, Object};
pub use list::List;
pub(crate) use list::Origin;

use backend::Backends;
use contents::Contents;

use crate::error::Result;
use crate::geometry::Cell;
use crate::host::{Pool, check_headroom, default_threads};
use crate::input::Options;
use crate::search::IndexView;
use crate::simd::Simd;
use crate::store::{Ids, Shapes, Stamp};

/// Objects, their periodic cell, and an engine that searches them.
///
/// Many threads may search one index at once, each with its own [`List`](crate::List). A failed
/// call changes nothing. The engine's structure is built by the first search that needs it.
pub struct Index {
    contents: Contents,
    backends: Backends,
    /// The slots of the latest update or removal.
    slots: Vec<u32>,
    /// Whether it is a rank's local index, and holds copies of other ranks' objects.
    pub(crate) has_ghosts: bool,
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
        };
        Ok(Self {
            contents,
            backends: Backends::new(options)?,
            slots: Vec::new(),
            has_ghosts: false,
        })
    }

    pub(crate) fn view(&self) -> IndexView<'_> {
        self.contents.view()
    }

    /// As [`Self::view`], for code that reads positions or sizes.
    pub(crate) fn fetched(&self) -> Result<IndexView<'_>> {
        self.backends.fetched(&self.contents)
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
