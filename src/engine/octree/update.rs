//! Follows insertions, moves and removals in place. `false` means that a new build is cheaper.
//!
//! When most objects may have moved, a sample decides the way. If few have escaped from their
//! enlarged boxes, the threads mark those, and they are then handled one by one. If many have, only
//! those that need a new entry are handled so, and all are refitted.

use super::bits::ones;
use super::blocks::locate;
use super::node::{OWN, thickness};
use super::{CAPACITY, Octree};
use crate::engine::Change;
use crate::error::Result;
use crate::host::memory::{TryGrow, prefetch};
use crate::host::{Pool, Team};
use crate::store::StoredObjects;

/// The objects by which a large batch is sampled.
const SAMPLES: usize = 128;

/// Whether handling this many objects one by one costs more than a pass over all of them.
fn is_many(objects: usize, stored: &StoredObjects) -> bool {
    objects > CAPACITY.max(stored.len() / 4)
}

impl Octree {
    pub(super) fn apply(
        &mut self,
        change: Change,
        stored: &StoredObjects,
        pool: &Pool,
    ) -> Result<bool> {
        match change {
            Change::Inserted(slots) if is_many(slots.len(), stored) => return Ok(false),
            Change::Inserted(slots) => {
                self.enlarged.resize(stored.len())?;
                for slot in slots {
                    self.memo.push()?;
                    self.insert(slot, stored)?;
                }
            }
            Change::Updated(Some(slots)) if !is_many(slots.len(), stored) => {
                for &slot in slots {
                    if !self.enlarged.holds(slot, stored) {
                        self.follow_one(slot, stored)?;
                    }
                }
            }
            Change::Updated(_) => return self.follow_all(stored, pool),
            Change::Removed(slot) => {
                self.make_obsolete(slot);
                self.memo.records.swap_remove(slot as usize);
                self.enlarged.swap_remove(slot);
                if let Some(moved) = self.memo.records.get(slot as usize) {
                    self.blocks.slots[moved.entry as usize] = slot;
                }
            }
        }
        Ok(true)
    }

    fn follow_all(&mut self, stored: &StoredObjects, pool: &Pool) -> Result<bool> {
        let team = pool.team(stored.len());
        let samples = || (0..SAMPLES).map(|k| (k * stored.len() / SAMPLES) as u32);
        let escaped = || samples().filter(|&slot| !self.enlarged.holds(slot, stored));
        if !is_many(escaped().count() * stored.len() / SAMPLES, stored) {
            self.mark(stored, &team, |tree, first| tree.enlarged.escaped(first, stored))?;
            return self.follow_marked(stored).map(|()| true);
        }
        // Refitting all costs most of a build, and a few new entries cost as much as the rest.
        if escaped().filter(|&slot| !self.may_stay(slot, stored)).count() > SAMPLES / 64 {
            return Ok(false);
        }
        self.mark(stored, &team, |tree, first| {
            let slots = (first..stored.len()).take(64);
            slots.map(|slot| u64::from(!tree.may_stay(slot as u32, stored)) << (slot - first)).sum()
        })?;
        self.follow_marked(stored)?;
        self.fit_all(stored, pool).map(|()| true)
    }

    /// Sets the marks of each 64 slots from the number of the first.
    fn mark(
        &mut self,
        stored: &StoredObjects,
        team: &Team,
        marks_from: impl Fn(&Self, usize) -> u64 + Sync,
    ) -> Result {
        let mut marks = std::mem::take(&mut self.marks);
        marks.try_resize(stored.len().div_ceil(64), 0)?;
        let piece = team.piece(marks.len());
        team.each(marks.chunks_mut(piece).enumerate(), |(k, words)| {
            (k * piece..).zip(words).for_each(|(w, word)| *word = marks_from(self, 64 * w));
            Ok(())
        })?;
        self.marks = marks;
        Ok(())
    }

    /// Goes by ascending slot, so that the tree does not depend on the threads.
    fn follow_marked(&mut self, stored: &StoredObjects) -> Result {
        let marks = std::mem::take(&mut self.marks);
        let slots = || {
            let words = marks.iter().enumerate();
            words.flat_map(|(w, &word)| ones(word).map(move |bit| (64 * w + bit) as u32))
        };
        let (mut later, mut sooner) = (slots().skip(12), slots().skip(6));
        for slot in slots() {
            if let Some(later) = later.next() {
                prefetch(&self.memo.records[later as usize]);
                self.enlarged.prefetch(later);
                stored.shapes.prefetch(later);
            }
            if let Some(sooner) = sooner.next() {
                self.blocks.prefetch(locate(self.memo.entry(sooner)).0);
            }
            self.follow_one(slot, stored)?;
        }
        self.marks = marks;
        Ok(())
    }

    #[inline]
    fn follow_one(&mut self, slot: u32, stored: &StoredObjects) -> Result {
        if self.may_stay(slot, stored) {
            self.fit_one(slot, stored);
            return Ok(());
        }
        self.make_obsolete(slot);
        self.memo.restamp(slot);
        self.insert(slot, stored)
    }

    /// Whether an object's centre is in its bucket's loose cube, and its size within a level of
    /// the right one.
    #[inline]
    fn may_stay(&self, slot: u32, stored: &StoredObjects) -> bool {
        let place = self.blocks[locate(self.memo.entry(slot)).0].place;
        let (cube, thickness) =
            (self.nodes[place.node].cube_of(place.lane()), thickness(slot, stored));
        let suits = if place.lane() == OWN {
            4.0 * thickness > cube.width
        } else {
            thickness <= 2.0 * cube.width
        };
        suits && cube.loosely_contains(stored.centre(slot), self.expansion)
    }
}
