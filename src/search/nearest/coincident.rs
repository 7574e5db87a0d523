//! Thins out coincident objects before a search for nearest neighbours.
//!
//! No radius separates objects at one position, so a query near them must look at them all. But ties
//! go by id, so only the `k` lowest ids there can be in any answer. If many queries would meet such
//! objects, the search runs on a copy without the others.

use super::seek::Seeker;
use crate::engine::{self, Structure};
use crate::error::Result;
use crate::host::memory::{TryGrow, try_collect};
use crate::input::{Engine, Extremes, Objects};
use crate::kernel::Side;
use crate::search::IndexView;
use crate::search::workspace::Worker;
use crate::store::{Shapes, StoredObjects};

/// One query in so many is tried beforehand. It is prime, so as not to beat against a lattice.
const QUERIES_PER_PROBE: usize = 251;

/// What thinning costs for each object, in candidates.
const THINNING: usize = 32;

impl Seeker<'_> {
    /// Whether the queries would spend more on coincident objects than it takes to thin them out.
    pub(super) fn meets_many_coincident(&self, worker: &mut Worker) -> Result<bool> {
        let mut excess = 0;
        for probe in 0..self.plan.rows.len() / QUERIES_PER_PROBE {
            self.seek(probe * QUERIES_PER_PROBE + probe % QUERIES_PER_PROBE, worker)?;
            excess += worker.ranking.hits.len().saturating_sub(16 * self.many());
            if excess * QUERIES_PER_PROBE > THINNING * self.plan.exact.members.ids.len() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// The centres of the `k` objects of lowest id at each position.
pub(super) struct Thinned {
    shapes: Shapes,
    ids: Vec<i32>,
    pub structure: Box<dyn Structure>,
}

impl Thinned {
    pub(super) fn new(view: &IndexView, k: usize) -> Result<Self> {
        let IndexView { options, pool, stored, ids, .. } = *view;
        let key = |(slot, &id)| (stored.shapes.position(slot as u32).map(f64::to_bits), id);
        let mut objects = try_collect(ids.by_slot().iter().enumerate().map(key))?;
        objects.sort_unstable();
        let (mut centres, mut labels) = (Vec::new(), Vec::new());
        for coincident in objects.chunk_by(|a, b| a.0 == b.0) {
            for &(bits, id) in coincident.iter().take(k) {
                centres.try_push(bits.map(f64::from_bits))?;
                labels.try_push(id)?;
            }
        }
        drop(objects);

        let extremes =
            Extremes { farthest: stored.shapes.extremes().farthest, ..Extremes::default() };
        let shapes = Shapes::of(&Objects::new(&centres), &extremes)?;
        let mut structure = engine::create(Engine::KdTree, options)?;
        structure.build(&StoredObjects { shapes: &shapes, ..stored }, pool)?;
        Ok(Self { shapes, ids: labels, structure })
    }

    pub(super) fn members(&self) -> Side<'_> {
        Side::new(&self.shapes, &self.ids)
    }
}
