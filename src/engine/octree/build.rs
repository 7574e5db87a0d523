//! Builds the octree's nodes and entries, several levels in each pass over the objects. A pass:
//!
//! 1. Finds the smallest cube around a range of objects.
//! 2. Sorts them by their octants at the next few levels. Those too large stay in the cube.
//! 3. Makes the nodes and buckets of those levels. A range too long for a bucket gets its own pass.

use std::ops::Range;

use super::cube::{Cube, exponent, power_of_two};
use super::node::{OWN, Place, ROOT, thickness};
use super::sort::{MAX_LEVELS, morton};
use super::{CAPACITY, MAX_DEPTH, Octree};
use crate::error::Result;
use crate::geometry::{Bounds, greater, largest};
use crate::host::memory::TryGrow;
use crate::host::{Pool, Team};
use crate::store::StoredObjects;

/// One pass sorts into at most two to this power of bins, so that their counts stay in cache.
const MAX_BITS: u32 = 18;

/// A part of the sorter's order, and the lane that is to hold it.
struct Task {
    range: Range<usize>,
    place: Place,
    /// The depth of the lane's node. The root's is 1.
    depth: usize,
}

/// A cube, and its bins in the last sort.
struct Bins {
    cube: Cube,
    first: usize,
    /// The number of bins is two to this power.
    bits: usize,
}

impl Bins {
    fn range(&self) -> Range<usize> {
        self.first..self.first + (1 << self.bits)
    }

    fn octants(&self, dimension: usize) -> impl Iterator<Item = Self> {
        let bits = self.bits - dimension;
        (0..1 << dimension).map(move |octant| Self {
            cube: self.cube.child(octant),
            first: self.first + (octant << bits),
            bits,
        })
    }
}

struct Builder<'a> {
    tree: &'a mut Octree,
    stored: &'a StoredObjects<'a>,
    /// Those that need another pass.
    tasks: Vec<Task>,
}

impl Octree {
    /// Leaves enlarged boxes, bounds and heights to [`Self::fit_all`].
    pub(super) fn lay_out(&mut self, stored: &StoredObjects, pool: &Pool) -> Result {
        let len = stored.len();
        (self.obsolete, self.token, self.built_for) = (0, 0, len);
        self.nodes.reset()?;
        self.nodes[ROOT].count = len as u32;
        self.blocks.clear();
        self.pending.clear();
        self.sorter.reset(len)?;

        let mut builder = Builder { tree: self, stored, tasks: Vec::new() };
        builder.divide_space(pool)?;
        while let Some(task) = builder.tasks.pop() {
            let team = pool.team(task.range.len());
            let centres = builder.tree.sorter.centres(task.range.clone(), stored, &team);
            builder.divide(task, &centres, &team)?;
        }
        self.usual_width = self.measure_usual_width(stored);
        self.nodes[ROOT].frame.scale = 1.0 / self.usual_width;
        self.memo.reset(len, &self.blocks.slots)
    }

    /// Whether a lane of a node at this depth may hold a node.
    pub(super) fn may_split(&self, place: Place, depth: usize) -> bool {
        place.lane() != OWN && depth < MAX_DEPTH && !self.nodes[place.node].cube.is_least()
    }

    /// Nine in ten objects lie in nodes no wider than this. The root and nodes of the least width
    /// do not count, since they say nothing about the objects' spacing.
    fn measure_usual_width(&self, stored: &StoredObjects) -> f64 {
        const LEAST: i32 = Cube::LEAST_EXPONENT;
        let mut counts = [0; 1024];
        for block in self.blocks.blocks.iter().filter(|block| block.place.node != ROOT) {
            let width = self.nodes[block.place.node].cube.width;
            counts[(exponent(width) - LEAST) as usize] += u32::from(block.len);
        }
        counts[0] = 0;
        let mut spare = counts.iter().sum::<u32>() / 10;
        let usual = counts.iter().rposition(|&count| {
            let is_too_many = count > spare;
            spare = spare.saturating_sub(count);
            is_too_many
        });
        let overall = exponent(largest(stored.shapes.extremes().farthest)) + 1;
        power_of_two(usual.map_or(overall.max(LEAST), |usual| usual as i32 + LEAST))
    }
}

