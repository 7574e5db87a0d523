//! Makes a list from kept pairs: trims them, and gives their details at the current positions.

use std::ops::Range;

use crate::error::Result;
use crate::geometry::{Shift, dot, sub};
use crate::host::memory::{TryGrow, prefetch};
use crate::input::{Flags, Search};
use crate::kernel::{ExactTest, RowObject};
use crate::list::{Arrival, Hit, Layout, Output, RowCount, Table, Writer};
use crate::search::IndexView;
use crate::store::Ids;

/// Rows are written once they and their pairs number this many, while their objects are in cache.
const BATCH: usize = 4096;

/// How many rows ahead their objects and pairs are fetched.
const LOOK_AHEAD: usize = 4;

/// The pairs within horizon + skin, where the list itself is made from them at each call.
#[derive(Default)]
pub(super) struct Pairs {
    pub table: Table,
    /// For each member and each row, the shift that undoes the caller's wrapping since the search.
    pub unwrapping: [Vec<Shift>; 2],
    /// The rows as they lie in memory. With `ANY_ORDER`, that is near to near in space.
    rows: Vec<KeptRow>,
    workers: Vec<Worker>,
}

#[derive(Clone, Copy)]
struct KeptRow {
    first: usize,
    number: u32,
    count: u32,
}

/// One thread's memory. The alignment keeps two threads off one cache line.
#[derive(Default)]
#[repr(align(128))]
struct Worker {
    counts: Vec<RowCount>,
    labels: Vec<i32>,
}

impl Pairs {
    /// Follows a search into the table.
    pub(super) fn order_rows(&mut self) -> Result {
        let rows = self.table.first().iter().zip(self.table.count()).enumerate();
        self.rows.clear();
        self.rows.try_extend(rows.map(|(number, (&first, &count))| KeptRow {
            first: first as usize,
            number: number as u32,
            count: count as u32,
        }))?;
        self.rows.sort_unstable_by_key(|row| (row.first, row.number));
        Ok(())
    }

    pub(super) fn fill(
        &mut self,
        view: &IndexView,
        exact: &ExactTest,
        search: &Search,
        table: &mut Table,
    ) -> Result {
        let (Self { table: pairs, unwrapping, rows, workers }, flags) = (self, search.flags);
        let (members, shifts) = (pairs.members(), pairs.shifts());
        let first_row = search.rows.as_ref().map_or(0, |rows| rows.start);
        let source = Source { exact, ids: view.ids, unwrapping, members, shifts, first_row, flags };
        let layout = Layout { flags, dimension: view.stored.dimension, rows: rows.len() };
        let ids = pairs.ids().iter().copied();
        let mut output = Output::new(table, None, layout, view.options.memory_limit, ids)?;
        if !flags.intersects(Flags::TRIM | Flags::ANY_ORDER) {
            output.counts().copy_from_slice(pairs.count());
        }
        let team = view.pool.team_with(rows.len().saturating_add(members.len()), workers)?;
        let arrival =
            if flags.contains(Flags::ANY_ORDER) { Arrival::Scattered } else { Arrival::Ascending };
        while let Some(writer) = output.next_pass(arrival, &team)? {
            team.each_with(workers, rows.chunks(team.piece(rows.len())), |worker, mut rows| {
                while !rows.is_empty() {
                    let taken = source.select(rows, worker)?;
                    source.write(&rows[..taken], worker, &writer)?;
                    rows = &rows[taken..];
                }
                Ok(())
            })?;
        }
        output.finish();
        Ok(())
    }
}

struct Source<'a> {
    exact: &'a ExactTest<'a>,
    ids: &'a Ids,
    unwrapping: &'a [Vec<Shift>; 2],
    members: &'a [i32],
    shifts: Option<&'a [i32]>,
    first_row: usize,
    flags: Flags,
}

struct Row<'a> {
    own: RowObject<'a>,
    slot: u32,
    /// Its entries among the pairs.
    entries: Range<usize>,
}

impl<'a> Source<'a> {
    #[inline(always)]
    fn slot(&self, row: &KeptRow) -> u32 {
        self.exact.rows.ordinals.slot(self.first_row as u32 + row.number)
    }

