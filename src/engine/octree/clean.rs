//! The garbage cleaner. While too many entries are obsolete, it goes round the blocks. It drops the
//! obsolete entries of each bucket, and removes the nodes that are left sparse or with one child.

use super::bits::ones;
use super::blocks::{entry_at, locate};
use super::frame::Coarse;
use super::node::{NONE, Place, ROOT};
use super::{CAPACITY, Octree};
use crate::error::Result;
use crate::host::memory::TryGrow;
use crate::store::StoredObjects;

/// The limit on the number of obsolete entries after a change.
pub(super) fn obsolete_limit(objects: usize) -> usize {
    objects / 16
}

/// A node with no more entries becomes a leaf. A split needs twice as many.
const SPARSE: usize = CAPACITY / 4;

impl Octree {
    /// Of some entries of a block, those that are live.
    #[inline]
    pub(super) fn live(&self, block: u32, entries: u64) -> u64 {
        if self.blocks[block].obsolete == 0 {
            return entries;
        }
        let is_live = |entry: u32| {
            self.memo
                .is_latest(self.blocks.slots[entry as usize], self.blocks.stamps[entry as usize])
        };
        ones(entries).map(|i| u64::from(is_live(entry_at(block, i))) << i).sum()
    }

    /// Counts an object's entry as obsolete, just before the memo forgets it.
    pub(super) fn make_obsolete(&mut self, slot: u32) {
        self.blocks[locate(self.memo.entry(slot)).0].obsolete += 1;
        self.obsolete += 1;
    }

    /// Moves the token on until the obsolete entries are within their limit. A whole round drops
    /// at least that many, so each costs a bounded amount of work.
    pub(super) fn collect_garbage(&mut self, stored: &StoredObjects) -> Result {
        while self.obsolete > obsolete_limit(stored.len()) {
            self.token = (self.token + 1) % self.blocks.len();
            let block = &self.blocks[self.token];
            if block.obsolete > 0 {
                let place = block.place;
                self.clean_bucket(place);
                self.prune(place.node)?;
                self.insert_pending(stored)?;
            }
        }
        Ok(())
    }

    /// Drops the obsolete entries of a bucket, and shrinks bounds to the rest.
    pub(super) fn clean_bucket(&mut self, place: Place) {
        let mut first = self.nodes[place.node].links[place.lane()];
        let (mut block, mut dropped) = (first, 0);
        while block != NONE {
            let (used, next) = (self.blocks[block].used(), self.blocks[block].next);
            let mut stale = used & !self.live(block, used);
            self.blocks[block].obsolete = 0;
            // From the newest on, so that only live entries fill the holes.
            while let Some(i) = stale.checked_ilog2() {
                let entry = entry_at(block, i as usize);
                if let Some(moved) = self.blocks.swap_remove(&mut first, entry) {
                    self.memo.records[moved as usize].entry = entry;
                }
                stale ^= 1 << i;
                dropped += 1;
            }
            block = next;
        }
        if dropped == 0 {
            return;
        }
        self.obsolete -= dropped;
        self.nodes.recount(place.node, -(dropped as i32));
        let boxes = self.blocks.chain(first).map(|block| self.blocks[block].all_boxes());
        let rest = boxes.fold(Coarse::EMPTY, |all, one| all.union(&one)).outward();
        let node = &mut self.nodes[place.node];
        node.links[place.lane()] = first;
        node.set_lane_bounds(place.lane(), &node.lane_bounds(place.lane()).intersection(&rest));
        if first == NONE {
            self.nodes.clear_lane(place);
        }
        self.nodes.tighten(place.node);
    }

    /// Empties a bucket. Its objects keep their stamps, and wait for new entries.
    pub(super) fn evict(&mut self, place: Place) -> Result {
        self.clean_bucket(place);
        let mut first = self.nodes[place.node].links[place.lane()];
        self.nodes.recount(place.node, -(self.blocks.count(first) as i32));
        while first != NONE {
            let newest = self.blocks.entries(first).end - 1;
            self.pending.try_push(self.blocks.slots[newest as usize])?;
            self.blocks.swap_remove(&mut first, newest);
        }
        self.nodes.clear_lane(place);
        Ok(())
    }

    /// From a node upwards, dissolves those that are sparse and bypasses one that does not branch.
    fn prune(&mut self, mut index: u32) -> Result {
        while index != ROOT {
            let node = &self.nodes[index];
            let parent = node.parent;
            if node.inner == 0 && node.count as usize + self.pending.len() <= SPARSE {
                node.occupied().try_for_each(|lane| self.evict(Place::new(index, lane)))?;
                self.nodes.clear_lane(parent);
            } else if node.inner != 0 && node.occupied().count() == 1 {
                self.nodes.attach(node.links[node.inner.ilog2() as usize], parent);
            } else {
                break;
            }
            self.nodes.release(index);
            self.nodes.update_heights(parent.node);
            self.nodes.tighten(parent.node);
            index = parent.node;
        }
        Ok(())
    }
}
