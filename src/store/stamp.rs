//! A version number for an index, by which a list can tell whether the index has changed.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Equal stamps mean the same index in the same state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stamp {
    /// No two indexes of a process share it.
    index: u64,
    /// Inserts and removes.
    turnovers: u64,
    /// Updates and new cells.
    moves: u64,
}

impl Stamp {
    pub(crate) fn of_new_index() -> Self {
        static INDEXES: AtomicU64 = AtomicU64::new(0);
        Self { index: INDEXES.fetch_add(1, Relaxed), turnovers: 0, moves: 0 }
    }

    pub(crate) fn note_turnover(&mut self) {
        self.turnovers += 1;
    }

    pub(crate) fn note_move(&mut self) {
        self.moves += 1;
    }

    /// Whether both are of one index, with the same objects in the same slots.
    pub(crate) fn has_same_objects(&self, other: &Self) -> bool {
        (self.index, self.turnovers) == (other.index, other.turnovers)
    }
}
