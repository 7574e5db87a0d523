//! Inserts objects. Each descends to the bucket for its centre and size, and gets a new node on the
//! way if it lies outside a child's cube. A bucket that overflows is split: its objects become
//! *pending*, and are inserted again.

use super::blocks::BLOCK;
use super::cube::Cube;
use super::node::{OWN, Place, ROOT, thickness};
use super::{CAPACITY, MAX_DEPTH, Octree};
use crate::error::Result;
use crate::geometry::{Bounds, Vec3};
use crate::host::memory::TryGrow;
use crate::store::StoredObjects;

impl Octree {
    /// Gives an entry to an object that has no live one.
    pub(super) fn insert(&mut self, slot: u32, stored: &StoredObjects) -> Result {
        self.pending.try_push(slot)?;
        self.insert_pending(stored)
    }

    /// Inserts all pending objects. It ends, because a split either separates objects or sends
    /// some to the cubes that they are in.
    pub(super) fn insert_pending(&mut self, stored: &StoredObjects) -> Result {
        while let Some(slot) = self.pending.pop() {
            let (place, depth) = self.descend(stored.centre(slot), thickness(slot, stored))?;
            let count = |tree: &Self| tree.blocks.count(tree.nodes[place.node].links[place.lane()]);
            let may_split = self.may_split(place, depth);
            // The paper's "clean on touch", whenever it may spare a block or a split.
            if may_split && count(self).is_multiple_of(BLOCK) {
                self.clean_bucket(place);
            }
            let record = &mut self.memo.records[slot as usize];
            let first = &mut self.nodes[place.node].links[place.lane()];
            record.entry = self.blocks.push(first, place, slot, record.stamp)?;
            self.nodes.recount(place.node, 1);
            self.fit_one(slot, stored);
            if may_split && count(self) > CAPACITY {
                self.split(place, stored)?;
            }
        }
        Ok(())
    }

    /// The bucket for an object, and the depth of its node.
    fn descend(&mut self, centre: Vec3, thickness: f64) -> Result<(Place, usize)> {
        let (mut index, mut depth) = (ROOT, 1);
        loop {
            let node = &self.nodes[index];
            let lane =
                if thickness > 0.5 * node.cube.width { OWN } else { node.cube.octant(centre) };
            let (place, child) = (Place::new(index, lane), node.links[lane]);
            if !node.holds_node(lane) {
                return Ok((place, depth));
            } else if self.nodes[child].cube.contains(centre) {
                index = child;
            } else if depth + usize::from(self.nodes[child].height) < MAX_DEPTH {
                index = self.grow(child, centre)?;
            } else {
                return Ok((Place::new(index, OWN), depth));
            }
            depth += 1;
        }
    }

    /// Puts a node above `child` whose cube holds `centre` too.
    fn grow(&mut self, child: u32, centre: Vec3) -> Result<u32> {
        let old = &self.nodes[child];
        let (near, parent, bounds, count) = (old.cube.near, old.parent, old.bounds, old.count);
        let cube = old.cube.grown_to(centre);
        let node = self.nodes.create(cube)?;
        (self.nodes[node].bounds, self.nodes[node].count) = (bounds, count);
        self.nodes.attach(child, Place::new(node, cube.octant(near)));
        self.nodes.attach(node, parent);
        self.nodes.update_heights(node);
        Ok(node)
    }

    /// Evicts a leaf's objects, and makes a node for them unless many belong elsewhere by now.
    fn split(&mut self, place: Place, stored: &StoredObjects) -> Result {
        let (cube, waiting) = (self.nodes[place.node].cube_of(place.lane()), self.pending.len());
        self.evict(place)?;
        let evicted = self.pending[waiting..].iter();
        let (count, centres) = evicted
            .filter(|&&slot| thickness(slot, stored) <= cube.width)
            .map(|&slot| stored.centre(slot))
            .filter(|&centre| cube.contains(centre))
            .fold((0, Bounds::EMPTY), |(count, all), x| (count + 1, all.union(&Bounds::point(x))));
        if count > CAPACITY / 2 {
            let node = self.nodes.create(Cube::around(&centres))?;
            self.nodes.attach(node, place);
            self.nodes.update_heights(node);
        }
        Ok(())
    }
}