    #[inline(always)]
    fn row(&self, row: &KeptRow) -> Row<'a> {
        let (slot, entries) = (self.slot(row), row.first..row.first + row.count as usize);
        Row { own: self.exact.row_object(slot), slot, entries }
    }

    /// The slot of an entry's member, and the entry as it is now.
    #[inline(always)]
    fn hit(&self, row: &Row, entry: usize) -> (u32, Hit) {
        let (id, ExactTest { cell, members, .. }) = (self.members[entry], self.exact);
        let slot = self.ids.slot(id).expect("an insert or a remove rebuilds");
        let (from, to) = (row.own.placed.position, members.shapes.position(slot));
        let shift = match self.shifts {
            None => cell.shift_to_nearest(sub(to, from)),
            Some(shifts) => self.carried(shifts, entry, row.slot, slot),
        };
        (slot, Hit { id, shift, vector: cell.separation(from, to, shift) })
    }

    /// The shift of the image that was listed, whatever the caller has wrapped since.
    fn carried(&self, shifts: &[i32], entry: usize, row: u32, member: u32) -> Shift {
        let ([members, rows], dimension) = (self.unwrapping, self.exact.test.dimension);
        let (row, member) = (rows[row as usize], members[member as usize]);
        let listed = &shifts[entry * dimension..][..dimension];
        let along =
            |k: usize| listed.get(k).unwrap_or(&0).wrapping_add(member[k]).wrapping_sub(row[k]);
        [along(0), along(1), along(2)]
    }

    /// Takes a batch of the first `rows`, and says how many. Leaves their counts in the worker, and
    /// a label for each pair that stays: its place in its row if details are wanted, or else its id.
    fn select(&self, rows: &[KeptRow], worker: &mut Worker) -> Result<usize> {
        let Worker { counts, labels } = worker;
        counts.clear();
        let mut end = 0;
        for (k, kept) in rows.iter().enumerate() {
            if end + k >= BATCH {
                break;
            } else if let Some(later) = rows.get(k + LOOK_AHEAD) {
                self.exact.rows.prefetch(self.slot(later));
                let ids = &self.members[later.first..][..later.count as usize];
                ids.iter().step_by(16).for_each(|id| prefetch(id));
            }
            labels.try_resize(labels.len().max(end + kept.count as usize), 0)?;
            let (row, labels) = (self.row(kept), &mut labels[end..][..kept.count as usize]);
            let count = if self.flags.intersects(Flags::DETAILS) {
                self.select_in_row(&row, labels, |place, _| place as i32)
            } else {
                self.select_in_row(&row, labels, |_, id| id)
            };
            counts.try_push(RowCount { number: kept.number, count: count as u32 })?;
            end += count;
        }
        Ok(counts.len())
    }

    #[inline(always)]
    fn select_in_row(
        &self,
        row: &Row,
        labels: &mut [i32],
        label: impl Fn(usize, i32) -> i32,
    ) -> usize {
        let (exact, ids) = (self.exact, &self.members[row.entries.clone()]);
        let passes = |place: usize| {
            let (slot, hit) = self.hit(row, row.entries.start + place);
            exact.passes(&row.own, slot, &hit)
        };
        if !self.flags.contains(Flags::TRIM) {
            return compact(ids, labels, label, |_, _| true);
        }
        let (None, Some(first_id), Some(greatest)) =
            (self.shifts, exact.members.counting_from, row.own.greatest_square)
        else {
            return compact(ids, labels, label, |place, _| passes(place));
        };
        // The usual case: the slot follows from the id, and most members need no shift.
        let (from, positions) = (row.own.placed.position, exact.members.shapes.positions());
        let unshifted = exact.cell.inner_radius() * exact.cell.inner_radius();
        compact(ids, labels, label, |place, id| {
            let d = sub(positions[(id - first_id) as usize], from);
            if dot(d, d) < unshifted { dot(d, d) <= greatest } else { passes(place) }
        })
    }

    fn write(&self, rows: &[KeptRow], worker: &Worker, writer: &Writer) -> Result {
        let Some(mut reserved) = writer.reserve(&worker.counts)? else { return Ok(()) };
        let mut rest = &worker.labels[..];
        for (k, counted) in worker.counts.iter().enumerate() {
            let labels = rest.split_off(..counted.count as usize).expect("counted together");
            if self.flags.intersects(Flags::DETAILS) {
                let row = self.row(&rows[k]);
                let hit = |&place: &i32| self.hit(&row, row.entries.start + place as usize).1;
                reserved.store(k, labels.iter().map(hit));
            } else {
                reserved.members(k)[..labels.len()].copy_from_slice(labels);
            }
        }
        Ok(())
    }
}

/// Puts the labels of the ids that stay at the front, and counts them. Every label is written and
/// only those are kept, which spares a branch.
#[inline(always)]
fn compact(
    ids: &[i32],
    labels: &mut [i32],
    label: impl Fn(usize, i32) -> i32,
    stays: impl Fn(usize, i32) -> bool,
) -> usize {
    ids.iter().enumerate().fold(0, |end, (place, &id)| {
        labels[end] = label(place, id);
        end + usize::from(stays(place, id))
    })
}
