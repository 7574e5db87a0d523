//! Finds the live entries whose enlarged boxes overlap a window, by a depth-first walk.
//!
//! The buckets that it reaches wait in a short queue, so that their prefetches overlap.

use super::Octree;
use super::bits::ones;
use super::blocks::{Broadcast, entry_at, runs_of};
use super::frame::{Coarse, Local};
use super::node::{NONE, Node, ROOT};
use crate::engine::{Runs, Window};
use crate::error::Result;
use crate::geometry::Image;
use crate::host::memory::prefetch;

/// The buckets that wait to be scanned.
const QUEUE: usize = 16;

struct Walk<'a> {
    tree: &'a Octree,
    window: &'a Window,
    image: Image,
    runs: &'a mut Runs,
    queue: [Bucket; QUEUE],
    waiting: usize,
}

#[derive(Clone, Copy)]
struct Bucket {
    first: u32,
    /// In the frame of its node.
    window: Coarse,
    is_wide: bool,
}

impl Octree {
    #[inline]
    pub(super) fn propose(&self, window: &Window, image: Image, runs: &mut Runs) -> Result {
        let root = &self.nodes[ROOT];
        if !window.touches(&root.bounds) {
            return Ok(());
        }
        let queue = [Bucket { first: NONE, window: Coarse::EMPTY, is_wide: false }; QUEUE];
        let mut walk = Walk { tree: self, window, image, runs, queue, waiting: 0 };
        walk.visit(root)?;
        walk.scan_queue()
    }
}

impl<'a> Walk<'a> {
    fn visit(&mut self, mut node: &'a Node) -> Result {
        let nodes = &self.tree.nodes;
        loop {
            let window = node.frame.local(&self.window.bounds);
            let mut touched = node.touched(&window);
            if self.window.ball.is_some() {
                touched = self.near_the_ball(node, touched);
            }
            let mut inner = touched & u64::from(node.inner);
            if inner != touched {
                self.enqueue(node, touched ^ inner, &window)?;
            }
            // Loop into the last child without recursion: it is often the only one.
            while inner & inner.wrapping_sub(1) != 0 {
                let lane = inner.trailing_zeros() as usize;
                inner &= inner - 1;
                nodes.prefetch(node.links[inner.trailing_zeros() as usize]);
                self.visit(&nodes[node.links[lane]])?;
            }
            let Some(last) = ones(inner).next() else { return Ok(()) };
            node = &nodes[node.links[last]];
        }
    }

    #[inline(never)]
    fn near_the_ball(&self, node: &Node, lanes: u64) -> u64 {
        let is_near = |lane| self.window.touches(&node.frame.global(&node.lane_bounds(lane)));
        ones(lanes).map(|lane| u64::from(is_near(lane)) << lane).sum()
    }

    #[inline]
    fn enqueue(&mut self, node: &Node, lanes: u64, window: &Local) -> Result {
        let blocks = &self.tree.blocks;
        // A window as wide as a node comes from a group, for which whole blocks are quicker.
        let (window, is_wide) = (window.coarse(), window.high[0] - window.low[0] >= 1.0);
        for first in ones(lanes).map(|lane| node.links[lane]) {
            if self.waiting == QUEUE {
                self.scan_queue()?;
            }
            // A build puts the second block of a bucket just before the first.
            blocks.prefetch(first);
            blocks.prefetch(first.wrapping_sub(1));
            self.queue[self.waiting] = Bucket { first, window, is_wide };
            self.waiting += 1;
        }
        Ok(())
    }

    fn scan_queue(&mut self) -> Result {
        let (tree, blocks) = (self.tree, &self.tree.blocks);
        for bucket in &self.queue[..std::mem::take(&mut self.waiting)] {
            let window = Broadcast::from(bucket.window);
            for block in blocks.chain(bucket.first) {
                let mut touched = blocks[block].touched(&window);
                if touched == 0 {
                    continue;
                } else if bucket.is_wide {
                    touched = blocks[block].used();
                }
                prefetch(&blocks.slots[entry_at(block, 0) as usize]);
                for entries in runs_of(block, tree.live(block, touched)) {
                    self.runs.push(entries, self.image)?;
                }
            }
        }
        Ok(())
    }
}
