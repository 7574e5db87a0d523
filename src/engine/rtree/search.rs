//! Finds the candidates in one window, by a depth-first walk through the nodes that it overlaps.

use super::node::{Mask, Node, lanes};
use super::{Cuboid, RTree};
use crate::engine::{Runs, Window};
use crate::error::Result;
use crate::geometry::Image;

/// Leaves are queued until this many are known, so that their prefetches overlap.
const WAITING: usize = 16;

/// A window this many times as wide as a leaf takes all of it or none. It comes from a group of
/// rows, or from a row with so many candidates that few lie near its faces.
const WIDE: f64 = 3.0;

struct Walk<'a> {
    tree: &'a RTree,
    window: Cuboid,
    /// A centre and a squared radius.
    ball: Option<(Cuboid, f64)>,
    image: Image,
    runs: &'a mut Runs,
    leaves: [u32; WAITING],
    waiting: usize,
}

impl RTree {
    #[inline]
    pub(super) fn search(&self, window: &Window, image: Image, runs: &mut Runs) -> Result {
        let mut walk = Walk {
            tree: self,
            window: self.frame.window(&window.bounds),
            ball: window.ball.map(|(centre, square)| (self.frame.point(centre), square)),
            image,
            runs,
            leaves: [0; WAITING],
            waiting: 0,
        };
        match self.height {
            1 => walk.queue(self.root)?,
            _ => walk.descend(self.height - 1, self.root)?,
        }
        walk.read_leaves()
    }
}

impl Walk<'_> {
    #[inline(always)]
    fn touching(&self, node: &Node) -> Mask {
        let (frame, steps) = (&self.tree.frame, node.steps(&self.window));
        // If a sibling is far away, the parent's steps may have been too long to rule it out.
        let is_apart = |m: usize| {
            !frame.torus.wraps(m)
                && frame.torus.gap(m, &node.bounds, &self.window) > node.bounds.radius[m]
        };
        let is_outside =
            |(centre, square): &(Cuboid, f64)| frame.least_square(centre, &node.bounds) > *square;
        if (steps.is_unbounded() && (0..3).any(is_apart))
            || self.ball.as_ref().is_some_and(is_outside)
        {
            return 0;
        }
        node.touching(&steps)
    }

    /// Visits a node above the leaves. It recurses once for each level.
    fn descend(&mut self, level: usize, node: u32) -> Result {
        let (own, below) = (&self.tree.levels[level], &self.tree.levels[level - 1]);
        let (mask, children) = (self.touching(own.node(node)), own.children_of(node));
        if level == 1 {
            return lanes(mask).try_for_each(|lane| self.queue(children[lane]));
        }
        lanes(mask).for_each(|lane| below.prefetch(children[lane]));
        lanes(mask).try_for_each(|lane| self.descend(level - 1, children[lane]))
    }

    #[inline(always)]
    fn queue(&mut self, leaf: u32) -> Result {
        if self.waiting == WAITING {
            self.read_leaves()?;
        }
        self.tree.levels[0].prefetch(leaf);
        self.leaves[self.waiting] = leaf;
        self.waiting += 1;
        Ok(())
    }

    fn read_leaves(&mut self) -> Result {
        let leaves = &self.tree.levels[0];
        for k in 0..std::mem::take(&mut self.waiting) {
            let (leaf, entries) = (leaves.node(self.leaves[k]), leaves.range(self.leaves[k]));
            let mask = self.touching(leaf);
            let is_wide = |m: usize| self.window.radius[m] >= WIDE * leaf.bounds.radius[m];
            if is_wide(0) & is_wide(1) & is_wide(2) && mask != 0 {
                self.runs.push(entries, self.image)?;
                continue;
            }
            let (firsts, lasts) = (mask & !(mask << 1), mask & !(mask >> 1));
            for (first, last) in lanes(firsts).zip(lanes(lasts)) {
                let run = entries.start + first as u32..entries.start + last as u32 + 1;
                self.runs.push(run, self.image)?;
            }
        }
        Ok(())
    }
}
