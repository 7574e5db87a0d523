//! Makes a list from kept pairs: trims them, and gives their details at the current positions.

use std::ops::Range;

use super::Holdings;
use crate::error::Result;
use crate::geometry::{Shift, sub};
use crate::host::memory::TryGrow;
use crate::input::{Flags, Search};
use crate::kernel::{Destination, Hit, Judge, RowCount, Subject};
use crate::list::{Kept, Layout, Production, Table, Worker, Writer};
use crate::store::Ids;

/// Rows are written once they and their pairs number this many, while their objects are in cache.
const BATCH: usize = 4096;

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
    let production = if team.size() == 1 { Production::InOrder } else { Production::AnyOrder };
    let piece = team.piece(rows);
    table.fill(&budget, pairs.ids().iter().copied(), production, &team, &mut |writer| {
        team.each_with(workers, (0..rows).step_by(piece), |worker, start| {
            let mut rows = start..rows.min(start + piece);
            while !rows.is_empty() {
                source.select(&mut rows, worker)?;
                source.write(worker, writer)?;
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
    fn row(&self, number: usize) -> Row<'a> {
        let pairs = &self.kept.pairs;
        let slot = self.judge.rows.ranks.slot((self.first_row + number) as u32);
        let first = pairs.first()[number] as usize;
        let entries = first..first + pairs.count()[number] as usize;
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

    /// Takes a batch off the front of `rows`. Leaves their counts in the worker, and a label for
    /// each pair that stays: its place in its row if details are wanted, or else its id.
    fn select(&self, rows: &mut Range<usize>, worker: &mut Worker) -> Result {
        let Worker { counts, labels, .. } = worker;
        let (trims, details) =
            (self.flags.contains(Flags::TRIM), self.flags.intersects(Flags::DETAILS));
        counts.clear();
        let mut end = 0;
        while end + counts.len() < BATCH
            && let Some(number) = rows.next()
        {
            let (row, start) = (self.row(number), end);
            labels.try_resize(labels.len().max(end + row.entries.len()), 0)?;
            // Every label is written and only a pair's that stays is kept, which spares a branch.
            for (entry, place) in row.entries.clone().zip(0..) {
                labels[end] = if details { place } else { self.members[entry] };
                end += usize::from(
                    !trims || {
                        let (slot, hit) = self.hit(&row, entry);
                        self.judge.passes(&row.subject, slot, &hit)
                    },
                );
            }
            counts.try_push(RowCount { number: number as u32, count: (end - start) as u32 })?;
        }
        Ok(())
    }

    fn write(&self, worker: &Worker, writer: &Writer) -> Result {
        let Some(mut claim) = writer.claim(&worker.counts)? else { return Ok(()) };
        let mut rest = &worker.labels[..];
        for (k, counted) in worker.counts.iter().enumerate() {
            let labels = rest.split_off(..counted.count as usize).expect("counted together");
            if self.flags.intersects(Flags::DETAILS) {
                let row = self.row(counted.number as usize);
                let hit = |&place: &i32| self.hit(&row, row.entries.start + place as usize).1;
                claim.store(k, labels.iter().map(hit));
            } else {
                claim.take(k, labels)?;
            }
        }
        Ok(())
    }
}
