//! Guttman's insertion: descend to the node whose box grows least, add the child, split full nodes
//! from there upwards, and widen the boxes above.

use super::level::{Entry, Level};
use super::split::quadratic_split;
use super::{Cuboid, FAN, RTree};
use crate::error::Result;
use crate::host::memory::TryGrow;
use crate::store::StoredObjects;

impl RTree {
    /// Puts a child into the node of `level` that suits it best, and splits full nodes upwards.
    pub(super) fn insert(
        &mut self,
        mut level: usize,
        mut child: u32,
        stored: &StoredObjects,
    ) -> Result {
        let bounds = self.child_box(level, child, stored);
        let mut node = self.root;
        for above in self.levels[level + 1..self.height].iter().rev() {
            node = above.children_of(node)[above.node(node).best_lane(&bounds)];
        }
        while self.levels[level].node(node).len as usize == FAN {
            let sibling = self.split(level, node, child, stored)?;
            let Some(above) = self.entry_above(level, node) else {
                return self.add_root([node, sibling], stored);
            };
            self.set_box(level + 1, above, self.levels[level].node(node).bounds, stored);
            (level, node, child) = (level + 1, above.node, sibling);
        }
        let bounds = self.child_box(level, child, stored);
        let entry = self.levels[level].attach(node, child)?;
        self.set_box(level, entry, bounds, stored);
        if level == 0 && !self.frame.torus.contains(&self.enlarged[node as usize], &bounds) {
            self.enlarged[node as usize] = self.frame.enlarge(&self.levels[0].node(node).bounds);
        }
        Ok(())
    }

    /// Records the box of an entry, and grows the nodes above it until one holds it already.
    #[inline]
    pub(super) fn set_box(
        &mut self,
        level: usize,
        mut entry: Entry,
        mut bounds: Cuboid,
        stored: &StoredObjects,
    ) {
        let torus = self.frame.torus;
        for level in level..self.height {
            let node = self.levels[level].node_mut(entry.node);
            node.set_lane(entry.lane, &bounds);
            if node.len > 1 && torus.contains(&node.bounds, &bounds) {
                return;
            }
            node.bounds = torus.enclose(&[node.bounds, bounds]);
            if node.len == 1 || node.has_outgrown_its_steps(&torus) {
                self.fit(level, entry.node, stored);
            }
            bounds = self.levels[level].node(entry.node).bounds;
            entry = self.entry_above(level, entry.node).unwrap_or(entry);
        }
    }

    /// Shares a full node's children and one more with a new node, which it returns.
    fn split(
        &mut self,
        level: usize,
        node: u32,
        extra: u32,
        stored: &StoredObjects,
    ) -> Result<u32> {
        let sibling = self.levels[level].new_node()?;
        self.enlarged.try_resize(self.levels[0].nodes.len(), Cuboid::default())?;
        let mut children = [extra; FAN + 1];
        children[..FAN].copy_from_slice(&self.levels[level].take_children(node));
        let boxes = children.map(|child| self.child_box(level, child, stored));
        let halves = [node, sibling];
        for (child, half) in children.into_iter().zip(quadratic_split(&boxes, &self.frame.torus)) {
            self.levels[level].attach(halves[half], child)?;
        }
        halves.into_iter().for_each(|half| self.fit(level, half, stored));
        Ok(sibling)
    }

    fn add_root(&mut self, children: [u32; 2], stored: &StoredObjects) -> Result {
        let top = self.height;
        self.levels.try_resize_with(self.levels.len().max(top + 1), Level::default)?;
        self.root = self.levels[top].new_node()?;
        for child in children {
            self.levels[top].attach(self.root, child)?;
        }
        self.height += 1;
        self.fit(top, self.root, stored);
        Ok(())
    }
}
