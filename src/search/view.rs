//! What a search reads: the objects of an index, and the queries.

use crate::error::Result;
use crate::host::Pool;
use crate::host::memory::TryGrow;
use crate::input::{Objects, Options, Role};
use crate::kernel::Side;
use crate::simd::Simd;
use crate::store::{Ids, Shapes, Stamp, StoredObjects, check_automatic};

/// All of an index but its back ends.
#[derive(Clone, Copy)]
pub(crate) struct IndexView<'a> {
    pub options: &'a Options,
    pub simd: Simd,
    pub pool: &'a Pool,
    pub stored: StoredObjects<'a>,
    pub ids: &'a Ids,
    pub stamp: Stamp,
}

impl<'a> IndexView<'a> {
    pub(super) fn members(&self) -> Side<'a> {
        Side {
            counting_from: self.ids.counting_from(),
            ..Side::new(self.stored.shapes, self.ids.by_slot())
        }
    }
}

/// A copy of the queries of one call.
#[derive(Default)]
pub(crate) struct Queries {
    pub shapes: Shapes,
    /// The ids of those that came without.
    numbers: Vec<i32>,
}

impl Queries {
    /// Checks the queries, and copies their positions and sizes.
    pub(crate) fn load(&mut self, view: &IndexView, queries: &Objects) -> Result {
        let IndexView { stored, pool, .. } = *view;
        let extremes = queries.check(Role::Queries, stored.dimension, stored.cell, pool)?;
        self.shapes.assign(queries, &extremes, pool)
    }

    /// The loaded queries with their ids. Those that came without are numbered from `first`.
    pub(crate) fn named<'q>(&'q mut self, queries: &Objects<'q>, first: i32) -> Result<Side<'q>> {
        if let Some(ids) = queries.ids {
            return Ok(Side::new(&self.shapes, ids));
        }
        check_automatic(Role::Queries, first.into(), queries.count)?;
        self.numbers.clear();
        self.numbers.try_extend((0..queries.count as i32).map(|place| first + place))?;
        Ok(Side { counting_from: Some(first), ..Side::new(&self.shapes, &self.numbers) })
    }
}
