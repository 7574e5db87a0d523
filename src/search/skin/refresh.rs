//! Makes a list from kept pairs: trims them, and gives their details at the current positions.

use std::ops::Range;

use super::Holdings;
use crate::error::Result;
use crate::geometry::{Shift, dot, sub};
use crate::host::memory::{TryGrow, prefetch};
use crate::input::{Flags, Search};
use crate::kernel::{Destination, Hit, Judge, RowCount, Subject};
use crate::list::{Kept, KeptRow, Layout, Production, Table, Worker, Writer};
use crate::store::Ids;

/// Rows are written once they and their pairs number this many, while their objects are in cache.
const BATCH: usize = 4096;

/// How many rows ahead their objects and pairs are fetched.
const LOOK_AHEAD: usize = 4;

pub(super) fn fill(
    holdings: &Holdings,
    judge: &Judge,
    search: &Search,
    kept: &Kept,
    table: &mut Table,
    workers: &mut Vec<Worker>,
) -> Result {
    let (pairs, flags) = (&kept.pairs, search.flags);
    let (rows, dimension) = (pairs.ids().len(), holdings.scene.dimension);
    let first_row = search.rows.as_ref().map_or(0, |rows| rows.start);
    let source = Source {
        judge,
        ids: holdings.ids,
        kept,
        members: pairs.members(),
        shifts: pairs.shifts(),
        first_row,
        flags,
    };
    let budget = table.begin(Layout { flags, dimension, rows }, holdings.options.memory_limit);
    let team = holdings.team(rows.saturating_add(pairs.members().len()), workers)?;
    let ids = pairs.ids().iter().copied();
    let is_in_order = team.size() == 1 && !flags.contains(Flags::ANY_ORDER);
    let production = if is_in_order { Production::InOrder } else { Production::AnyOrder };
    table.fill(&budget, ids, production, &team, &mut |writer| {
        team.each_with(workers, kept.rows.chunks(team.piece(rows)), |worker, mut rows| {
            while !rows.is_empty() {
                let taken = source.select(rows, worker)?;
                source.write(&rows[..taken], worker, writer)?;
                rows = &rows[taken..];
            }
            Ok(())
        })
    })
}

struct Source<'a> {
    judge: &'a Judge<'a>,
    ids: &'a Ids,
    kept: &'a Kept,
    members: &'a [i32],
    shifts: Option<&'a [i32]>,
    first_row: usize,
    flags: Flags,
}

struct Row<'a> {
    subject: Subject<'a>,
    slot: u32,
    /// Its entries among the pairs.
    entries: Range<usize>,
}

impl<'a> Source<'a> {
    #[inline(always)]
    fn slot(&self, row: &KeptRow) -> u32 {
        self.judge.rows.ranks.slot(self.first_row as u32 + row.number)
    }

    #[inline(always)]
    fn row(&self, row: &KeptRow) -> Row<'a> {
        let (slot, entries) = (self.slot(row), row.first..row.first + row.count as usize);
        Row { subject: self.judge.subject(slot), slot, entries }
    }

    /// The slot of an entry's member, and the entry as it is now.
    #[inline(always)]
    fn hit(&self, row: &Row, entry: usize) -> (u32, Hit) {
        let (id, Judge { cell, members, .. }) = (self.members[entry], self.judge);
        let slot = self.ids.slot(id).expect("an insert or a remove rebuilds");
        let (from, to) = (row.subject.placed.position, members.shapes.position(slot));
        let shift = match self.shifts {
            None => cell.shift_to_nearest(sub(to, from)),
            Some(shifts) => self.carried(shifts, entry, row.slot, slot),
        };
        (slot, Hit { id, shift, vector: cell.separation(from, to, shift) })
    }

    /// The shift of the image that was listed, whatever the caller has wrapped since.
    fn carried(&self, shifts: &[i32], entry: usize, row: u32, member: u32) -> Shift {
        let ([members, rows], dimension) = (&self.kept.unwrapping, self.judge.test.dimension);
        let (row, member) = (rows[row as usize], members[member as usize]);
        let listed = &shifts[entry * dimension..][..dimension];
        let along =
            |k: usize| listed.get(k).unwrap_or(&0).wrapping_add(member[k]).wrapping_sub(row[k]);
        [along(0), along(1), along(2)]
    }

    /// Takes a batch of the first `rows`, and says how many. Leaves their counts in the worker, and
    /// a label for each pair that stays: its place in its row if details are wanted, or else its id.
    fn select(&self, rows: &[KeptRow], worker: &mut Worker) -> Result<usize> {
        let Worker { counts, labels, .. } = worker;
        counts.clear();
        let mut end = 0;
        for (k, kept) in rows.iter().enumerate() {
            if end + k >= BATCH {
                break;
            } else if let Some(later) = rows.get(k + LOOK_AHEAD) {
                self.judge.rows.prefetch(self.slot(later));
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
        let (judge, ids) = (self.judge, &self.members[row.entries.clone()]);
        let passes = |place: usize| {
            let (slot, hit) = self.hit(row, row.entries.start + place);
            judge.passes(&row.subject, slot, &hit)
        };
        if !self.flags.contains(Flags::TRIM) {
            return compact(ids, labels, label, |_, _| true);
        }
        let (None, Some(first_id), Some(limit)) =
            (self.shifts, judge.members.counting_from, judge.greatest_square(&row.subject))
        else {
            return compact(ids, labels, label, |place, _| passes(place));
        };
        // The usual case: a member that needs no shift takes one comparison.
        let (from, positions) = (row.subject.placed.position, judge.members.shapes.positions());
        let unshifted = judge.cell.inner_radius() * judge.cell.inner_radius();
        compact(ids, labels, label, |place, id| {
            let d = sub(positions[(id - first_id) as usize], from);
            if dot(d, d) < unshifted { dot(d, d) <= limit } else { passes(place) }
        })
    }

    fn write(&self, rows: &[KeptRow], worker: &Worker, writer: &Writer) -> Result {
        let Some(mut claim) = writer.claim(&worker.counts)? else { return Ok(()) };
        let mut rest = &worker.labels[..];
        for (k, counted) in worker.counts.iter().enumerate() {
            let labels = rest.split_off(..counted.count as usize).expect("counted together");
            if self.flags.intersects(Flags::DETAILS) {
                let row = self.row(&rows[k]);
                let hit = |&place: &i32| self.hit(&row, row.entries.start + place as usize).1;
                claim.store(k, labels.iter().map(hit));
            } else {
                claim.take(k, labels)?;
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
