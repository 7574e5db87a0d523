//! The memory in which the device works on a search, and the copying of its inputs there.

use super::array::Array;
use super::columns::Columns;
use super::convert::matrix;
use super::layout::{Hit, Progress, RowBin, Rules, Side};
use super::session::Session;
use crate::error::Result;
use crate::geometry::{greater, lesser};
use crate::host::memory::try_collect;
use crate::kernel::{self, ExactTest};
use crate::store::Partner;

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

    pub(super) row_bins: Array<RowBin>,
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
    /// The queries, without their horizons. If they are away, they are here already.
    pub(super) fn send_queries(&mut self, on: &Session, queries: &kernel::Side) -> Result<Side> {
        if !queries.shapes.is_away() {
            self.queries.upload(on, queries.shapes)?;
        }
        let ids = if queries.counting_from.is_some() { &[] } else { queries.ids };
        let (ids, first_id) = (self.query_ids.upload(on, ids)?, queries.counting_from.unwrap_or(0));
        Ok(Side { shapes: self.queries.shapes(), ids, first_id, ..Side::default() })
    }

    pub(super) fn send_rules(&mut self, on: &Session, exact: &ExactTest) -> Result<Rules> {
        let mut sent = Rules { factor: exact.test.factor, shape_core: 1.0, ..Rules::default() };
        let Some(rules) = exact.rules else { return Ok(sent) };
        sent.factor = rules.factor;
        if let Some(shape) = rules.horizon_shape {
            (sent.has_shape, sent.is_box) = (true, shape.is_box);
            (sent.semi_axes, sent.directions) = (shape.semi_axes.into(), matrix(shape.directions));
            sent.shape_core = shape.inner() * rules.factor / exact.test.factor;
        }
        if let Some(types) = rules.types {
            let cores = try_collect((0..types.count).map(|own| {
                let horizons = || types.row(own).iter().copied();
                let least = horizons().fold(f64::INFINITY, lesser);
                if least > 0.0 { least / horizons().fold(0.0, greater) } else { 0.0 }
            }))?;
            (sent.first_type, sent.type_count) = (types.first, types.count as u32);
            sent.types = self.types.upload(on, types.of)?;
            sent.type_horizons = self.type_horizons.upload(on, types.horizons)?;
            sent.type_cores = self.type_cores.upload(on, &cores)?;
        }
        let (first_partner, partners) = rules.excluded.arrays();
        sent.first_partner = self.first_partner.upload(on, first_partner)?;
        sent.partners = self.partners.upload(on, partners)?.cast();
        Ok(sent)
    }
}
