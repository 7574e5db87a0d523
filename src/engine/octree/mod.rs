//! The ML-octree of Deng, Wang, Han, Ranjan and Zomaya: a loose octree with an update memo.
//!
//! Entries lie in the *buckets* of [`Node`]s, and each has a *stamp*. The *memo* holds each
//! object's latest stamp. The entry with that stamp is *live*, and the object's other entries are
//! *obsolete*. A bucket's *loose cube* is its cube widened by the option `expansion`. The cost of a
//! move depends on how far the object goes:
//!
//! 1. Within its *enlarged box*, a bounding box a little larger than itself: nothing is written.
//! 2. Within its loose cube: its entry gets a new enlarged box, and the bounds above it widen.
//! 3. Further: it gets a new entry with a new stamp. The old one stays until it is cleaned.
//!
//! Cubes only decide where entries go. Searches use the bounds of the enlarged boxes alone, so a
//! loose cube adds no candidates until its objects move into it. All data lie in flat arrays of
//! plain numbers, linked by index.

mod bits;
mod blocks;
mod build;
mod candidates;
#[cfg(any(test, debug_assertions))]
mod check;
mod clean;
mod cube;
mod enlarged;
mod fit;
mod frame;
mod groups;
mod insert;
mod memo;
mod node;
mod sort;
#[cfg(test)]
mod tests;
mod update;

use blocks::Blocks;
use enlarged::EnlargedBoxes;
use frame::{Coarse, Frame};
use memo::Memo;
use node::{Node, Nodes, ROOT};
use sort::Sorter;

use super::{Change, Groups, Region, Runs, Statistics, Structure};
use crate::error::Result;
use crate::geometry::{Bounds, Vec3, lesser};
use crate::host::Pool;
use crate::host::memory::TryGrow;
use crate::store::StoredObjects;

/// A leaf with more entries is split, unless it is as small or as deep as a leaf may be.
const CAPACITY: usize = 96;

/// The most nodes on a path from the root. It bounds every recursion here.
const MAX_DEPTH: usize = 64;

#[derive(Default)]
pub(super) struct Octree {
    expansion: f64,
    nodes: Nodes,
    blocks: Blocks,
    memo: Memo,
    enlarged: EnlargedBoxes,
    /// The entries that await cleaning.
    obsolete: usize,
    /// The block that the cleaner has reached: the paper's token.
    token: u32,
    /// The number of objects at the last build.
    built_for: usize,
    /// Most objects were then in nodes no wider than this.
    usual_width: f64,
    /// Slots that are waiting for an entry.
    pending: Vec<u32>,
    /// One bit for each slot. This and the next two are only kept for their memory.
    marks: Vec<u64>,
    fitting: Fitting,
    sorter: Sorter,
}

/// The scratch of [`Octree::fit_all`]. What it reads at random is compact, to stay in cache.
#[derive(Default)]
struct Fitting {
    /// By slot.
    enlarged: Vec<Coarse>,
    /// The node and the bounds of each block.
    owners: Vec<u32>,
    bounds: Vec<Bounds>,
    /// The frame and the slack of each node.
    frames: Vec<(Frame, f64)>,
}

impl Octree {
    pub(super) fn new(expansion: f64) -> Self {
        Self { expansion, ..Self::default() }
    }

    /// How far an object in this node may move within its enlarged box: a fraction of the spacing.
    /// Outliers in a huge node get no more than the rest, or every search would meet them.
    fn slack(&self, node: &Node, dimension: usize) -> f64 {
        const SHARES: Vec3 = [1.0 / 256.0, 1.0 / 64.0, 1.0 / 32.0];
        lesser(node.cube.width, self.usual_width) * SHARES[dimension - 1]
    }
}

impl Structure for Octree {
    fn build(&mut self, stored: &StoredObjects, pool: &Pool) -> Result {
        self.lay_out(stored, pool)?;
        self.fit_all(stored, pool)?;
        #[cfg(debug_assertions)]
        self.check_if_small(stored);
        Ok(())
    }

    fn follow(&mut self, change: Change, stored: &StoredObjects, pool: &Pool) -> Result<bool> {
        // A build restarts the stamps, and adapts slack and memory to a new number of objects.
        let (fewer, more) = (stored.len().min(self.built_for), stored.len().max(self.built_for));
        if more > 3 * fewer + CAPACITY || !self.memo.has_stamps_for(stored.len()) {
            return Ok(false);
        }
        let followed = self.apply(change, stored, pool)?;
        if followed {
            self.enlarged.accept_sizes(stored);
            self.collect_garbage(stored)?;
            #[cfg(debug_assertions)]
            self.check_if_small(stored);
        }
        Ok(followed)
    }

    fn entries(&self) -> &[u32] {
        &self.blocks.slots
    }

    fn groups(&self, groups: &mut Groups) -> Result {
        self.group_node(&self.nodes[ROOT], groups)
    }

    fn candidates(&self, region: &Region, runs: &mut Runs) -> Result {
        region.for_each_image(|image, window| self.propose(window, image, runs))
    }

    fn statistics(&self) -> Statistics {
        let Self { pending, marks, fitting, sorter, .. } = self;
        let scratch = pending.bytes() + marks.bytes() + fitting.bytes() + sorter.bytes();
        let by_slot = self.memo.records.bytes() + self.enlarged.bytes();
        Statistics {
            bytes: self.nodes.all.bytes() + self.blocks.bytes() + by_slot + scratch,
            depth: self.nodes[ROOT].height.into(),
            obsolete: self.obsolete,
        }
    }
}
