//! A cell list: the region partition of Vazic, Diyaroglu, Oterkus and Oterkus, for any cloud and
//! any cutoff. Its cells are called *bins* here, since "cell" means the periodic one.
//!
//! Space is cut into cubic *regions* of 64 bins, and only regions that hold an object are stored. A
//! region is one group of rows, and its candidates are the bins that it can reach. The bin width
//! depends on the density alone, so one partition serves every horizon.
//!
//! No single width suits every cloud. Objects much larger than a bin go to a coarser [`Layer`], and
//! a region that is far too crowded gets a finer layer of its own.

mod build;
mod layer;
mod partition;
mod spacing;

use build::Builder;
use layer::Layer;
use partition::Scratch;

use super::{Groups, Region, Runs, Statistics, Structure};
use crate::error::Result;
use crate::host::Pool;
use crate::host::memory::TryGrow;
use crate::store::StoredObjects;

#[derive(Default)]
pub(crate) struct Grid {
    entries: Vec<u32>,
    /// One for each size class.
    layers: Vec<Layer>,
    scratch: Scratch,
}

impl Structure for Grid {
    fn build(&mut self, stored: &StoredObjects, pool: &Pool) -> Result {
        self.entries.clear();
        self.entries.try_extend(0..stored.len() as u32)?;
        self.entries.trim();
        self.layers.clear();
        let mut builder = Builder { stored, pool, scratch: &mut self.scratch };
        self.layers = builder.layers(&mut self.entries, 0, None, 1)?;
        self.scratch.trim(stored.len());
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