impl Builder<'_> {
    fn divide_space(&mut self, pool: &Pool) -> Result {
        let (stored, all) = (self.stored, 0..self.stored.len());
        let (sorter, team) = (&mut self.tree.sorter, pool.team(stored.len()));
        let task = |range, lane| Task { range, place: Place::new(ROOT, lane), depth: 1 };
        let centres = sorter.centres(all.clone(), stored, &team);
        let lane = Cube::SPACE.octant(centres.low);
        if all.len() > CAPACITY && lane == Cube::SPACE.octant(centres.high) {
            return self.divide(task(all, lane), &centres, &team);
        }
        sorter.sort(all, OWN, &team, |slot| Cube::SPACE.octant(stored.centre(slot)) as u32)?;
        (0..OWN)
            .try_for_each(|lane| self.assign(task(self.tree.sorter.range_of(lane..lane + 1), lane)))
    }

    fn is_bucket(&self, task: &Task) -> bool {
        task.range.len() <= CAPACITY || !self.tree.may_split(task.place, task.depth)
    }

    /// Makes a bucket, or leaves the task for another pass.
    fn assign(&mut self, task: Task) -> Result {
        if !self.is_bucket(&task) {
            return self.tasks.try_push(task);
        }
        let Octree { nodes, blocks, sorter, .. } = self.tree;
        let first = blocks.bucket_of(&sorter.order[task.range], task.place)?;
        nodes[task.place.node].links[task.place.lane()] = first;
        Ok(())
    }

    /// One pass: makes a node around the task's objects, and a few levels below it.
    fn divide(&mut self, task: Task, centres: &Bounds, team: &Team) -> Result {
        let (stored, sorter) = (self.stored, &mut self.tree.sorter);
        let (range, cube) = (task.range.clone(), Cube::around(centres));

        // No more levels than the objects fill, nor than all of them are small enough for.
        let filled = (range.len() / 2).ilog2().min(MAX_BITS) as usize / stored.dimension;
        let filled = filled.min(MAX_LEVELS);
        let allowed = |thickness: f64| {
            let narrowest = (exponent(thickness) + 1).max(Cube::LEAST_EXPONENT);
            (exponent(cube.width) - narrowest).max(0) as usize
        };
        let mut thickest = largest(stored.shapes.extremes().size.extent());
        if stored.padding.is_some() || (thickest > 0.0 && allowed(thickest) < filled) {
            let slots = sorter.order[range.clone()].iter();
            thickest = slots.map(|&slot| thickness(slot, stored)).fold(0.0, greater);
        }
        let levels = filled.min(allowed(thickest)).max(1);

        let bins = Bins { cube, first: 0, bits: levels * stored.dimension };
        let (own, half) = (bins.range().end, 0.5 * cube.width);
        let code_of = morton(cube, levels, stored.dimension);
        sorter.sort(range, own + 1, team, |slot| {
            let is_large = thickest > half && thickness(slot, stored) > half;
            if is_large { own as u32 } else { code_of(stored.centre(slot)) }
        })?;
        let range = sorter.range_of(own..own + 1);
        let node = self.make_node(&task, &bins)?;
        self.assign(Task { range, place: Place::new(node, OWN), depth: task.depth + 1 })
    }

    fn make_node(&mut self, task: &Task, bins: &Bins) -> Result<u32> {
        let nodes = &mut self.tree.nodes;
        let node = nodes.create(bins.cube)?;
        nodes[node].count = task.range.len() as u32;
        nodes.attach(node, task.place);
        for (lane, bins) in bins.octants(self.stored.dimension).enumerate() {
            let range = self.tree.sorter.range_of(bins.range());
            self.fill(Task { range, place: Place::new(node, lane), depth: task.depth + 1 }, bins)?;
        }
        Ok(node)
    }

    /// Goes as far down as the last sort allows.
    fn fill(&mut self, task: Task, mut bins: Bins) -> Result {
        while bins.bits > 0 && !self.is_bucket(&task) {
            let has_all = |bins: &Bins| self.tree.sorter.range_of(bins.range()) == task.range;
            let only = bins.octants(self.stored.dimension).find(has_all);
            match only {
                Some(octant) => bins = octant,
                None => return self.make_node(&task, &bins).map(drop),
            }
        }
        self.assign(task)
    }
}
