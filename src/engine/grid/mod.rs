//! The region partition of Vazic, Diyaroglu, Oterkus and Oterkus, for any cloud and any horizon.
//!
//! Space is cut into cubic *regions* of 64 *bins*, and only regions that hold an object are
//! stored. A region is one group of rows, and bins trim its neighbours to what it can reach. Their
//! width follows the density alone, so one partition serves every horizon.
//!
//! Two kinds of object would spoil a single width. Those much larger than a bin go to a coarser
//! [`Layer`], and a region that is far too crowded gets a finer layer of its own.

mod layer;
mod partition;
mod spacing;

use layer::Layer;
use partition::Scratch;
use spacing::Spacing;

use super::{Groups, Region, Runs, Scene, Statistics, Structure};
use crate::error::Result;
use crate::geometry::largest;
use crate::host::Pool;
use crate::host::memory::TryGrow;

/// Each size class takes about half or more of the objects left, so this is never reached by much.
const MAX_CLASSES: usize = 32;

#[derive(Default)]
pub(crate) struct Grid {
    entries: Vec<u32>,
    /// One for each size class.
    layers: Vec<Layer>,
    scratch: Scratch,
}

impl Structure for Grid {
    fn build(&mut self, scene: &Scene, pool: &Pool) -> Result {
        self.entries.clear();
        self.entries.try_extend(0..scene.len() as u32)?;
        self.entries.trim();
        self.layers.clear();
        let mut start = 0;
        while start < self.entries.len() {
            let rest = &mut self.entries[start..];
            let spacing = Spacing::suited_to(rest, scene)?;
            let last = scene.is_points() || self.layers.len() + 1 == MAX_CLASSES;
            let len = if last { rest.len() } else { small_first(rest, spacing.size_limit, scene) };
            let layer =
                Layer::new(&mut rest[..len], start, spacing, scene, pool, &mut self.scratch)?;
            self.layers.try_push(layer)?;
            start += len;
        }
        self.scratch.trim(scene.len());
        Ok(())
    }

    fn entries(&self) -> &[u32] {
        &self.entries
    }

    fn groups(&self, groups: &mut Groups) -> Result {
        self.layers.iter().try_for_each(|layer| layer.groups(groups))
    }

    fn candidates(&self, region: &Region, runs: &mut Runs) -> Result {
        region.for_each_image(|image, window| {
            self.layers.iter().try_for_each(|layer| layer.candidates(window, image, runs))
        })
    }

    fn statistics(&self) -> Statistics {
        let layers = self.layers.iter().map(Layer::bytes).sum::<usize>();
        let depth = self.layers.iter().map(Layer::depth).max().unwrap_or(0);
        Statistics {
            bytes: self.entries.bytes() + self.scratch.bytes() + layers,
            depth,
            obsolete: 0,
        }
    }
}

/// Moves the objects that reach at most `limit` from their centres to the front, and counts them.
fn small_first(slots: &mut [u32], limit: f64, scene: &Scene) -> usize {
    let mut small = 0;
    for i in 0..slots.len() {
        if largest(scene.size(slots[i]).extent()) <= limit {
            slots.swap(small, i);
            small += 1;
        }
    }
    small
}
