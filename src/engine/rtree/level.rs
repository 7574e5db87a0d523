//! One level of the R-tree: its nodes, and the links between them and their children.

use std::ops::Range;

use super::node::{FAN, Node};
use crate::error::{Result, refuse};
use crate::host::memory::{TryGrow, prefetch};

/// What an unused lane holds.
pub(super) const NONE: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Level {
    pub nodes: Vec<Node>,
    /// [`FAN`] entries for each node: slots in a leaf, and otherwise nodes of the level below.
    pub children: Vec<u32>,
    /// For each child, its index in `children`.
    places: Vec<u32>,
    /// Nodes that are in no tree. They have no children.
    free: Vec<u32>,
}

/// Where a child is held.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Entry {
    pub node: u32,
    pub lane: usize,
}

impl Level {
    #[inline(always)]
    pub(super) fn node(&self, node: u32) -> &Node {
        &self.nodes[node as usize]
    }

    #[inline(always)]
    pub(super) fn node_mut(&mut self, node: u32) -> &mut Node {
        &mut self.nodes[node as usize]
    }

    /// The indices in `children` that a node uses.
    #[inline(always)]
    pub(super) fn range(&self, node: u32) -> Range<u32> {
        node * FAN as u32..node * FAN as u32 + self.node(node).len
    }

    #[inline(always)]
    pub(super) fn children_of(&self, node: u32) -> &[u32] {
        &self.children[node as usize * FAN..][..self.node(node).len as usize]
    }

    #[inline(always)]
    pub(super) fn entry_of(&self, child: u32) -> Entry {
        let place = self.places[child as usize];
        Entry { node: place / FAN as u32, lane: place as usize % FAN }
    }

    /// Starts to fetch what a search reads of a node.
    #[inline(always)]
    pub(super) fn prefetch(&self, node: u32) {
        self.node(node).prefetch();
        for lane in [0, FAN / 2, FAN - 1] {
            prefetch(self.children.as_ptr().wrapping_add(node as usize * FAN + lane));
        }
    }

    /// Fills nodes with `children`, which are the numbers below their count in any order. The
    /// nodes' boxes are left to be fitted.
    pub(super) fn fill(&mut self, children: impl ExactSizeIterator<Item = u32>) -> Result {
        fn reset<T: Clone>(vec: &mut Vec<T>, len: usize, spare: usize, value: T) -> Result {
            vec.truncate(len);
            vec.trim();
            vec.make_room(len + spare - vec.len())?;
            vec.try_resize(len, value)
        }
        let count = children.len();
        let nodes = count.div_ceil(FAN).max(1);
        // So that the first splits allocate nothing.
        let spare = nodes / 8 + 2;
        reset(&mut self.nodes, nodes, spare, Node::default())?;
        reset(&mut self.children, nodes * FAN, spare * FAN, NONE)?;
        reset(&mut self.places, count, spare * FAN, NONE)?;
        reset(&mut self.free, 0, spare, NONE)?;
        for (place, child) in children.enumerate() {
            (self.children[place], self.places[child as usize]) = (child, place as u32);
        }
        self.children[count..].fill(NONE);
        for (k, node) in self.nodes.iter_mut().enumerate() {
            node.len = (count - k * FAN).min(FAN) as u32;
        }
        Ok(())
    }

    /// A node without children.
    pub(super) fn new_node(&mut self) -> Result<u32> {
        if let Some(node) = self.free.pop() {
            return Ok(node);
        } else if self.children.len() + FAN > NONE as usize {
            refuse!(LimitExceeded, "the R-tree has more entries than the limit of {NONE}");
        }
        self.children.try_resize(self.children.len() + FAN, NONE)?;
        self.nodes.try_push(Node::default())?;
        Ok(self.nodes.len() as u32 - 1)
    }

    /// Empties a node, and returns the children that it had, followed by [`NONE`].
    pub(super) fn take_children(&mut self, node: u32) -> [u32; FAN] {
        self.node_mut(node).len = 0;
        std::mem::replace(&mut self.children.as_chunks_mut().0[node as usize], [NONE; FAN])
    }

    /// As [`Self::take_children`], for a node that has left the tree.
    pub(super) fn release(&mut self, node: u32) -> Result<[u32; FAN]> {
        self.free.try_push(node)?;
        Ok(self.take_children(node))
    }

    /// Gives a child the next lane of a node, which must have one. The lane's box is left unset.
    pub(super) fn attach(&mut self, node: u32, child: u32) -> Result<Entry> {
        self.places.try_resize(self.places.len().max(child as usize + 1), NONE)?;
        self.link(self.range(node).end, child);
        self.node_mut(node).len += 1;
        Ok(self.entry_of(child))
    }

    /// Takes a child from its node, which it returns. The node's last lane fills the gap.
    pub(super) fn detach(&mut self, child: u32) -> u32 {
        let Entry { node, lane } = self.entry_of(child);
        let last = self.range(node).end as usize - 1;
        self.link(self.places[child as usize], self.children[last]);
        self.children[last] = NONE;
        self.node_mut(node).copy_lane(last % FAN, lane);
        self.node_mut(node).len -= 1;
        node
    }

    pub(super) fn rename(&mut self, child: u32, to: u32) {
        self.link(self.places[child as usize], to);
    }

    fn link(&mut self, place: u32, child: u32) {
        (self.children[place as usize], self.places[child as usize]) = (child, place);
    }

    pub(super) fn bytes(&self) -> usize {
        self.nodes.bytes() + self.children.bytes() + self.places.bytes() + self.free.bytes()
    }
}
