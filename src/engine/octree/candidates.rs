//! The entries that a window touches.

use super::Octree;
use super::blocks::entry_at;
use super::frame::{Coarse, Local};
use super::node::{Node, ROOT, ones};
use crate::engine::{Runs, Window};
use crate::error::Result;
use crate::geometry::Image;
use crate::host::memory::prefetch;

struct Walk<'a> {
    tree: &'a Octree,
    window: &'a Window,
    image: Image,
    runs: &'a mut Runs,
}

impl Octree {
    #[inline]
    pub(super) fn propose(&self, window: &Window, image: Image, runs: &mut Runs) -> Result {
        let root = &self.nodes[ROOT];
        if !window.touches(&root.bounds) {
            return Ok(());
        }
        Walk { tree: self, window, image, runs }.visit(root)
    }
}

impl Walk<'_> {
    fn visit(&mut self, node: &Node) -> Result {
        let Octree { nodes, blocks, .. } = self.tree;
        let window = node.frame.local(&self.window.bounds);
        let mut touched = node.touched(&window);
        if self.window.ball.is_some() {
            let is_near = |lane| self.window.touches(&node.frame.global(&node.lane_bounds(lane)));
            touched = ones(touched).map(|lane| u64::from(is_near(lane)) << lane).sum();
        }
        let (inner, buckets) = (touched & u64::from(node.inner), touched & !u64::from(node.inner));
        if buckets != 0 {
            for lane in ones(buckets) {
                blocks[node.links[lane]].prefetch();
                prefetch(&blocks.slots[entry_at(node.links[lane], 0) as usize]);
            }
            let (coarse, is_wide) = (window.coarse(), is_wide(&window));
            ones(buckets).try_for_each(|lane| self.scan(node.links[lane], &coarse, is_wide))?;
        }
        ones(inner).try_for_each(|lane| self.visit(&nodes[node.links[lane]]))
    }

    #[inline]
    fn scan(&mut self, first: u32, window: &Coarse, is_wide: bool) -> Result {
        for block in self.tree.blocks.chain(first) {
            let mut touched = self.tree.blocks[block].touched(window);
            if is_wide && touched != 0 {
                touched = self.tree.blocks[block].used();
            }
            runs_of(block, self.tree.live(block, touched))
                .try_for_each(|entries| self.runs.push(entries, self.image))?;
        }
        Ok(())
    }
}

/// A window as wide as a node is a group's, whose kernel prefers whole blocks to exact ones.
#[inline]
fn is_wide(window: &Local) -> bool {
    window.high[0] - window.low[0] >= 1.0
}

/// Some entries of a block, as ranges.
#[inline]
pub(super) fn runs_of(block: u32, entries: u64) -> impl Iterator<Item = std::ops::Range<u32>> {
    let (starts, ends) = (entries & !(entries << 1), !entries & entries << 1);
    ones(starts)
        .zip(ones(ends))
        .map(move |(start, end)| entry_at(block, start)..entry_at(block, end))
}
