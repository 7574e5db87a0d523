//! Collects rows that are found one at a time, and writes many with one reservation.

use super::{Hit, RowCount, Writer};
use crate::error::{Result, refuse};
use crate::host::memory::TryGrow;

/// Rows and hits together.
const FULL: usize = 4096;

#[derive(Default)]
pub(crate) struct RowBuffer {
    rows: Vec<RowCount>,
    hits: Vec<Hit>,
}

impl RowBuffer {
    pub(crate) fn clear(&mut self) {
        self.rows.clear();
        self.hits.clear();
    }

    /// Adds a row, and returns its hits.
    #[inline]
    pub(crate) fn add(
        &mut self,
        number: usize,
        hits: impl ExactSizeIterator<Item = Hit>,
    ) -> Result<&mut [Hit]> {
        let (start, count) = (self.hits.len(), hits.len());
        if count > i32::MAX as usize {
            refuse!(LimitExceeded, "row {number} has {count} members; the limit is {}", i32::MAX);
        }
        self.hits.try_extend(hits)?;
        self.rows.try_push(RowCount { number: number as u32, count: count as u32 })?;
        Ok(&mut self.hits[start..])
    }

    #[inline]
    pub(crate) fn send_if_full(&mut self, writer: &Writer) -> Result {
        if self.rows.len() + self.hits.len() < FULL { Ok(()) } else { self.send(writer) }
    }

    pub(crate) fn send(&mut self, writer: &Writer) -> Result {
        if let Some(mut reserved) = writer.reserve(&self.rows)? {
            let mut hits = self.hits.iter().copied();
            for (k, row) in self.rows.iter().enumerate() {
                reserved.store(k, hits.by_ref().take(row.count as usize));
            }
        }
        self.clear();
        Ok(())
    }
}
