//! Gives objects new enlarged boxes and fits the bounds to them, without moving any entry.
//!
//! To refit all, it goes by slot to make the boxes, then by block to store them, and then up the
//! tree to join the bounds.

use super::blocks::{BLOCK, entry_at, locate};
use super::frame::Coarse;
use super::node::ROOT;
use super::{Fitting, Octree};
use crate::error::Result;
use crate::geometry::Bounds;
use crate::host::memory::{TryGrow, prefetch};
use crate::host::{Pool, Team};
use crate::store::StoredObjects;

impl Fitting {
    fn resize(&mut self, slots: usize, blocks: usize, nodes: usize) -> Result {
        fn resize<T: Clone>(vec: &mut Vec<T>, len: usize, value: T) -> Result {
            vec.try_resize(len, value).map(|()| vec.trim())
        }
        resize(&mut self.enlarged, slots, Coarse::EMPTY)?;
        resize(&mut self.owners, blocks, ROOT)?;
        resize(&mut self.bounds, blocks, Bounds::EMPTY)?;
        resize(&mut self.frames, nodes, Default::default())
    }

    pub(super) fn bytes(&self) -> usize {
        self.enlarged.bytes() + self.owners.bytes() + self.bounds.bytes() + self.frames.bytes()
    }
}

impl Octree {
    /// Refits one object. Bounds only widen.
    #[inline]
    pub(super) fn fit_one(&mut self, slot: u32, stored: &StoredObjects) {
        let (block, i) = locate(self.memo.entry(slot));
        let place = self.blocks[block].place;
        let node = &self.nodes[place.node];
        let enlarged_box = self.enlarged.enlarge(slot, self.slack(node, stored.dimension), stored);
        self.blocks[block].set_box(i, &node.frame.local(&enlarged_box).coarse());
        self.nodes.widen(place, &enlarged_box);
    }

    /// Refits all objects. Bounds become tight.
    pub(super) fn fit_all(&mut self, stored: &StoredObjects, pool: &Pool) -> Result {
        let team = pool.team(stored.len());
        self.enlarge_all(stored, &team)?;
        self.fill_blocks(&team)?;
        self.fit_node(ROOT);
        Ok(())
    }

    /// Goes by slot, so that all but the few bytes for its block are read and written in order.
    fn enlarge_all(&mut self, stored: &StoredObjects, team: &Team) -> Result {
        let mut fitting = std::mem::take(&mut self.fitting);
        fitting.resize(stored.len(), self.blocks.blocks.len(), self.nodes.all.len())?;
        let Fitting { enlarged, owners, frames, .. } = &mut fitting;
        owners.iter_mut().zip(&self.blocks.blocks).for_each(|(to, block)| *to = block.place.node);
        for (to, node) in frames.iter_mut().zip(&self.nodes.all) {
            *to = (node.frame, self.slack(node, stored.dimension));
        }
        let (memo, piece) = (&self.memo, team.piece(stored.len()));
        let tasks = self.enlarged.renew(stored, piece)?.zip(enlarged.chunks_mut(piece));
        team.each(tasks, |(mut piece, enlarged)| {
            for (slot, to) in piece.slots().zip(enlarged) {
                let (frame, slack) = &frames[owners[locate(memo.entry(slot)).0 as usize] as usize];
                *to = frame.local(&piece.enlarge(slot, *slack, stored)).coarse();
            }
            Ok(())
        })?;
        self.fitting = fitting;
        Ok(())
    }

    /// Gives each block the enlarged boxes of its entries, and finds its bounds.
    fn fill_blocks(&mut self, team: &Team) -> Result {
        let Self { nodes, blocks, memo, enlarged, usual_width, fitting, .. } = self;
        let Fitting { enlarged: coarse, bounds, .. } = fitting;
        let (slots, stamps, piece) = (&blocks.slots, &blocks.stamps, team.piece(bounds.len()));
        let tasks = blocks.blocks.chunks_mut(piece).zip(bounds.chunks_mut(piece));
        team.each(tasks.enumerate(), |(k, (blocks, bounds))| {
            let blocks = ((k * piece) as u32..).zip(blocks.iter_mut().zip(bounds));
            for (index, (block, bounds)) in blocks.filter(|(_, (block, _))| block.len > 0) {
                let (start, is_clean) = (entry_at(index, 0) as usize, block.obsolete == 0);
                for &soon in slots.get(start + 2 * BLOCK..start + 3 * BLOCK).unwrap_or_default() {
                    prefetch(coarse.as_ptr().wrapping_add(soon.min(coarse.len() as u32) as usize));
                }
                let entries = slots[start..][..block.len.into()].iter().copied().enumerate();
                let live =
                    entries.filter(|&(i, s)| is_clean || memo.is_latest(s, stamps[start + i]));
                for (i, slot) in live.clone() {
                    block.set_box(i, &coarse[slot as usize]);
                }
                // Steps bound the enlarged boxes well unless they saturate, or the node is vast.
                let (node, all) = (&nodes[block.place.node], block.all_boxes());
                *bounds = if all.is_finite() && node.cube.width <= *usual_width {
                    node.frame.global(&all.outward())
                } else {
                    live.fold(Bounds::EMPTY, |all, (_, slot)| all.union(&enlarged.bounds(slot)))
                };
            }
            Ok(())
        })
    }

    /// Sets the bounds and heights of a subtree from the bounds of its blocks.
    fn fit_node(&mut self, index: u32) {
        let (mut all, mut below) = (Bounds::EMPTY, 0);
        for lane in self.nodes[index].occupied() {
            let link = self.nodes[index].links[lane];
            let bounds = if self.nodes[index].holds_node(lane) {
                self.fit_node(link);
                below = below.max(self.nodes[link].height);
                self.nodes[link].bounds
            } else {
                let blocks = self.blocks.chain(link).map(|b| &self.fitting.bounds[b as usize]);
                blocks.fold(Bounds::EMPTY, |all, block| all.union(block))
            };
            let node = &mut self.nodes[index];
            node.set_lane_bounds(lane, &node.frame.outward(&bounds));
            all = all.union(&bounds);
        }
        (self.nodes[index].bounds, self.nodes[index].height) = (all, below + 1);
    }
}
