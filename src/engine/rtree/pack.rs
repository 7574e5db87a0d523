//! The bulk load, and fitting every node to its children.

use super::level::{Level, NONE};
use super::node::Mask;
use super::order::arrange;
use super::{Chart, Cuboid, FAN, RTree};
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
        self.chart = Chart::new(stored.cell);
        self.height = 1 + stored.len().saturating_sub(1).max(1).ilog(FAN) as usize;
        (self.root, self.changes) = (0, 0);
        self.levels.try_resize_with(self.height, Level::default)?;
        arrange(&mut self.order, &self.chart, stored, &team)?;
        self.levels[0].fill(self.order.iter().map(|item| item.slot))?;
        for level in 1..self.height {
            let below = self.levels[level - 1].nodes.len() as u32;
            self.levels[level].fill(0..below)?;
        }
        self.fit_leaves(stored, &team, |_, _| 0)?;
        self.fit_branches(stored);

        let leaves = &self.levels[0].nodes;
        self.homes.clear();
        self.homes.trim();
        self.homes.make_room(leaves.capacity())?;
        self.homes.try_extend(leaves.iter().map(|leaf| self.chart.home(&leaf.bounds)))?;
        self.strays.clear();
        self.strays.trim();
        self.strays.make_room(FAN)
    }

    /// Fits every leaf, and marks as strays the lanes that `strays` picks from a leaf's home and
    /// its objects.
    pub(super) fn fit_leaves(
        &mut self,
        stored: &StoredObjects,
        team: &Team,
        strays: impl Fn(&Cuboid, &[Cuboid]) -> Mask + Sync,
    ) -> Result {
        let (Level { nodes, children, .. }, chart) = (&mut self.levels[0], &self.chart);
        let (piece, homes) = (team.piece(nodes.len()), &self.homes);
        team.each(nodes.chunks_mut(piece).enumerate(), |(k, leaves)| {
            let mut boxes = [Cuboid::default(); FAN];
            for (leaf, number) in leaves.iter_mut().zip(k * piece..) {
                let boxes = &mut boxes[..leaf.len as usize];
                for (object, entry) in boxes.iter_mut().zip(number * FAN..) {
                    stored.shapes.prefetch(*children.get(entry + FAN).unwrap_or(&NONE));
                    *object = chart.object(stored, children[entry]);
                }
                leaf.fit(boxes, &chart.torus);
                leaf.strays = homes.get(number).map_or(0, |home| strays(home, boxes));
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

    /// Fits one node. A leaf gets a new home.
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
        fitted.fit(boxes, &self.chart.torus);
        if level == 0 {
            self.homes[node as usize] = self.chart.home(&fitted.bounds);
        }
    }
}
