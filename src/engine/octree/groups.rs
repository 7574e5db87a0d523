//! Makes groups of rows from whole subtrees, or from neighbouring octants of one node.

use std::ops::Range;

use super::Octree;
use super::blocks::runs_of;
use super::node::{LANES, Node, OWN};
use crate::engine::Groups;
use crate::error::Result;

/// Halving whatever is larger leaves groups on either side of the ideal.
const LARGEST: usize = Groups::IDEAL * 3 / 2;

impl Octree {
    pub(super) fn group_node(&self, node: &Node, groups: &mut Groups) -> Result {
        // Large objects reach further, and would widen the window of small ones.
        self.add_lanes(node, OWN..LANES, groups)?;
        groups.close()?;
        self.group_octants(node, 0..OWN, groups)
    }

    fn group_octants(&self, node: &Node, lanes: Range<usize>, groups: &mut Groups) -> Result {
        let count = |lane: usize| match node.holds_node(lane) {
            true => self.nodes[node.links[lane]].count as usize,
            false => self.blocks.count(node.links[lane]),
        };
        let is_small = lanes.clone().map(count).sum::<usize>() <= LARGEST;
        if !is_small && lanes.len() > 1 {
            let middle = lanes.start.midpoint(lanes.end);
            self.group_octants(node, lanes.start..middle, groups)?;
            self.group_octants(node, middle..lanes.end, groups)
        } else if !is_small && node.holds_node(lanes.start) {
            self.group_node(&self.nodes[node.links[lanes.start]], groups)
        } else {
            self.add_lanes(node, lanes, groups)?;
            groups.close()
        }
    }

    /// Adds all that is in and below some lanes to the open group.
    fn add_lanes(&self, node: &Node, mut lanes: Range<usize>, groups: &mut Groups) -> Result {
        lanes.try_for_each(|lane| {
            if node.holds_node(lane) {
                return self.add_lanes(&self.nodes[node.links[lane]], 0..LANES, groups);
            }
            let live = |block: u32| runs_of(block, self.live(block, self.blocks[block].used()));
            self.blocks.chain(node.links[lane]).flat_map(live).try_for_each(|run| groups.push(run))
        })
    }
}
