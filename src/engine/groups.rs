//! Groups of nearby rows: the unit of work for the kernel and for threads.

use std::ops::Range;

use crate::error::Result;
use crate::host::memory::TryGrow;

pub(crate) struct Groups {
    ranges: Vec<Range<u32>>,
    /// Where each closed group's ranges end.
    ends: Vec<usize>,
    /// The entries of the open group.
    pending: usize,
    /// A larger group is cut into pieces of this size.
    limit: usize,
}

impl Default for Groups {
    fn default() -> Self {
        Self { ranges: Vec::new(), ends: Vec::new(), pending: 0, limit: Self::MAX }
    }
}

impl Groups {
    /// Enough rows to pay for gathering their candidates, and few enough that those stay in cache.
    pub(crate) const IDEAL: usize = 1536;

    /// No group is larger.
    pub(crate) const MAX: usize = 8192;

    /// Adds entries to the open group.
    pub(crate) fn push(&mut self, mut entries: Range<u32>) -> Result {
        while !entries.is_empty() {
            if self.pending == self.limit {
                self.close()?;
            }
            let taken = entries.len().min(self.limit - self.pending);
            let end = entries.start + taken as u32;
            self.ranges.try_push(entries.start..end)?;
            self.pending += taken;
            entries.start = end;
        }
        Ok(())
    }

    /// Ends the open group, if it has any entries.
    pub(crate) fn close(&mut self) -> Result {
        if std::mem::take(&mut self.pending) > 0 {
            self.ends.try_push(self.ranges.len())?;
        }
        Ok(())
    }

    /// Adds a whole group.
    pub(crate) fn add(&mut self, entries: Range<u32>) -> Result {
        self.push(entries)?;
        self.close()
    }

    /// Starts afresh, for that many rows. Each of `threads` is to get a group at least.
    pub(crate) fn begin(&mut self, rows: usize, threads: usize) {
        self.limit = rows.div_ceil(threads).clamp(1, Self::MAX);
        self.ranges.clear();
        self.ends.clear();
        self.pending = 0;
    }

    /// The closed groups.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &[Range<u32>]> + Send {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        starts.zip(&self.ends).map(|(start, &end)| &self.ranges[start..end])
    }
}
