//! The engines: spatial structures that propose candidates for a search. An engine never decides a
//! pair and never writes a result.
//!
//! Each implements [`Structure`]. It keeps an array of *entries*, each the slot of an object, in an
//! order in which nearby objects form *runs*. A search asks it for [`Groups`] of nearby rows, and
//! then for the runs that each group can reach. `docs/architecture.md` says how to add one.

#![forbid(unsafe_code)]

mod brute;
mod divide;
mod grid;
mod groups;
mod kdtree;
mod octree;
mod region;
mod rtree;
mod survey;

pub(crate) use grid::Grid;
pub(crate) use groups::Groups;
pub(crate) use region::{Region, Run, Runs, Window};
pub(crate) use survey::Survey;

use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};

use crate::error::Result;
use crate::host::Pool;
use crate::host::memory::try_box;
use crate::input::{Engine, Options};
use crate::store::StoredObjects;

/// What happened to the objects. The engine is given the objects as they are after it.
#[derive(Clone)]
pub(crate) enum Change<'a> {
    /// These slots are new.
    Inserted(Range<u32>),
    /// The objects in these distinct slots, or in all, may have moved or changed size.
    Updated(Option<&'a [u32]>),
    /// The object in this slot is gone. The one from slot `stored.len()` has taken its place,
    /// unless the two are the same.
    Removed(u32),
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Statistics {
    pub bytes: usize,
    /// Levels of nodes, the root's included.
    pub depth: usize,
    /// Entries that await cleaning.
    pub obsolete: usize,
}

/// An engine's contents must depend only on the calls it was given, never on threads or timing,
/// because the order of its entries is the order of unsorted members.
pub(crate) trait Structure: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Starts afresh from the objects. After an error, only this is called.
    fn build(&mut self, stored: &StoredObjects, pool: &Pool) -> Result;

    /// Follows a change in place. After `Ok(false)` or an error, only `build` is called.
    fn follow(&mut self, _change: Change, _stored: &StoredObjects, _pool: &Pool) -> Result<bool> {
        Ok(false)
    }

    /// The slot of each entry. An entry that is in no group and no run may hold any number.
    fn entries(&self) -> &[u32];

    /// Puts each object's entry into exactly one group. A group's objects should fill a compact
    /// box, and number about [`Groups::IDEAL`]: the kernel does the finer work.
    fn groups(&self, groups: &mut Groups) -> Result;

    /// Proposes every object whose bounding box ([`StoredObjects::bounds`]) touches the window in
    /// one of the region's images. It may propose more, but no image of an object twice, and no
    /// other images. Any two that it proposes must come in the same order for every region.
    fn candidates(&self, region: &Region, runs: &mut Runs) -> Result;

    fn statistics(&self) -> Statistics;
}

/// An empty structure.
pub(crate) fn create(engine: Engine, options: &Options) -> Result<Box<dyn Structure>> {
    Ok(match engine {
        Engine::Brute => try_box(brute::Brute::default())?,
        Engine::Grid => try_box(Grid::default())?,
        Engine::RTree => try_box(rtree::RTree::default())?,
        Engine::Octree => try_box(octree::Octree::new(options.expansion))?,
        Engine::KdTree => try_box(kdtree::KdTree::default())?,
        _ => unreachable!("{engine:?} has no structure of its own"),
    })
}
