//! Cuts counted rows into the chunks of a stream.

use std::ops::Range;

use super::Plan;
use crate::list::Layout;

/// A chunk of the default size takes about as much memory as the search's own work does, and is
/// worth the look at every object that each chunk costs.
const ENTRIES_PER_OBJECT: u64 = 8;
const LEAST_ENTRIES: u64 = 1 << 22;

/// Gives each chunk's rows, and their counts.
pub(crate) struct Chunks<'a> {
    counts: &'a [i32],
    first_row: usize,
    layout: Layout,
    most_entries: u64,
    memory_limit: u64,
}

impl<'a> Chunks<'a> {
    /// `counts` are those of the plan's rows. With `most_entries` 0, it picks a size.
    pub(crate) fn new(plan: &Plan, counts: &'a [i32], most_entries: u64) -> Self {
        let usual = LEAST_ENTRIES.max(ENTRIES_PER_OBJECT * plan.view.stored.len() as u64);
        Self {
            counts,
            first_row: plan.rows.start,
            layout: plan.layout(),
            most_entries: if most_entries == 0 { usual } else { most_entries },
            memory_limit: plan.view.options.memory_limit,
        }
    }
}

impl<'a> Iterator for Chunks<'a> {
    type Item = (Range<usize>, &'a [i32]);

    fn next(&mut self) -> Option<Self::Item> {
        let (mut entries, limit) = (0, self.memory_limit);
        let fits = |&(&count, rows): &(&i32, usize)| {
            entries += count as u64;
            let bytes = Layout { rows, ..self.layout }.bytes(entries);
            entries <= self.most_entries && (limit == 0 || bytes <= limit)
        };
        let rows = self.counts.iter().zip(1..).take_while(fits).count().max(1);
        let counts = self.counts.split_off(..rows)?;
        self.first_row += rows;
        Some((self.first_row - rows..self.first_row, counts))
    }
}
