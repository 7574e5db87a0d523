//! The periodic R-tree of Niina: Guttman's R-tree on a torus, so that a node may lie across a
//! periodic boundary.
//!
//! Every bounding box is a [`Cuboid`] in the fractional coordinates of the reduced cell, where any
//! cell is a cube. An object has one entry, however wide it is. A [`node::Node`] has a *lane* for
//! each child. It holds its own box in `f64`, and its children's in 16 bits for searches to read.
//!
//! The tree starts *packed* (bulk-loaded). Each leaf then gets an *enlarged box*, in which its
//! objects move freely. One that *escapes* from it is removed and inserted again. After enough such
//! changes to pay for it, the tree is packed again, so searches do not slow down over time.

mod check;
mod frame;
mod groups;
mod insert;
mod level;
mod node;
mod order;
mod pack;
mod remove;
mod search;
mod split;
#[cfg(test)]
mod tests;
mod torus;
mod update;

use frame::Frame;
use level::Level;
use node::FAN;
use torus::Cuboid;

use super::{Change, Groups, Region, Runs, Statistics, Structure};
use crate::error::Result;
use crate::host::Pool;
use crate::host::memory::TryGrow;
use crate::store::StoredObjects;

/// A split leaves no node with fewer children, and a removal dissolves one that has fewer.
const MIN_FAN: usize = FAN / 3;

#[derive(Default)]
pub(super) struct RTree {
    frame: Frame,
    /// The leaves first. Those from `height` on are kept only for their memory.
    levels: Vec<Level>,
    height: usize,
    /// In the top level.
    root: u32,
    /// The enlarged box of each leaf.
    enlarged: Vec<Cuboid>,
    /// Objects inserted, removed or moved between leaves since the tree was packed.
    changes: usize,
    /// The slots of objects that have left their enlarged boxes, during an update.
    escaped: Vec<u32>,
    /// Memory that is kept between builds.
    order: Vec<order::Item>,
    /// Builds and changes since the invariants were checked.
    unchecked: usize,
}

impl Structure for RTree {
    fn build(&mut self, stored: &StoredObjects, pool: &Pool) -> Result {
        self.pack(stored, pool)?;
        self.debug_check(stored);
        Ok(())
    }

    fn follow(&mut self, change: Change, stored: &StoredObjects, pool: &Pool) -> Result<bool> {
        let followed = match change {
            Change::Inserted(mut slots) if self.accepts_changes(slots.len(), stored) => {
                slots.try_for_each(|slot| self.insert(0, slot, stored)).map(|()| true)?
            }
            Change::Removed(slot) if self.accepts_changes(1, stored) => {
                self.remove(slot, stored.len() as u32, stored).map(|()| true)?
            }
            Change::Inserted(_) | Change::Removed(_) => false,
            Change::Updated(Some(slots)) if slots.len() <= stored.len() / 4 + FAN => {
                self.update(slots, stored)?
            }
            Change::Updated(_) => self.update_all(stored, pool)?,
        };
        if followed {
            self.debug_check(stored);
        }
        Ok(followed)
    }

    fn entries(&self) -> &[u32] {
        self.levels.first().map_or(&[], |leaves| &leaves.children)
    }

    fn groups(&self, groups: &mut Groups) -> Result {
        self.group_by_parent(groups)
    }

    fn candidates(&self, region: &Region, runs: &mut Runs) -> Result {
        region.for_each_image(|image, window| self.search(window, image, runs))
    }

    fn statistics(&self) -> Statistics {
        let levels = self.levels.iter().map(Level::bytes).sum::<usize>();
        let bytes = levels + self.enlarged.bytes() + self.escaped.bytes() + self.order.bytes();
        Statistics { bytes, depth: self.height, obsolete: 0 }
    }
}

impl RTree {
    /// Counts a batch of changes, and says whether to make them rather than pack a new tree.
    fn accepts_changes(&mut self, batch: usize, stored: &StoredObjects) -> bool {
        /// One change costs about as much as packing this many objects.
        const COST: usize = 32;
        self.changes += batch;
        batch <= stored.len() / COST + FAN && self.changes <= stored.len() / 2 + FAN * FAN
    }

    /// The box of an object, at level 0, or of a node in the level below.
    #[inline(always)]
    fn child_box(&self, level: usize, child: u32, stored: &StoredObjects) -> Cuboid {
        match level.checked_sub(1) {
            None => self.frame.object(stored, child),
            Some(below) => self.levels[below].node(child).bounds,
        }
    }

    /// The entry of a node in the level above, unless it is the root.
    #[inline]
    fn entry_above(&self, level: usize, node: u32) -> Option<level::Entry> {
        (level + 1 < self.height).then(|| self.levels[level + 1].entry_of(node))
    }
}
