//! Bulk-loads the R-tree: order the objects, fill the nodes of each level in that order, and fit
//! every bounding box from the leaves upwards.

use super::level::{Level, NONE};
use super::node::Mask;
use super::order::arrange;
use super::{Cuboid, FAN, Frame, RTree};
use crate::error::Result;
use crate::host::memory::TryGrow;
use crate::host::{Pool, Team};
use crate::store::StoredObjects;

/// What an object costs to fit, in the pool's steps.
pub(super) const STEPS_PER_OBJECT: usize = 4;

impl RTree {
    /// Builds a tree in which all nodes are full but the last of each level.
    pub(super) fn pack(&mut self, stored: &StoredObjects, pool: &Pool) -> Result {
        let team = pool.team(stored.len().saturating_mul(STEPS_PER_OBJECT));
        self.frame = Frame::new(stored.cell);
        self.height = 1 + stored.len().saturating_sub(1).max(1).ilog(FAN) as usize;
        (self.root, self.changes) = (0, 0);
        self.levels.try_resize_with(self.height, Level::default)?;
        arrange(&mut self.order, &self.frame, stored, &team)?;
        self.levels[0].fill(self.order.iter().map(|item| item.slot))?;
        for level in 1..self.height {
            let below = self.levels[level - 1].nodes.len() as u32;
            self.levels[level].fill(0..below)?;
        }
        self.fit_leaves(stored, &team, |_, _| 0)?;
        self.fit_branches(stored);

        let leaves = &self.levels[0].nodes;
        self.enlarged.clear();
        self.enlarged.trim();
        self.enlarged.make_room(leaves.capacity())?;
        self.enlarged.try_extend(leaves.iter().map(|leaf| self.frame.enlarge(&leaf.bounds)))?;
        self.escaped.clear();
        self.escaped.trim();
        self.escaped.make_room(FAN)
    }

    /// Fits every leaf, and marks the lanes that `escaped` returns when it is given the leaf's
    /// enlarged box and its objects' boxes.
    pub(super) fn fit_leaves(
        &mut self,
        stored: &StoredObjects,
        team: &Team,
        escaped: impl Fn(&Cuboid, &[Cuboid]) -> Mask + Sync,
    ) -> Result {
        let (Level { nodes, children, .. }, frame) = (&mut self.levels[0], &self.frame);
        let (piece, enlarged) = (team.piece(nodes.len()), &self.enlarged);
        team.each(nodes.chunks_mut(piece).enumerate(), |(k, leaves)| {
            let mut boxes = [Cuboid::default(); FAN];
            for (leaf, number) in leaves.iter_mut().zip(k * piece..) {
                let boxes = &mut boxes[..leaf.len as usize];
                for (object, entry) in boxes.iter_mut().zip(number * FAN..) {
                    stored.shapes.prefetch(*children.get(entry + FAN).unwrap_or(&NONE));
                    *object = frame.object(stored, children[entry]);
                }
                leaf.fit(boxes, &frame.torus);
                leaf.escaped = enlarged.get(number).map_or(0, |own| escaped(own, boxes));
            }
            Ok(())
        })
    }

    /// Fits every node above the leaves.
    pub(super) fn fit_branches(&mut self, stored: &StoredObjects) {
        for level in 1..self.height {
            for node in 0..self.levels[level].nodes.len() as u32 {
                self.fit(level, node, stored);
            }
        }
    }

    /// Fits one node. A leaf gets a new enlarged box.
    pub(super) fn fit(&mut self, level: usize, node: u32, stored: &StoredObjects) {
        let children = self.levels[level].children_of(node);
        if level == 0 {
            children.iter().for_each(|&slot| stored.shapes.prefetch(slot));
        }
        let mut boxes = [Cuboid::default(); FAN];
        let boxes = &mut boxes[..children.len()];
        for (to, &child) in boxes.iter_mut().zip(children) {
            *to = self.child_box(level, child, stored);
        }
        let fitted = self.levels[level].node_mut(node);
        fitted.fit(boxes, &self.frame.torus);
        if level == 0 {
            self.enlarged[node as usize] = self.frame.enlarge(&fitted.bounds);
        }
    }
}
