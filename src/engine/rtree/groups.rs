//! Makes a group of rows from the leaves of each parent node. A parent that lies across a periodic
//! boundary gives a group for each side, since its wrapped centres are then far apart.

use super::RTree;
use super::torus::Cuboid;
use crate::engine::Groups;
use crate::error::Result;

impl RTree {
    pub(super) fn group_by_parent(&self, groups: &mut Groups) -> Result {
        if self.height == 1 {
            return groups.add(self.levels[0].range(self.root));
        }
        let parents = &self.levels[1];
        (0..parents.nodes.len() as u32).try_for_each(|parent| {
            let crossed = self.crossed_axes(&parents.node(parent).bounds);
            let mut corners = (0..8).filter(|corner| corner & !crossed == 0);
            corners.try_for_each(|corner| {
                for &leaf in parents.children_of(parent) {
                    self.push_corner(leaf, crossed, corner, groups)?;
                }
                groups.close()
            })
        })
    }

    /// One bit for each axis along which a node's wrapped centres may lie in two distant parts.
    fn crossed_axes(&self, node: &Cuboid) -> u8 {
        let straddles = |&m: &usize| {
            let reaches_a_face = (node.centre[m] - 0.5).abs() + node.radius[m] >= 0.5;
            self.frame.torus.wraps(m) && reaches_a_face && node.radius[m] < 0.25
        };
        (0..3).filter(straddles).map(|m| 1 << m).sum()
    }

    /// Adds the entries of a leaf that lie on the sides `corner` of the axes `crossed`.
    fn push_corner(&self, leaf: u32, crossed: u8, corner: u8, groups: &mut Groups) -> Result {
        let (entries, leaf) = (self.levels[0].range(leaf), self.levels[0].node(leaf));
        if crossed == 0 {
            return groups.push(entries);
        }
        let mut start = entries.start;
        for run in leaf.sides[..entries.len()].chunk_by(|a, b| a & crossed == b & crossed) {
            let end = start + run.len() as u32;
            if run[0] & crossed == corner {
                groups.push(start..end)?;
            }
            start = end;
        }
        Ok(())
    }
}
