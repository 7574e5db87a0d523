//! One rank's state, and the loading of its objects into the local index.

use bytemuck::{cast_slice, cast_slice_mut};

use super::directory::Directory;
use super::halo::Halo;
use super::objects::LocalObjects;
use super::partition::Partition;
use crate::error::{Result, refuse};
use crate::geometry::Cell;
use crate::host::memory::{TryGrow, try_collect};
use crate::input::{Extremes, Role};
use crate::{Index, List, Objects, Options};

pub(super) struct RankState {
    pub options: Options,
    pub cell: Cell,
    /// The owned objects, and then the ghosts.
    pub objects: LocalObjects,
    pub owned: usize,
    pub halo: Option<Halo>,
    pub directory: Directory,
    /// A copy of `objects`, so nothing that goes wrong in it can lose an object.
    pub local: Index,
    /// Whether `local` has the cell and the owned objects as they are.
    pub is_loaded: bool,
    /// The local index's own results, where the caller's list is made from them.
    pub families: List,
    pub answers: List,
    pub found: Found,
    pub partition: Option<Partition>,
    pub weight: f64,
    pub data: Data,
    /// The caller may pass `data` to the next migration, which therefore writes here.
    pub spare_data: Data,
}

/// The objects that the members of a range query stand for.
#[derive(Default)]
pub(super) struct Found {
    pub global_ids: Vec<i64>,
    pub owners: Vec<i32>,
}

/// The solver's bytes for each owned object, aligned for any number.
#[derive(Default)]
pub(super) struct Data {
    blocks: Vec<u128>,
    len: usize,
}

impl Data {
    pub(super) fn bytes(&self) -> &[u8] {
        &cast_slice(&self.blocks)[..self.len]
    }

    pub(super) fn resize(&mut self, len: usize) -> Result<&mut [u8]> {
        self.blocks.try_resize(len.div_ceil(size_of::<u128>()), 0)?;
        self.len = len;
        Ok(&mut cast_slice_mut(&mut self.blocks)[..len])
    }
}

impl RankState {
    pub(super) fn new(options: Options) -> Result<Self> {
        Ok(Self {
            local: Index::new(&options)?,
            objects: LocalObjects::new(options.dimension),
            options,
            cell: Cell::OPEN,
            owned: 0,
            halo: None,
            directory: Directory::default(),
            is_loaded: true,
            families: List::new(),
            answers: List::new(),
            found: Found::default(),
            partition: None,
            weight: 1.0,
            data: Data::default(),
            spare_data: Data::default(),
        })
    }

    pub(super) fn check(&self, objects: &Objects, role: Role, cell: &Cell) -> Result<Extremes> {
        objects.check(role, self.options.dimension, cell, self.local.view().pool)
    }

    pub(super) fn owned_objects(&self) -> Objects<'_> {
        self.objects.batch(0..self.owned)
    }

    pub(super) fn check_owned(&self, cell: &Cell) -> Result<Extremes> {
        self.check(&self.owned_objects(), Role::Objects, cell)
    }

    pub(super) fn drop_ghosts(&mut self) {
        self.halo = None;
        self.objects.truncate(self.owned);
    }

    /// Forgets everything that is indexed by local number, before the owned objects change.
    pub(super) fn forget_numbers(&mut self) {
        self.drop_ghosts();
        self.data.len = 0;
        self.is_loaded = false;
    }

    /// The local number of the object at `place`. `place` may be the end of a range.
    pub(super) fn number(&self, place: usize) -> Result<i32> {
        let first = self.options.first_id;
        let Ok(number) = i32::try_from(first as usize + place) else {
            let limit = i32::MAX;
            refuse!(
                LimitExceeded,
                "{place} local numbers from {first} would pass the limit of {limit}"
            );
        };
        Ok(number)
    }

    /// Makes the local index hold the first `count` objects. Only its last ids are added or
    /// removed, so it needs no map of ids, and an engine that supports it can update in place.
    pub(super) fn load(&mut self, count: usize) -> Result {
        self.is_loaded = false;
        let (before, kept) = (self.local.len(), self.local.len().min(count));
        if kept < before {
            self.local.remove(&try_collect(self.number(kept)?..self.number(before)?)?)?;
        }
        if self.local.view().stored.cell != &self.cell {
            // Either cell may be unable to hold the positions that go with the other.
            self.local.set_cell(Cell::OPEN)?;
        }
        self.local.update(&self.objects.batch(0..kept))?;
        self.local.set_cell(self.cell.clone())?;
        self.number(count)?;
        self.local.insert(&self.objects.batch(kept..count))?;
        self.local.has_ghosts = count > self.owned;
        self.is_loaded = true;
        Ok(())
    }
}
