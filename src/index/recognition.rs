//! Whether the objects lie on a lattice. The first family search after a change finds out.

use std::sync::OnceLock;

use super::Contents;
use crate::error::Result;
use crate::host::Lock;
use crate::host::memory::TryGrow;
use crate::kernel::{Lattice, Sites};

#[derive(Default)]
pub(super) struct Recognition {
    found: OnceLock<Option<Lattice>>,
    /// Whoever holds it is the one to look.
    spare: Lock<Sites>,
}

impl Recognition {
    /// It looks only if `is_wanted`, which is asked once after each change.
    pub(super) fn lattice(
        &self,
        contents: &Contents,
        is_wanted: impl FnOnce() -> Result<bool>,
    ) -> Result<Option<&Lattice>> {
        if let Some(found) = self.found.get() {
            return Ok(found.as_ref());
        }
        let mut spare = self.spare.lock();
        let mut found = None;
        if self.found.get().is_none()
            && let Some(first_id) = contents.ids.counting_from()
            && contents.cell.is_open()
            && contents.scene().is_points()
            && is_wanted()?
        {
            let points = contents.shapes.positions();
            found = Lattice::find(points, first_id, &contents.pool, std::mem::take(&mut spare))?;
        }
        Ok(self.found.get_or_init(|| found).as_ref())
    }

    /// Notes that the objects or their cell have changed.
    pub(super) fn forget(&mut self) {
        if let Some(Some(lattice)) = self.found.take() {
            self.spare = Lock::new(lattice.into_sites());
        }
    }

    pub(super) fn bytes(&self) -> usize {
        let spare = self.spare.lock().bytes();
        spare + self.found.get().and_then(Option::as_ref).map_or(0, Lattice::bytes)
    }
}
