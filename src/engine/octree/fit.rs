//! Giving objects new leashes and fitting bounds to them, with every entry staying where it is.

use super::blocks::{BLOCK, entry_at, locate};
use super::node::ROOT;
use super::{NONE, Octree};
use crate::engine::Scene;
use crate::error::Result;
use crate::geometry::Bounds;
use crate::host::Pool;
use crate::host::memory::TryGrow;

impl Octree {
    /// Bounds only widen.
    #[inline]
    pub(super) fn fit_one(&mut self, slot: u32, scene: &Scene) {
        let (block, i) = locate(self.memo.entry(slot));
        let place = self.blocks[block].place;
        let node = &self.nodes[place.node];
        self.leashes.tie(slot, self.slack(node, scene.dimension), scene);
        let leash = self.leashes.bounds(slot);
        self.blocks[block].set_leash(i, &node.frame.local(&leash).coarse());
        self.nodes.widen(place, &leash);
    }

    /// Bounds become tight.
    pub(super) fn fit_all(&mut self, scene: &Scene, pool: &Pool) -> Result {
        let (team, len) = (pool.team(scene.len()), self.blocks.blocks.len());
        self.scratch.slacks.try_resize(len, 0.0)?;
        self.scratch.slacks.trim();
        self.scratch.bounds.try_resize(len, Bounds::EMPTY)?;
        self.scratch.bounds.trim();
        for (b, block) in self.blocks.blocks.iter().enumerate().filter(|(_, block)| block.len > 0) {
            self.scratch.slacks[b] = self.slack(&self.nodes[block.place.node], scene.dimension);
        }
        let Self { nodes, blocks, memo, leashes, scratch, .. } = self;
        leashes.tie_all(
            |slot| scratch.slacks[locate(memo.entry(slot)).0 as usize],
            scene,
            &team,
        )?;

        let (slots, stamps, piece) = (&blocks.slots, &blocks.stamps, team.piece(len));
        let tasks = blocks.blocks.chunks_mut(piece).zip(scratch.bounds.chunks_mut(piece));
        team.each(tasks.enumerate(), |(k, (blocks, bounds))| {
            for (b, (block, bounds)) in ((k * piece) as u32..).zip(blocks.iter_mut().zip(bounds)) {
                if block.len == 0 {
                    continue;
                }
                let (start, frame) = (entry_at(b, 0) as usize, nodes[block.place.node].frame);
                let soon = slots.get(start + 2 * BLOCK..start + 3 * BLOCK).unwrap_or_default();
                soon.iter().take_while(|&&slot| slot != NONE).for_each(|&s| leashes.prefetch(s));
                let mut all = Bounds::EMPTY;
                for (i, &slot) in slots[start..][..block.len.into()].iter().enumerate() {
                    if block.obsolete == 0 || memo.is_latest(slot, stamps[start + i]) {
                        let leash = leashes.bounds(slot);
                        block.set_leash(i, &frame.local(&leash).coarse());
                        all = all.union(&leash);
                    }
                }
                *bounds = all;
            }
            Ok(())
        })?;
        self.fit_node(ROOT);
        Ok(())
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
                let blocks = self.blocks.chain(link).map(|b| &self.scratch.bounds[b as usize]);
                blocks.fold(Bounds::EMPTY, |all, block| all.union(block))
            };
            let node = &mut self.nodes[index];
            node.set_lane_bounds(lane, &node.frame.outward(&bounds));
            all = all.union(&bounds);
        }
        (self.nodes[index].bounds, self.nodes[index].height) = (all, below + 1);
    }
}
