//! The octree's nodes. A node has a *lane* for each octant, and one for objects too large for an
//! octant.
//!
//! A lane is empty or holds a bucket of entries. An octant's lane may hold a child node instead,
//! whose cube may be far smaller than the octant: levels at which nothing branches are not stored.

use std::mem::offset_of;
use std::ops::{Index, IndexMut};

use super::bits::{ones, packed};
use super::cube::Cube;
use super::frame::{Frame, Local};
use crate::error::Result;
use crate::geometry::{Bounds, lesser};
use crate::host::memory::{TryGrow, prefetch};
use crate::store::StoredObjects;

/// No node, block or slot.
pub(super) const NONE: u32 = u32::MAX;

/// The node of all space. The node in each of its octants grows to hold what arrives there.
pub(super) const ROOT: u32 = 0;

/// The lane of a node's own bucket.
pub(super) const OWN: usize = 8;
pub(super) const LANES: usize = 9;

/// What a search reads comes first.
#[derive(Clone)]
#[repr(C, align(64))]
pub(super) struct Node {
    pub frame: Frame,
    /// A bit for each lane that holds a node.
    pub inner: u16,
    /// The nodes on the longest path down, this one included.
    pub height: u16,
    /// The node, or the first block of the bucket, in each lane.
    pub links: [u32; LANES],
    /// The bounding box of the enlarged boxes in each lane, by axis, rounded outward.
    low: [[f32; LANES]; 3],
    high: [[f32; LANES]; 3],
    /// Holds all the enlarged boxes, and the `bounds` of each node below.
    pub bounds: Bounds,
    pub cube: Cube,
    /// In a free node, its `node` is the next free one.
    pub parent: Place,
    /// The entries in and below it, obsolete ones included.
    pub count: u32,
}

/// A lane of a node.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
pub(super) struct Place {
    pub node: u32,
    lane: u32,
}

impl Place {
    pub(super) const NOWHERE: Self = Self { node: NONE, lane: 0 };

    #[inline]
    pub(super) fn new(node: u32, lane: usize) -> Self {
        Self { node, lane: lane as u32 }
    }

    #[inline]
    pub(super) fn lane(self) -> usize {
        self.lane as usize
    }
}

/// An object goes into no octant narrower than this. It is the least extent, because rods and
/// plates are separated well by cubes far shorter than they are.
#[inline]
pub(super) fn thickness(slot: u32, stored: &StoredObjects) -> f64 {
    let extent = stored.size(slot).extent();
    lesser(extent[0], lesser(extent[stored.dimension / 2], extent[stored.dimension - 1]))
}

impl Node {
    #[inline]
    pub(super) fn holds_node(&self, lane: usize) -> bool {
        self.inner >> lane & 1 != 0
    }

    /// The lanes that are not empty.
    pub(super) fn occupied(&self) -> impl Iterator<Item = usize> + use<> {
        ones((0..LANES).map(|lane| u64::from(self.links[lane] != NONE) << lane).sum())
    }

    /// The cube of the bucket in a lane.
    #[inline]
    pub(super) fn cube_of(&self, lane: usize) -> Cube {
        if lane == OWN { self.cube } else { self.cube.child(lane) }
    }

    #[inline]
    pub(super) fn lane_bounds(&self, lane: usize) -> Local {
        let of = |sides: &[[f32; LANES]; 3]| [sides[0][lane], sides[1][lane], sides[2][lane]];
        Local { low: of(&self.low), high: of(&self.high) }
    }

    #[inline]
    pub(super) fn set_lane_bounds(&mut self, lane: usize, bounds: &Local) {
        for a in 0..3 {
            (self.low[a][lane], self.high[a][lane]) = (bounds.low[a], bounds.high[a]);
        }
    }

    /// A bit for each lane that `window` touches. One that is infinite touches empty lanes too.
    #[inline]
    pub(super) fn touched(&self, window: &Local) -> u64 {
        let mut octants = [false; OWN];
        self.test_octants(window, &mut octants);
        packed(&octants) | u64::from(self.links[OWN] != NONE && self.touches(OWN, window)) << OWN
    }

    /// Inlined, it is no longer compiled to whole vectors.
    #[inline(never)]
    fn test_octants(&self, window: &Local, touched: &mut [bool; OWN]) {
        for lane in 0..OWN {
            touched[lane] = self.touches(lane, window);
        }
    }

    #[inline(always)]
    fn touches(&self, lane: usize, window: &Local) -> bool {
        let axis = |a: usize| {
            (self.low[a][lane] <= window.high[a]) & (window.low[a] <= self.high[a][lane])
        };
        axis(0) & axis(1) & axis(2)
    }
}

