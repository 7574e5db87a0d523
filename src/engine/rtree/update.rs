//! Follows objects that move. One that stays in its leaf's enlarged box keeps its entry, and only
//! the bounding boxes change. One that escapes is removed and inserted again.

use super::node::{Mask, lanes};
use super::pack::STEPS_PER_OBJECT;
use super::{FAN, RTree};
use crate::error::Result;
use crate::host::Pool;
use crate::host::memory::TryGrow;
use crate::store::StoredObjects;

impl RTree {
    pub(super) fn update(&mut self, slots: &[u32], stored: &StoredObjects) -> Result<bool> {
        // Find those that escaped first: a refitted leaf's new enlarged box holds all its objects.
        for &slot in slots {
            if self.has_escaped(slot, stored) {
                self.escaped.try_push(slot)?;
            }
        }
        let mut escaped = 0;
        for &slot in slots {
            if self.escaped.get(escaped) == Some(&slot) {
                escaped += 1;
            } else {
                let entry = self.levels[0].entry_of(slot);
                self.set_box(0, entry, self.frame.object(stored, slot), stored);
            }
        }
        self.reinsert_escaped(stored)
    }

    /// Fits every node to where its objects are now.
    pub(super) fn update_all(&mut self, stored: &StoredObjects, pool: &Pool) -> Result<bool> {
        const SAMPLES: usize = 64;
        let samples = (0..stored.len() as u32).step_by(stored.len() / SAMPLES + 1);
        if samples.filter(|&slot| self.has_escaped(slot, stored)).count() > SAMPLES / 8 {
            return Ok(false);
        }
        let team = pool.team(stored.len().saturating_mul(STEPS_PER_OBJECT));
        let torus = self.frame.torus;
        self.fit_leaves(stored, &team, |enlarged, objects| {
            let escaped = objects.iter().map(|one| Mask::from(!torus.contains(enlarged, one)));
            escaped.rev().fold(0, |mask, escaped| mask << 1 | escaped)
        })?;
        let leaves = &self.levels[0];
        for leaf in 0..leaves.nodes.len() as u32 {
            for lane in lanes(leaves.node(leaf).escaped) {
                self.escaped.try_push(leaves.children_of(leaf)[lane])?;
            }
        }
        // Packing costs little more than such an update, so a few changes are reason enough.
        if self.changes + self.escaped.len() > stored.len() / 64 + FAN {
            return Ok(false);
        }
        self.fit_branches(stored);
        self.reinsert_escaped(stored)
    }

    #[inline]
    fn has_escaped(&self, slot: u32, stored: &StoredObjects) -> bool {
        let enlarged = &self.enlarged[self.levels[0].entry_of(slot).node as usize];
        !self.frame.torus.contains(enlarged, &self.frame.object(stored, slot))
    }

    fn reinsert_escaped(&mut self, stored: &StoredObjects) -> Result<bool> {
        if !self.accepts_changes(self.escaped.len(), stored) {
            return Ok(false);
        }
        // All leave before any arrives, so that none is drawn to a leaf that another has stretched.
        for k in 0..self.escaped.len() {
            self.remove(self.escaped[k], self.escaped[k], stored)?;
        }
        while let Some(slot) = self.escaped.pop() {
            self.insert(0, slot, stored)?;
        }
        Ok(true)
    }
}
