//! Checks the octree's invariants, in tests and builds with debug assertions, without allocating.

use super::bits::ones;
use super::blocks::{BLOCK, entry_at};
use super::clean::obsolete_limit;
use super::node::{NONE, Node, OWN, Place, ROOT};
use super::{CAPACITY, MAX_DEPTH, Octree};
use crate::geometry::Bounds;
use crate::store::StoredObjects;

#[derive(Default)]
struct Tally {
    live: usize,
    obsolete: usize,
    blocks: usize,
}

fn assert_holds(outer: &Bounds, inner: &Bounds) {
    let is_empty = (0..3).any(|a| inner.low[a] > inner.high[a]);
    assert!(is_empty || outer.union(inner) == *outer, "{outer:?} does not hold {inner:?}");
}

impl Octree {
    /// Checks a tiny tree always, a small one at some of its stamps, and a large one never.
    #[cfg(debug_assertions)]
    pub(super) fn check_if_small(&self, stored: &StoredObjects) {
        let period = (stored.len() as u64 / 32).max(1) | 1;
        let age = self.memo.clock - self.built_for as u64;
        if stored.len() <= 2000 && age.is_multiple_of(period) {
            self.check(stored);
        }
    }

    /// Panics at the first invariant that does not hold.
    pub(super) fn check(&self, stored: &StoredObjects) {
        let mut tally = Tally::default();
        self.check_node(ROOT, 1, stored, &mut tally);
        assert_eq!((tally.live, self.memo.records.len()), (stored.len(), stored.len()));
        assert_eq!(tally.obsolete, self.obsolete);
        assert!(self.obsolete <= obsolete_limit(stored.len()));
        let in_use = self.blocks.blocks.iter().filter(|block| block.place.node != NONE);
        assert_eq!(tally.blocks, in_use.count(), "a block is lost");
        assert!(self.pending.is_empty());
    }

    fn check_node(&self, index: u32, depth: usize, stored: &StoredObjects, tally: &mut Tally) {
        let node = &self.nodes[index];
        assert!(depth <= MAX_DEPTH);
        let is_fresh = self.memo.clock == stored.len() as u64;
        let (before, mut below) = (tally.live + tally.obsolete, 0);
        for lane in node.occupied() {
            let (place, link) = (Place::new(index, lane), node.links[lane]);
            if !node.holds_node(lane) {
                // A leaf that was at the depth limit may have risen since, as nodes above it went.
                let may_overflow = !self.may_split(place, depth) || !is_fresh;
                assert!(self.blocks.count(link) <= CAPACITY || may_overflow, "a leaf is overfull");
                self.check_bucket(node, place, stored, tally);
                continue;
            }
            let (child, octant) = (&self.nodes[link], node.cube_of(lane));
            assert!(lane != OWN && child.parent == place);
            assert!(child.cube.width <= octant.width && child.cube.signs == octant.signs);
            assert!(
                octant.offsets(child.cube.near).iter().all(|o| (0.0..octant.width).contains(o))
            );
            assert_holds(&node.bounds, &child.bounds);
            assert_holds(&node.frame.global(&node.lane_bounds(lane)), &child.bounds);
            self.check_node(link, depth + 1, stored, tally);
            below = below.max(child.height);
        }
        assert_eq!(node.height, below + 1);
        assert_eq!(node.count as usize, tally.live + tally.obsolete - before);
    }

    fn check_bucket(&self, node: &Node, place: Place, stored: &StoredObjects, tally: &mut Tally) {
        let first = node.links[place.lane()];
        let mut left = self.blocks.count(first);
        for index in self.blocks.chain(first) {
            let (block, len) = (&self.blocks[index], self.blocks.entries(index).len());
            assert_eq!((block.place, self.blocks.count(index)), (place, left));
            assert!(len == BLOCK || (index == first && len > 0));
            let mut obsolete = 0;
            for i in ones(block.used()) {
                let entry = entry_at(index, i);
                let slot = self.blocks.slots[entry as usize];
                if !self.memo.is_latest(slot, self.blocks.stamps[entry as usize]) {
                    obsolete += 1;
                    continue;
                }
                assert_eq!(self.memo.entry(slot), entry);
                let enlarged_box = self.enlarged.bounds(slot);
                assert_holds(&enlarged_box, &stored.bounds(slot));
                assert_holds(&node.bounds, &enlarged_box);
                assert_holds(&node.frame.global(&node.lane_bounds(place.lane())), &enlarged_box);
                assert_eq!(block.enlarged_box(i), node.frame.local(&enlarged_box).coarse());
            }
            assert_eq!(usize::from(block.obsolete), obsolete);
            left -= len;
            tally.live += len - obsolete;
            tally.obsolete += obsolete;
            tally.blocks += 1;
        }
    }
}