#[derive(Default)]
pub(super) struct Nodes {
    /// Free ones too.
    pub all: Vec<Node>,
    free: Option<u32>,
}

impl Nodes {
    /// Leaves an empty root.
    pub(super) fn reset(&mut self) -> Result {
        self.all.trim();
        self.all.clear();
        self.free = None;
        self.create(Cube::SPACE).map(drop)
    }

    /// An empty node that has no parent yet.
    pub(super) fn create(&mut self, cube: Cube) -> Result<u32> {
        let node = Node {
            frame: Frame { origin: cube.centre(), scale: 1.0 / cube.width },
            inner: 0,
            height: 1,
            links: [NONE; LANES],
            low: [[f32::INFINITY; LANES]; 3],
            high: [[f32::NEG_INFINITY; LANES]; 3],
            bounds: Bounds::EMPTY,
            cube,
            parent: Place::NOWHERE,
            count: 0,
        };
        let Some(free) = self.free else {
            self.all.try_push(node)?;
            return Ok(self.all.len() as u32 - 1);
        };
        let next = std::mem::replace(&mut self[free], node).parent.node;
        self.free = (next != NONE).then_some(next);
        Ok(free)
    }

    pub(super) fn release(&mut self, node: u32) {
        self[node].parent.node = self.free.replace(node).unwrap_or(NONE);
    }

    /// Starts to fetch what a search reads of a node.
    #[inline]
    pub(super) fn prefetch(&self, node: u32) {
        let start = self.all.as_ptr().wrapping_add(node as usize).cast::<[u8; 64]>();
        (0..offset_of!(Node, bounds).div_ceil(64)).for_each(|k| prefetch(start.wrapping_add(k)));
    }

    /// Puts `child` into a lane, in place of what was there.
    pub(super) fn attach(&mut self, child: u32, at: Place) {
        self[child].parent = at;
        let bounds = self[child].bounds;
        let parent = &mut self[at.node];
        parent.links[at.lane()] = child;
        parent.inner |= 1 << at.lane();
        parent.set_lane_bounds(at.lane(), &parent.frame.outward(&bounds));
    }

    pub(super) fn clear_lane(&mut self, at: Place) {
        let node = &mut self[at.node];
        node.links[at.lane()] = NONE;
        node.inner &= !(1 << at.lane());
        node.set_lane_bounds(at.lane(), &Local::EMPTY);
    }

    /// Makes a lane, and all above it, hold `enlarged_box`.
    #[inline]
    pub(super) fn widen(&mut self, mut at: Place, enlarged_box: &Bounds) {
        while at.node != NONE {
            let node = &mut self[at.node];
            let wider = node.lane_bounds(at.lane()).union(&node.frame.outward(enlarged_box));
            node.set_lane_bounds(at.lane(), &wider);
            let bounds = node.bounds.union(enlarged_box);
            if bounds == node.bounds {
                return;
            }
            (node.bounds, at) = (bounds, node.parent);
        }
    }

    /// Shrinks the bounds of a node, and of all above it, to their lanes.
    pub(super) fn tighten(&mut self, mut index: u32) {
        loop {
            let node = &mut self[index];
            let lanes =
                node.occupied().fold(Local::EMPTY, |all, l| all.union(&node.lane_bounds(l)));
            let bounds = node.bounds.intersection(&node.frame.global(&lanes));
            let (before, parent) = (std::mem::replace(&mut node.bounds, bounds), node.parent);
            if bounds == before || index == ROOT {
                return;
            }
            self.attach(index, parent);
            index = parent.node;
        }
    }

    /// Adds to the count of a node and of all above it.
    #[inline]
    pub(super) fn recount(&mut self, mut node: u32, change: i32) {
        while node != NONE {
            self[node].count = self[node].count.wrapping_add_signed(change);
            node = self[node].parent.node;
        }
    }

    /// Corrects the height of a node and of all above it.
    pub(super) fn update_heights(&mut self, mut node: u32) {
        while node != NONE {
            let Node { inner, links, parent, .. } = self[node];
            let below = ones(inner.into()).map(|lane| self[links[lane]].height).max();
            self[node].height = 1 + below.unwrap_or(0);
            node = parent.node;
        }
    }
}

impl Index<u32> for Nodes {
    type Output = Node;

    #[inline]
    fn index(&self, node: u32) -> &Node {
        &self.all[node as usize]
    }
}

impl IndexMut<u32> for Nodes {
    #[inline]
    fn index_mut(&mut self, node: u32) -> &mut Node {
        &mut self.all[node as usize]
    }
}
