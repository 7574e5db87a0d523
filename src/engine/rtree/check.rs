//! The tree's invariants.

use super::level::{Entry, NONE};
use super::{FAN, MIN_FAN, RTree};
use crate::engine::Scene;

/// A tree of up to this many objects is checked after every change, in builds for testing.
const ALWAYS: usize = 256;

impl RTree {
    /// Checks larger trees at longer intervals, so that the cost for each change stays the same.
    pub(super) fn debug_check(&self, scene: &Scene) {
        let interval = scene.len() / ALWAYS + 1;
        let is_due = interval == 1 || (interval < 64 && self.changes % interval == 1);
        if cfg!(debug_assertions) && is_due {
            self.check(scene);
        }
    }

    /// Panics unless the tree is sound and holds exactly the objects of `scene`.
    pub(super) fn check(&self, scene: &Scene) {
        let top = &self.levels[self.height - 1];
        assert!(self.height == 1 || top.node(self.root).len >= 2, "the root has one child");
        // Each child's entry leads back to it, so that none is held twice.
        let mut below = scene.len();
        for level in 0..self.height {
            let nodes = 0..self.levels[level].nodes.len() as u32;
            let lens = nodes.map(|node| self.check_node(level, node, scene)).filter(|&len| len > 0);
            let (mut nodes, mut children, mut sparse) = (0, 0, 0);
            for len in lens {
                (nodes, children) = (nodes + 1, children + len);
                sparse += usize::from(len < MIN_FAN);
            }
            assert_eq!(children, below, "level {level} does not hold all below it");
            assert!(sparse <= 1, "level {level} has sparse nodes besides the last one packed");
            below = nodes;
        }
        assert_eq!(below, scene.len().min(1), "the top level holds more than the root");
        assert!(self.strays.is_empty(), "an object is between leaves");
    }

    /// Returns the number of its children.
    fn check_node(&self, level: usize, node: u32, scene: &Scene) -> usize {
        let own = &self.levels[level];
        let (held, children) = (own.node(node), own.children_of(node));
        for (lane, &child) in children.iter().enumerate() {
            assert_eq!(own.entry_of(child), Entry { node, lane }, "level {level}");
            assert!(level == 0 || self.levels[level - 1].node(child).len > 0, "an empty child");
            let bounds = self.child_box(level, child, scene);
            assert!(self.chart.torus.contains(&held.bounds, &bounds), "{bounds:?} sticks out");
            assert!(held.lane_is(lane, &bounds), "lane {lane} of node {node} is stale");
        }
        let unused = &own.children[node as usize * FAN..][children.len()..FAN];
        assert!(unused.iter().all(|&child| child == NONE), "an unused lane holds a child");
        children.len()
    }
}
