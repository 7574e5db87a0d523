//! A search as the host has planned it, and the memory in which the device works on it.

use super::array::Array;
use super::columns::Columns;
use super::layout::{self, Hit, Progress, Seat, Side};
use super::session::Session;
use crate::error::Result;
use crate::input::Flags;
use crate::store::{Ids, Partner, Shapes, StoredObjects};

pub(crate) struct Job<'a> {
    pub plan: layout::Plan,
    pub flags: Flags,
    pub stored: StoredObjects<'a>,
    pub ids: &'a Ids,
    /// `None` for a family search.
    pub queries: Option<Queries<'a>>,
    pub horizon: f64,
    /// By ordinal, in place of `horizon`; or empty.
    pub horizons: &'a [f64],
    pub rules: Rules<'a>,
    /// Whether the list is to stay on the device.
    pub stays: bool,
}

pub(crate) struct Queries<'a> {
    /// If they are away, the workspace has them.
    pub shapes: &'a Shapes,
    pub ids: &'a [i32],
    pub counting_from: Option<i32>,
}

/// The arrays of [`layout::Rules`], and the rest of it.
#[derive(Default)]
pub(crate) struct Rules<'a> {
    pub numbers: layout::Rules,
    pub types: &'a [i32],
    pub type_horizons: &'a [f64],
    pub type_cores: Vec<f64>,
    pub first_partner: &'a [usize],
    pub partners: &'a [Partner],
}

/// A list's memory on the device: the result, and what a search needs on the way.
#[derive(Default)]
pub(crate) struct Workspace {
    pub(super) queries: Columns,
    query_ids: Array<i32>,
    pub(super) horizons: Array<f64>,
    types: Array<i32>,
    type_horizons: Array<f64>,
    type_cores: Array<f64>,
    first_partner: Array<usize>,
    partners: Array<Partner>,

    pub(super) seats: Array<Seat>,
    pub(super) order: Array<u32>,
    pub(super) cell_rows: Array<u32>,
    pub(super) cell_first: Array<i64>,
    pub(super) partials: Array<i64>,
    pub(super) progress: Array<Progress>,
    pub(super) hits: Array<Hit>,

    pub(super) ids: Array<i32>,
    pub(super) first: Array<i64>,
    pub(super) count: Array<i32>,
    pub(super) members: Array<i32>,
    pub(super) shifts: Array<i32>,
    pub(super) distances: Array<f64>,
    pub(super) vectors: Array<f64>,
}

impl Workspace {
    /// The queries, without their horizons.
    pub(super) fn send_queries(&mut self, on: &Session, queries: &Queries) -> Result<Side> {
        if !queries.shapes.is_away() {
            self.queries.upload(on, queries.shapes)?;
        }
        let ids = if queries.counting_from.is_some() { &[] } else { queries.ids };
        let (ids, first_id) = (self.query_ids.upload(on, ids)?, queries.counting_from.unwrap_or(0));
        Ok(Side { shapes: self.queries.shapes(), ids, first_id, ..Side::default() })
    }

    pub(super) fn send_rules(&mut self, on: &Session, rules: &Rules) -> Result<layout::Rules> {
        Ok(layout::Rules {
            types: self.types.upload(on, rules.types)?,
            type_horizons: self.type_horizons.upload(on, rules.type_horizons)?,
            type_cores: self.type_cores.upload(on, &rules.type_cores)?,
            first_partner: self.first_partner.upload(on, rules.first_partner)?,
            partners: self.partners.upload(on, rules.partners)?.cast(),
            ..rules.numbers
        })
    }
}
