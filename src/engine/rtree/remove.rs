//! Guttman's removal: take the entry out, dissolve the nodes that are left too small and insert
//! their children again, shrink the boxes above, and drop a root that has one child.

use super::level::{Entry, NONE};
use super::{MIN_FAN, RTree};
use crate::error::Result;
use crate::store::StoredObjects;

impl RTree {
    /// Takes an object out of the tree. The one that was in the slot `moved` now has its slot,
    /// unless the two are the same.
    pub(super) fn remove(&mut self, slot: u32, moved: u32, stored: &StoredObjects) -> Result {
        let leaves = &mut self.levels[0];
        let Entry { node: leaf, lane } = leaves.entry_of(slot);
        let was_at_a_face = leaves.node(leaf).is_at_a_face(lane);
        leaves.detach(slot);
        if moved != slot {
            leaves.rename(moved, slot);
        }
        if !was_at_a_face && leaves.node(leaf).len as usize >= MIN_FAN {
            return Ok(());
        }
        self.shrink(0, leaf, stored)?;
        while self.height > 1 && self.levels[self.height - 1].node(self.root).len == 1 {
            self.height -= 1;
            self.root = self.levels[self.height].release(self.root)?[0];
        }
        Ok(())
    }

    /// Fits a node that has lost a child, or dissolves it and inserts its children elsewhere.
    /// It recurses at most once for each level.
    fn shrink(&mut self, level: usize, node: u32, stored: &StoredObjects) -> Result {
        if self.levels[level].node(node).len as usize >= MIN_FAN || level + 1 == self.height {
            self.tighten(level, node, stored);
            return Ok(());
        }
        let parent = self.levels[level + 1].detach(node);
        let orphans = self.levels[level].release(node)?;
        self.shrink(level + 1, parent, stored)?;
        let mut orphans = orphans.into_iter().take_while(|&orphan| orphan != NONE);
        orphans.try_for_each(|orphan| self.insert(level, orphan, stored))
    }

    /// Fits a node, and those above it until one stays as it was.
    fn tighten(&mut self, level: usize, mut node: u32, stored: &StoredObjects) {
        for level in level..self.height {
            let before = self.levels[level].node(node).bounds;
            self.fit(level, node, stored);
            match self.entry_above(level, node) {
                Some(above) if self.levels[level].node(node).bounds != before => node = above.node,
                _ => return,
            }
        }
    }
}
