//! Builds the layers of the cell list. Until no objects are left:
//!
//! 1. Survey the objects, to choose a bin width.
//! 2. Take those that are small enough for it, a *size class*, and sort them into one layer.
//! 3. Build finer layers in the same way inside each crowded region.

use super::layer::{Content, Layer, Occupied};
use super::partition::Scratch;
use super::spacing::{BINS, Spacing};
use crate::engine::divide::move_to_front;
use crate::engine::{Groups, Survey};
use crate::error::Result;
use crate::geometry::{largest, zip};
use crate::host::Pool;
use crate::host::memory::{TryGrow, try_collect};
use crate::store::StoredObjects;

/// A region with no more objects than this has no table of bins, which would be larger.
const SPARSE: usize = 32;

/// A region with more objects than this gets a finer layer.
const CROWDED: usize = Groups::MAX;

/// The most layers within one another.
const MAX_DEPTH: usize = 24;

/// Each size class takes about half or more of the objects left, so few clouds come near this.
const MAX_CLASSES: usize = 32;

pub(super) struct Builder<'a> {
    pub stored: &'a StoredObjects<'a>,
    pub pool: &'a Pool,
    pub scratch: &'a mut Scratch,
}

impl Builder<'_> {
    /// Sorts `slots`, the entries from `first` on, into a layer for each size class. Makes none,
    /// and leaves them as they are, if that would be no finer than the layer `above`.
    pub(super) fn layers(
        &mut self,
        slots: &mut [u32],
        first: u32,
        above: Option<&Spacing>,
        depth: usize,
    ) -> Result<Vec<Layer>> {
        let (stored, mut layers, mut done) = (self.stored, Vec::new(), 0);
        while done < slots.len() {
            let rest = &mut slots[done..];
            let survey = Survey::of(stored, rest.len(), |place| rest[place])?;
            let spacing = Spacing::new(&survey, stored.dimension);
            if done == 0 && above.is_some_and(|above| !spacing.is_finer_than(above)) {
                break;
            }
            let is_last = stored.is_points() || layers.len() + 1 == MAX_CLASSES;
            let is_small = |&slot: &u32| largest(stored.size(slot).extent()) <= survey.size_limit();
            let len = if is_last { rest.len() } else { move_to_front(rest, is_small) };
            let (class, start) = (&mut rest[..len], first + done as u32);
            let mut layer = self.flat(class, start, spacing)?;
            let is_crowded =
                |region: &Occupied| depth < MAX_DEPTH && region.entries.len() > CROWDED;
            for region in layer.regions.iter_mut().filter(|region| is_crowded(region)) {
                let crowd =
                    &mut class[(region.entries.start - start) as usize..][..region.entries.len()];
                let finer = self.layers(crowd, region.entries.start, Some(&spacing), depth + 1)?;
                if !finer.is_empty() {
                    region.content = Content::Crowded(layer.finer.len() as u32);
                    layer.finer.try_push(finer)?;
                }
            }
            layers.try_push(layer)?;
            done += len;
        }
        Ok(layers)
    }

    /// One layer, with nothing finer in it.
    fn flat(&mut self, mut slots: &mut [u32], first: u32, spacing: Spacing) -> Result<Layer> {
        let Self { stored, pool, scratch } = self;
        let team = pool.team(slots.len());
        let partition = scratch.sort_by_region(slots, &spacing, stored, &team)?;
        let mut binned = 0;
        let regions = try_collect(partition.regions.iter().map(|(key, places)| {
            let content =
                if places.len() > SPARSE { Content::Bins(binned) } else { Content::Sparse };
            binned += u32::from(places.len() > SPARSE);
            Occupied { key: *key, entries: first + places.start..first + places.end, content }
        }))?;
        let mut tables = try_collect((0..binned).map(|_| [0; BINS + 1]))?;

        let mut free_tables = &mut tables[..];
        let tasks = partition.regions.chunks(16).map(|regions| {
            let len = regions.iter().map(|(_, places)| places.len()).sum::<usize>();
            let binned = regions.iter().filter(|(_, places)| places.len() > SPARSE).count();
            (regions, slots.split_off_mut(..len), free_tables.split_off_mut(..binned))
        });
        team.each(tasks, |(regions, slots, tables)| {
            let (mut slots, mut tables) =
                (slots.expect("counted"), tables.expect("counted").iter_mut());
            for (_, places) in regions {
                let table = if places.len() > SPARSE { tables.next() } else { None };
                let slots = slots.split_off_mut(..places.len()).expect("counted");
                scratch.sort_by_bin(places.clone(), slots, table);
            }
            Ok(())
        })?;
        let keys = regions.iter().fold([[i64::MAX; 3], [i64::MIN; 3]], |[low, high], region| {
            [zip(low, region.key, i64::min), zip(high, region.key, i64::max)]
        });
        let extent = partition.size.extent();
        Ok(Layer { spacing, keys, extent, regions, tables, finer: Vec::new() })
    }
}
