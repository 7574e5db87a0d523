//! Checks the R-tree's invariants, in tests and in builds with debug assertions.

use super::level::{Entry, NONE};
use super::{FAN, MIN_FAN, RTree};
use crate::store::StoredObjects;

/// Each change pays for checking this many objects, so a tree of no more is checked every time.
const OBJECTS_PER_CHANGE: usize = 256;

impl RTree {
    /// Checks the tree as often as tests can afford, in builds with debug assertions.
    pub(super) fn debug_check(&mut self, stored: &StoredObjects) {
        if cfg!(debug_assertions) {
            self.unchecked += 1;
            if self.unchecked * OBJECTS_PER_CHANGE >= stored.len() {
                self.unchecked = 0;
                self.check(stored);
            }
        }
    }

    /// Panics unless the tree is sound and holds exactly the objects of `stored`.
    pub(super) fn check(&self, stored: &StoredObjects) {
        let top = &self.levels[self.height - 1];
        assert!(self.height == 1 || top.node(self.root).len >= 2, "the root has one child");
        // Each child's entry leads back to it, so that none is held twice.
        let mut below = stored.len();
        for level in 0..self.height {
            let (mut nodes, mut children, mut sparse) = (0, 0, 0);
            for node in 0..self.levels[level].nodes.len() as u32 {
                let len = self.check_node(level, node, stored);
                (nodes, children) = (nodes + usize::from(len > 0), children + len);
                sparse += usize::from((1..MIN_FAN).contains(&len));
            }
            assert_eq!(children, below, "level {level} does not hold all below it");
            assert!(sparse <= 1, "level {level} has sparse nodes besides the last one packed");
            below = nodes;
        }
        assert_eq!(below, stored.len().min(1), "the top level holds more than the root");
        assert!(self.escaped.is_empty(), "an object is between leaves");
    }

    /// Returns the number of its children.
    fn check_node(&self, level: usize, node: u32, stored: &StoredObjects) -> usize {
        let own = &self.levels[level];
        let (held, children) = (own.node(node), own.children_of(node));
        for (lane, &child) in children.iter().enumerate() {
            assert_eq!(own.entry_of(child), Entry { node, lane }, "level {level}");
            assert!(level == 0 || self.levels[level - 1].node(child).len > 0, "an empty child");
            let bounds = self.child_box(level, child, stored);
            assert!(self.frame.torus.contains(&held.bounds, &bounds), "{bounds:?} sticks out");
            assert!(held.lane_is(lane, &bounds), "lane {lane} of node {node} is stale");
        }
        let unused = &own.children[node as usize * FAN..][children.len()..FAN];
        assert!(unused.iter().all(|&child| child == NONE), "an unused lane holds a child");
        children.len()
    }
}
