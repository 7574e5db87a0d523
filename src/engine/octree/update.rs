//! Following each kind of change. `false` means that building anew is the better way.

use std::ops::Range;

use super::bits::ones;
use super::blocks::locate;
use super::node::{OWN, girth};
use super::{CAPACITY, Octree};
use crate::error::Result;
use crate::host::memory::{TryGrow, prefetch};
use crate::host::{Pool, Team};
use crate::store::Scene;

/// The objects by which a large batch is sampled.
const SAMPLES: usize = 128;

/// Whether handling this many objects one by one costs more than a pass over all of them.
fn is_many(objects: usize, scene: &Scene) -> bool {
    objects > CAPACITY.max(scene.len() / 4)
}

impl Octree {
    pub(super) fn follow_insertion(&mut self, slots: Range<u32>, scene: &Scene) -> Result<bool> {
        if is_many(slots.len(), scene) {
            return Ok(false);
        }
        self.enlarged.resize(scene.len())?;
        for slot in slots {
            self.memo.push()?;
            self.insert(slot, scene)?;
        }
        Ok(true)
    }

    pub(super) fn follow_removal(&mut self, slot: u32) {
        self.abandon(slot);
        self.memo.records.swap_remove(slot as usize);
        self.enlarged.swap_remove(slot);
        if let Some(moved) = self.memo.records.get(slot as usize) {
            self.blocks.slots[moved.entry as usize] = slot;
        }
    }

    pub(super) fn follow_some(
        &mut self,
        slots: &[u32],
        scene: &Scene,
        pool: &Pool,
    ) -> Result<bool> {
        if is_many(slots.len(), scene) {
            return self.follow_all(scene, pool);
        }
        for &slot in slots {
            if !self.enlarged.holds(slot, scene) {
                self.follow_one(slot, scene)?;
            }
        }
        Ok(true)
    }

    pub(super) fn follow_all(&mut self, scene: &Scene, pool: &Pool) -> Result<bool> {
        let team = pool.team(scene.len());
        let samples = || (0..SAMPLES).map(|k| (k * scene.len() / SAMPLES) as u32);
        let broken = || samples().filter(|&slot| !self.enlarged.holds(slot, scene));
        if !is_many(broken().count() * scene.len() / SAMPLES, scene) {
            self.mark(scene, &team, |tree, first| tree.enlarged.broken(first, scene))?;
            return self.follow_marked(scene).map(|()| true);
        }
        // New enlarged boxes for all are most of a build, and a few new entries cost as much as the rest.
        if broken().filter(|&slot| !self.may_stay(slot, scene)).count() > SAMPLES / 64 {
            return Ok(false);
        }
        self.mark(scene, &team, |tree, first| {
            let slots = (first..scene.len()).take(64);
            slots.map(|slot| u64::from(!tree.may_stay(slot as u32, scene)) << (slot - first)).sum()
        })?;
        self.follow_marked(scene)?;
        self.fit_all(scene, pool).map(|()| true)
    }

    /// Sets the marks of each 64 slots from the number of the first.
    fn mark(
        &mut self,
        scene: &Scene,
        team: &Team,
        marks_from: impl Fn(&Self, usize) -> u64 + Sync,
    ) -> Result {
        let mut marks = std::mem::take(&mut self.scratch.marks);
        marks.try_resize(scene.len().div_ceil(64), 0)?;
        let piece = team.piece(marks.len());
        team.each(marks.chunks_mut(piece).enumerate(), |(k, words)| {
            (k * piece..).zip(words).for_each(|(w, word)| *word = marks_from(self, 64 * w));
            Ok(())
        })?;
        self.scratch.marks = marks;
        Ok(())
    }

    /// Goes by ascending slot, so that the tree does not depend on the threads.
    fn follow_marked(&mut self, scene: &Scene) -> Result {
        let marks = std::mem::take(&mut self.scratch.marks);
        let slots = || {
            let words = marks.iter().enumerate();
            words.flat_map(|(w, &word)| ones(word).map(move |bit| (64 * w + bit) as u32))
        };
        let (mut later, mut sooner) = (slots().skip(12), slots().skip(6));
        for slot in slots() {
            if let Some(later) = later.next() {
                prefetch(&self.memo.records[later as usize]);
                self.enlarged.prefetch(later);
                scene.shapes.prefetch(later);
            }
            if let Some(sooner) = sooner.next() {
                self.blocks.prefetch(locate(self.memo.entry(sooner)).0);
            }
            self.follow_one(slot, scene)?;
        }
        self.scratch.marks = marks;
        Ok(())
    }

    #[inline]
    fn follow_one(&mut self, slot: u32, scene: &Scene) -> Result {
        if self.may_stay(slot, scene) {
            self.fit_one(slot, scene);
            return Ok(());
        }
        self.abandon(slot);
        self.memo.restamp(slot);
        self.insert(slot, scene)
    }

    /// Whether an object's centre is in its bucket's loose cube, and its size within a level of
    /// the right one.
    #[inline]
    fn may_stay(&self, slot: u32, scene: &Scene) -> bool {
        let place = self.blocks[locate(self.memo.entry(slot)).0].place;
        let (cube, girth) = (self.nodes[place.node].cube_of(place.lane()), girth(slot, scene));
        let suits =
            if place.lane() == OWN { 4.0 * girth > cube.width } else { girth <= 2.0 * cube.width };
        suits && cube.loosely_contains(scene.centre(slot), self.expansion)
    }
}
