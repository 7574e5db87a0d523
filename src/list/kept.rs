//! What a list remembers of a search with a skin.

use super::{Queries, Table};
use crate::error::Result;
use crate::geometry::{Cell, Combine, Shift, Stencil};
use crate::host::memory::TryGrow;
use crate::input::{Flags, Search, Types};
use crate::store::{Shapes, Stamp};

/// The memory is reused from one rebuild to the next.
#[derive(Default)]
pub(crate) struct Kept {
    /// `None` unless the rest describes the list.
    pub state: Option<KeptState>,
    pub request: Request,
    /// As they were at the search.
    pub objects: Shapes,
    pub queries: Shapes,
    pub query_ids: Vec<i32>,
    /// The queries of the call under way.
    pub loaded: Queries,
    /// The pairs within horizon + skin, where the list itself is made from them at each call.
    pub pairs: Table,
    /// Their rows as they lie in memory. With `ANY_ORDER`, that is near to near in space.
    pub rows: Vec<KeptRow>,
    /// For each member and each row, the shift that undoes the caller's wrapping since the search.
    pub unwrapping: [Vec<Shift>; 2],
}

#[derive(Clone, Copy)]
pub(crate) struct KeptRow {
    pub first: usize,
    pub number: u32,
    pub count: u32,
}

impl Kept {
    /// Follows a search into `pairs`.
    pub(crate) fn order_rows(&mut self) -> Result {
        let rows = self.pairs.first().iter().zip(self.pairs.count()).enumerate();
        self.rows.clear();
        self.rows.try_extend(rows.map(|(number, (&first, &count))| KeptRow {
            first: first as usize,
            number: number as u32,
            count: count as u32,
        }))?;
        self.rows.sort_unstable_by_key(|row| (row.first, row.number));
        Ok(())
    }
}

pub(crate) struct KeptState {
    pub stamp: Stamp,
    pub cell: Cell,
    pub has_queries: bool,
}

/// A copy of a search.
#[derive(Default)]
pub(crate) struct Request {
    settings: Settings,
    /// For each row, or for each pair of types.
    horizons: Vec<f64>,
    types: Vec<i32>,
    excluded: Vec<[i32; 2]>,
}

#[derive(Default, PartialEq)]
struct Settings {
    /// The horizon, the tolerance and the skin.
    numbers: [f64; 3],
    combine: Option<Combine>,
    flags: Flags,
    rows: Option<std::ops::Range<usize>>,
    first_type: Option<i32>,
    stencil: Option<Stencil>,
}

impl Settings {
    fn of(search: &Search, stencil: Option<Stencil>) -> Self {
        Self {
            numbers: [search.horizon, search.tolerance, search.skin],
            combine: search.horizons.map(|_| search.combine),
            flags: search.flags,
            rows: search.rows.clone(),
            first_type: search.types.map(|types| types.first),
            stencil,
        }
    }
}

fn arrays<'a>(search: &Search<'a>) -> (&'a [f64], &'a [i32]) {
    match search.types {
        Some(Types { horizons, of, .. }) => (horizons, of),
        None => (search.horizons.unwrap_or_default(), &[]),
    }
}

impl Request {
    pub(crate) fn is(&self, search: &Search, stencil: Option<Stencil>) -> bool {
        self.settings == Settings::of(search, stencil)
            && (&self.horizons[..], &self.types[..]) == arrays(search)
            && self.excluded == search.excluded
    }

    pub(crate) fn copy_from(&mut self, search: &Search, stencil: Option<Stencil>) -> Result {
        self.settings = Settings::of(search, stencil);
        let (horizons, types) = arrays(search);
        self.horizons.try_copy_from(horizons)?;
        self.types.try_copy_from(types)?;
        self.excluded.try_copy_from(search.excluded)
    }
}
