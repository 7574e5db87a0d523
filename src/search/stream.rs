//! A family search in chunks of rows, for results larger than memory.
//!
//! One pass counts every row, so that each chunk can be cut to size. All passes share one plan and
//! one snapshot.

use std::ops::ControlFlow;

use super::Searcher;
use crate::error::Result;
use crate::input::{Flags, Search};
use crate::list::{Layout, List, Output, Scratch, Table};

/// A chunk of the default size takes about as much memory as the search's own work does, and is
/// worth the look at every object that each chunk costs.
const ENTRIES_PER_OBJECT: u64 = 8;
const LEAST_ENTRIES: u64 = 1 << 22;

impl Searcher<'_> {
    pub(crate) fn family_stream(
        &self,
        search: &Search,
        chunk_entries: u64,
        visit: &mut dyn FnMut(&List) -> ControlFlow<()>,
    ) -> Result {
        let (scene, limit) = (self.holdings.scene, self.holdings.options.memory_limit);
        let most = match chunk_entries {
            0 => LEAST_ENTRIES.max(ENTRIES_PER_OBJECT * scene.len() as u64),
            given => given,
        };
        let layout = |rows| Layout { flags: search.flags, dimension: scene.dimension, rows };
        let fits =
            |rows, entries| entries <= most && (limit == 0 || layout(rows).bytes(entries) <= limit);
        self.plan_families(search, |mut plan| {
            let (mut counted, mut chunk) = (Table::default(), List::new());
            let Scratch { batch, workers, .. } = &mut chunk.scratch;
            batch.is_pinned = true;
            plan.flags = search.flags.difference(Flags::DETAILS) | Flags::COUNT_ONLY;
            self.list_pairs(&plan, &mut Output::new(&mut counted, 0, None), batch, workers)?;
            plan.flags = search.flags;
            let (mut counts, mut start) = (counted.count(), plan.rows.start);
            while !counts.is_empty() {
                let totals = counts.iter().scan(0, |total, &count| {
                    *total += count as u64;
                    Some(*total)
                });
                let rows = totals.zip(1..).take_while(|&(total, rows)| fits(rows, total)).count();
                let rows = rows.max(1);
                plan.rows = start..start + rows;
                let Scratch { batch, workers, .. } = &mut chunk.scratch;
                let mut output = Output::new(&mut chunk.table, limit, None);
                self.list_pairs(&plan, &mut output, batch, workers)?;
                if visit(&chunk).is_break() {
                    break;
                }
                (counts, start) = (&counts[rows..], start + rows);
            }
            Ok(())
        })
    }
}
