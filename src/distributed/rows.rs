//! Reads the entries of a local index's list, and fills the caller's list with rows made from them.

use super::state::RankState;
use crate::error::Result;
use crate::list::{Arrival, Hit, Layout, Output, RowBuffer};
use crate::peridynamics::axes_of;
use crate::{Flags, List};

/// The entries of one row of a list that has members. Details that it lacks are zero.
pub(super) fn hits(list: &List, row: usize, axes: usize) -> impl ExactSizeIterator<Item = Hit> {
    let (first, shifts, vectors) = (list.first()[row] as usize, list.shifts(), list.vectors());
    list.row(row).iter().enumerate().map(move |(k, &id)| {
        let shift = shifts.map_or([0; 3], |all| axes_of(all, first + k, axes));
        let vector = vectors.map_or([0.0; 3], |all| axes_of(all, first + k, axes));
        Hit { id, shift, vector }
    })
}

/// The flags for a local search from whose [`hits`] a list with `flags` can be made.
pub(super) fn source_flags(flags: Flags) -> Flags {
    let mut source = flags - (Flags::DISTANCES | Flags::SORTED | Flags::COUNT_ONLY);
    source.set(Flags::VECTORS, flags.intersects(Flags::DISTANCES | Flags::VECTORS));
    // The images of one member are sorted by their shifts.
    source.set(Flags::SHIFTS, flags.intersects(Flags::DETAILS));
    source
}

impl RankState {
    /// Makes a list with a row for each of `ids`. It belongs to no index.
    pub(super) fn fill<Hits: ExactSizeIterator<Item = Hit>>(
        &self,
        list: &mut List,
        flags: Flags,
        ids: &[i32],
        row: impl Fn(usize) -> Hits,
    ) -> Result {
        list.clear();
        let layout = Layout { flags, dimension: self.options.dimension, rows: ids.len() };
        let (limit, team) = (self.options.memory_limit, self.local.view().pool.team(0));
        let mut output = Output::new(&mut list.table, None, layout, limit, ids.iter().copied())?;
        let mut buffer = RowBuffer::default();
        while let Some(writer) = output.next_pass(Arrival::Ascending, &team)? {
            for number in 0..ids.len() {
                let hits = buffer.add(number, row(number))?;
                if flags.contains(Flags::SORTED) {
                    hits.sort_unstable_by_key(|hit| (hit.id, hit.shift));
                }
                buffer.send_if_full(&writer)?;
            }
            buffer.send(&writer)?;
        }
        output.finish();
        Ok(())
    }
}
