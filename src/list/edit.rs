//! Changes to a list that no search makes.

use super::{Layout, List, Selection, Table};
use crate::error::{Result, refuse};
use crate::host::Team;

/// The arrays of a list that is being made. Those that its flags lack are empty.
pub(crate) struct Arrays<'a> {
    pub members: &'a mut [i32],
    pub shifts: &'a mut [i32],
    pub distances: &'a mut [f64],
    pub vectors: &'a mut [f64],
}

impl List {
    pub(crate) fn clear(&mut self) {
        self.table.clear();
        (self.origin, self.kept.state) = (None, None);
    }

    /// After a failed search: a list that it has emptied is the result of none.
    pub(crate) fn note_failure(&mut self) {
        if self.rows() == 0 {
            self.clear();
        }
    }

    /// Takes entries out, and closes the gaps. `order` has the rows as they lie in memory.
    pub(crate) fn remove(&mut self, entries: &Selection, order: &[u32]) {
        // A skin would take what is left for all the pairs.
        self.kept.state = None;
        self.table.remove(entries, order);
    }

    /// Makes rows of these lengths, in order, for the caller to fill.
    pub(crate) fn lay_out(
        &mut self,
        layout: Layout,
        memory_limit: u64,
        ids: &[i32],
        counts: &[usize],
        team: &Team,
    ) -> Result<Arrays<'_>> {
        if let Some(row) = counts.iter().position(|&count| count > i32::MAX as usize) {
            let (id, count) = (ids[row], counts[row]);
            refuse!(LimitExceeded, "id {id} would have {count} members; the limit is {}", i32::MAX);
        }
        self.clear();
        let table = &mut self.table;
        let budget = table.begin(layout, memory_limit);
        table.name_rows(&budget, ids.iter().copied())?;
        table.count.iter_mut().zip(counts).for_each(|(to, &count)| *to.get_mut() = count as i32);
        let entries = table.lay_rows_in_order();
        table.make_room(&budget, entries, team)?;
        (table.layout, table.entries) = (layout, entries);
        let used = layout.widths().map(|width| entries as usize * width);
        Ok(Arrays {
            members: &mut table.members[..used[0]],
            shifts: &mut table.shifts[..used[1]],
            distances: &mut table.distances[..used[2]],
            vectors: &mut table.vectors[..used[3]],
        })
    }
}

impl Table {
    fn remove(&mut self, removed: &Selection, order: &[u32]) {
        let (widths, mut to) = (self.layout.widths(), 0);
        for row in order.iter().map(|&row| row as usize) {
            let (start, mut from) = (to, *self.first[row].get_mut() as usize);
            let end = from + *self.count[row].get_mut() as usize;
            while from < end {
                let stop = removed.first_in(from..end);
                if to != from {
                    let run = |width: usize| from * width..stop * width;
                    self.members.copy_within(run(1), to);
                    self.shifts.copy_within(run(widths[1]), to * widths[1]);
                    self.distances.copy_within(run(widths[2]), to * widths[2]);
                    self.vectors.copy_within(run(widths[3]), to * widths[3]);
                }
                (to, from) = (to + stop - from, stop + 1);
            }
            *self.first[row].get_mut() = start as i64;
            *self.count[row].get_mut() = (to - start) as i32;
        }
        if let Some(end) = self.first.get_mut(order.len()) {
            *end.get_mut() = to as i64;
        }
        self.entries = to as u64;
    }
}
