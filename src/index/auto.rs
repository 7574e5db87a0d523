//! How `Engine::Auto` chooses.
//!
//! It looks at the use only when the objects change, never between two searches, so searches that
//! run at once cannot affect each other's order.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::engine::Survey;
use crate::error::Result;
use crate::input::{Call, Engine};
use crate::store::StoredObjects;

/// Up to this many objects, no structure pays for itself.
const FEW_OBJECTS: usize = 48;

/// Searches between two changes are *whole* if they list a row for every so many objects. They
/// then pay for a new structure.
const OBJECTS_PER_ROW: usize = 16;

/// The steps after which the octree gets another try, once it could not follow the objects.
const RESTLESS_STEPS: u32 = 64;

/// What the searches between two changes came to.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Use {
    #[default]
    Unknown,
    WholeSearches,
    WholeNearest,
    FewQueries,
    /// Whole searches, once, after few queries. That is not yet worth two rebuilds.
    Mixed,
}

#[derive(Default)]
pub(super) struct Auto {
    /// The rows listed since the last change: within a horizon, and of nearest neighbours.
    rows: [AtomicUsize; 2],
    latest: Use,
    /// Whether the structure has followed a change since it was built.
    has_followed: bool,
    /// For how many more steps the objects are taken to move too fast for the octree.
    restless: u32,
    /// How many more small changes must pass before the R-tree is worth a rebuild.
    settling: usize,
}

impl Auto {
    pub(super) fn note_search(&self, call: Call, rows: usize) {
        self.rows[usize::from(call == Call::Nearest)].fetch_add(rows, Relaxed);
    }

    /// Notes a change that leaves `objects`, and may have moved many. Returns the engine that
    /// should follow it, if one should.
    pub(super) fn note_change(&mut self, objects: usize, moves_many: bool) -> Option<Engine> {
        let [within, nearest] = self.rows.each_mut().map(|rows| std::mem::take(rows.get_mut()));
        self.restless = if moves_many { self.restless.saturating_sub(1) } else { 0 };
        self.settling =
            if moves_many { objects / OBJECTS_PER_ROW } else { self.settling.saturating_sub(1) };
        self.latest = match within + nearest {
            0 => self.latest,
            rows if rows < objects / OBJECTS_PER_ROW => Use::FewQueries,
            _ if self.latest == Use::FewQueries => Use::Mixed,
            _ if nearest > within => Use::WholeNearest,
            _ => Use::WholeSearches,
        };
        self.by_use(objects)
    }

    /// Notes whether the structure did follow the change.
    pub(super) fn note_outcome(&mut self, followed: bool, engine: Engine) {
        // An octree that must be built anew at every step is only a slow grid.
        if engine == Engine::Octree && !followed && !self.has_followed {
            self.restless = RESTLESS_STEPS;
        }
        self.has_followed = followed;
    }

    /// The engine, where the count and the use settle it.
    fn by_use(&self, objects: usize) -> Option<Engine> {
        match self.latest {
            _ if objects <= FEW_OBJECTS => Some(Engine::Brute),
            Use::FewQueries | Use::Mixed if self.restless > 0 => Some(Engine::Grid),
            Use::FewQueries | Use::Mixed if self.settling > 0 => Some(Engine::Octree),
            Use::FewQueries | Use::Mixed => Some(Engine::RTree),
            // The kernel adapts to uneven data by itself, and a grid is the quickest to build.
            Use::WholeSearches => Some(Engine::Grid),
            Use::Unknown | Use::WholeNearest => None,
        }
    }

    /// The engine for a structure that is about to be built.
    pub(super) fn choose(&self, stored: &StoredObjects) -> Result<Engine> {
        if let Some(engine) = self.by_use(stored.len()) {
            return Ok(engine);
        }
        // A single query pays for every bin that does not suit its neighbourhood.
        Ok(if Survey::of(stored, stored.len(), |slot| slot as u32)?.is_uneven(stored) {
            Engine::KdTree
        } else {
            Engine::Grid
        })
    }
}
