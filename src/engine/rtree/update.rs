//! Objects that move: in place while they stay at home, and otherwise to another leaf.

use super::node::{Mask, lanes};
use super::pack::STEPS_PER_OBJECT;
use super::{FAN, RTree};
use crate::error::Result;
use crate::host::Pool;
use crate::host::memory::TryGrow;
use crate::store::StoredObjects;

impl RTree {
    pub(super) fn update(&mut self, slots: &[u32], stored: &StoredObjects) -> Result<bool> {
        // Strays are known first: a leaf that is fitted takes all its objects into its new home.
        for &slot in slots {
            if self.has_strayed(slot, stored) {
                self.strays.try_push(slot)?;
            }
        }
        let mut strays = 0;
        for &slot in slots {
            if self.strays.get(strays) == Some(&slot) {
                strays += 1;
            } else {
                let entry = self.levels[0].entry_of(slot);
                self.cover(0, entry, self.chart.object(stored, slot), stored);
            }
        }
        self.rehouse_strays(stored)
    }

    /// Fits every node to where its objects are now.
    pub(super) fn update_all(&mut self, stored: &StoredObjects, pool: &Pool) -> Result<bool> {
        const SAMPLES: usize = 64;
        let samples = (0..stored.len() as u32).step_by(stored.len() / SAMPLES + 1);
        if samples.filter(|&slot| self.has_strayed(slot, stored)).count() > SAMPLES / 8 {
            return Ok(false);
        }
        let team = pool.team(stored.len().saturating_mul(STEPS_PER_OBJECT));
        let torus = self.chart.torus;
        self.fit_leaves(stored, &team, |home, objects| {
            let strayed = objects.iter().map(|object| Mask::from(!torus.contains(home, object)));
            strayed.rev().fold(0, |mask, strayed| mask << 1 | strayed)
        })?;
        let leaves = &self.levels[0];
        for leaf in 0..leaves.nodes.len() as u32 {
            for lane in lanes(leaves.node(leaf).strays) {
                self.strays.try_push(leaves.children_of(leaf)[lane])?;
            }
        }
        // Beside the cost of such updates, packing is cheap: it is worth doing at the first wear.
        if self.changes + self.strays.len() > stored.len() / 64 + FAN {
            return Ok(false);
        }
        self.fit_branches(stored);
        self.rehouse_strays(stored)
    }

    #[inline]
    fn has_strayed(&self, slot: u32, stored: &StoredObjects) -> bool {
        let home = &self.homes[self.levels[0].entry_of(slot).node as usize];
        !self.chart.torus.contains(home, &self.chart.object(stored, slot))
    }

    fn rehouse_strays(&mut self, stored: &StoredObjects) -> Result<bool> {
        if !self.affords(self.strays.len(), stored) {
            return Ok(false);
        }
        // All leave before any arrives, so that none is drawn to a leaf that another has stretched.
        for k in 0..self.strays.len() {
            self.remove(self.strays[k], self.strays[k], stored)?;
        }
        while let Some(slot) = self.strays.pop() {
            self.insert(0, slot, stored)?;
        }
        Ok(true)
    }
}
