//! How `Engine::Auto` chooses.
//!
//! It looks at the use only when the objects change, never between two searches, so searches that
//! run at once cannot affect each other's order.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::input::Engine;

/// Up to this many objects, no structure pays for itself.
const FEW_OBJECTS: usize = 48;

/// Searches between two changes are *whole* if they list a row for every so many objects. They
/// then pay for a new grid.
const OBJECTS_PER_ROW: usize = 16;

#[derive(Default)]
pub(super) struct Auto {
    /// The rows listed since the last change.
    rows: AtomicUsize,
    /// For how many more rounds of whole searches it keeps to a tree that follows changes. One
    /// whole search among small moves is not worth two rebuilds.
    patience: u8,
}

impl Auto {
    pub(super) fn note_search(&self, rows: usize) {
        self.rows.fetch_add(rows, Relaxed);
    }

    /// The engine for an index that has just changed, and now holds `objects`.
    pub(super) fn after_change(&mut self, objects: usize) -> Engine {
        match std::mem::take(self.rows.get_mut()) {
            0 => {}
            rows if rows < objects / OBJECTS_PER_ROW => self.patience = 2,
            _ => self.patience = self.patience.saturating_sub(1),
        }
        match self.patience {
            _ if objects <= FEW_OBJECTS => Engine::Brute,
            0 => Engine::Grid,
            _ => Engine::Octree,
        }
    }
}
