//! Objects that move: in place while they stay at home, and otherwise to another leaf.

use super::node::{Mask, lanes};
use super::pack::STEPS_PER_OBJECT;
use super::{FAN, RTree};
use crate::error::Result;
use crate::host::Pool;
use crate::host::memory::TryGrow;
use crate::store::Scene;

impl RTree {
    pub(super) fn update(&mut self, slots: &[u32], scene: &Scene, pool: &Pool) -> Result<bool> {
        if slots.len() > scene.len() / 4 + FAN {
            return self.update_all(scene, pool);
        }
        // Strays are known first: a leaf that is fitted takes all its objects into its new home.
        for &slot in slots {
            if self.has_strayed(slot, scene) {
                self.strays.try_push(slot)?;
            }
        }
        let mut strays = 0;
        for &slot in slots {
            if self.strays.get(strays) == Some(&slot) {
                strays += 1;
            } else {
                self.cover(0, self.levels[0].entry_of(slot), self.chart.object(scene, slot), scene);
            }
        }
        self.rehouse_strays(scene)
    }

    /// Fits every node to where its objects are now.
    pub(super) fn update_all(&mut self, scene: &Scene, pool: &Pool) -> Result<bool> {
        const SAMPLES: usize = 64;
        let samples = (0..scene.len() as u32).step_by(scene.len() / SAMPLES + 1);
        if samples.filter(|&slot| self.has_strayed(slot, scene)).count() > SAMPLES / 8 {
            return Ok(false);
        }
        let team = pool.team(scene.len().saturating_mul(STEPS_PER_OBJECT));
        let torus = self.chart.torus;
        self.fit_leaves(scene, &team, |home, objects| {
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
        if self.changes + self.strays.len() > scene.len() / 64 + FAN {
            return Ok(false);
        }
        self.fit_branches(scene);
        self.rehouse_strays(scene)
    }

    #[inline]
    fn has_strayed(&self, slot: u32, scene: &Scene) -> bool {
        let home = &self.homes[self.levels[0].entry_of(slot).node as usize];
        !self.chart.torus.contains(home, &self.chart.object(scene, slot))
    }

    fn rehouse_strays(&mut self, scene: &Scene) -> Result<bool> {
        if !self.affords(self.strays.len(), scene) {
            return Ok(false);
        }
        // All leave before any arrives, so that none is drawn to a leaf that another has stretched.
        for k in 0..self.strays.len() {
            self.remove(self.strays[k], self.strays[k], scene)?;
        }
        while let Some(slot) = self.strays.pop() {
            self.insert(0, slot, scene)?;
        }
        Ok(true)
    }
}
