//! A balanced k-d tree with buckets at the leaves.
//!
//! Each node halves its objects by count, not by value, so coincident or sorted points give the
//! same depth as any others. The shape follows from the count alone and needs no links: nodes lie
//! in preorder, and store only their bounds.

mod build;

use std::ops::Range;

use super::{Groups, Region, Runs, Statistics, Structure, Window};
use crate::error::Result;
use crate::geometry::{Bounds, Image, Vec3};
use crate::host::Pool;
use crate::host::memory::TryGrow;
use crate::store::StoredObjects;

/// The most objects in a leaf.
const BUCKET: usize = 16;

#[derive(Default)]
pub(super) struct KdTree {
    entries: Vec<u32>,
    /// The bounding box of each node's objects.
    bounds: Vec<Bounds>,
    /// Memory that is kept between builds.
    items: Vec<Item>,
}

#[derive(Clone, Copy, Default)]
struct Item {
    centre: Vec3,
    slot: u32,
}

/// A node. Its height and its entries follow from its place in preorder, and are not stored.
#[derive(Clone)]
struct Node {
    place: usize,
    /// The levels below it.
    height: u32,
    entries: Range<u32>,
}

impl Node {
    fn root(len: usize) -> Self {
        Self {
            place: 0,
            height: len.div_ceil(BUCKET).next_power_of_two().ilog2(),
            entries: 0..len as u32,
        }
    }

    /// The nodes of its subtree, itself included.
    fn nodes(&self) -> usize {
        (2 << self.height) - 1
    }

    #[inline]
    fn children(&self) -> Option<[Self; 2]> {
        let height = self.height.checked_sub(1)?;
        let Range { start, end } = self.entries;
        let middle = start + (end - start) / 2;
        Some([
            Self { place: self.place + 1, height, entries: start..middle },
            Self { place: self.place + (2 << height), height, entries: middle..end },
        ])
    }
}

impl KdTree {
    fn root(&self) -> Node {
        Node::root(self.entries.len())
    }

    fn collect(&self, node: Node, window: &Window, image: Image, runs: &mut Runs) -> Result {
        let bounds = &self.bounds[node.place];
        if !window.touches(bounds) {
            return Ok(());
        }
        let is_inside = window.ball.is_none() && window.bounds.intersection(bounds) == *bounds;
        match node.children() {
            Some([low, high]) if !is_inside => {
                self.collect(low, window, image, runs)?;
                self.collect(high, window, image, runs)
            }
            _ => runs.push(node.entries, image),
        }
    }
}

fn group(node: Node, groups: &mut Groups) -> Result {
    match node.children() {
        Some(children) if node.entries.len() > Groups::IDEAL * 3 / 2 => {
            children.into_iter().try_for_each(|child| group(child, groups))
        }
        _ => groups.add(node.entries),
    }
}

impl Structure for KdTree {
    fn build(&mut self, stored: &StoredObjects, pool: &Pool) -> Result {
        self.rebuild(stored, pool)
    }

    fn entries(&self) -> &[u32] {
        &self.entries
    }

    fn groups(&self, groups: &mut Groups) -> Result {
        group(self.root(), groups)
    }

    fn candidates(&self, region: &Region, runs: &mut Runs) -> Result {
        region.for_each_image(|image, window| self.collect(self.root(), window, image, runs))
    }

    fn statistics(&self) -> Statistics {
        let bytes = self.entries.bytes() + self.bounds.bytes() + self.items.bytes();
        Statistics { bytes, depth: self.root().height as usize + 1, obsolete: 0 }
    }
}
