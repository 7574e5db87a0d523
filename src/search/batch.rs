//! Rows in groups, through the vector kernel.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::{Holdings, Plan, Searcher};
use crate::engine::{Groups, Runs, Scene, Structure};
use crate::error::Result;
use crate::geometry::Pairing;
use crate::host::Team;
use crate::host::memory::TryGrow;
use crate::input::Flags;
use crate::kernel::{Filter, GroupRow, Outline, Placed, Tiles};
use crate::list::{Batch, Budget, Output, Pass, Production, Worker, Writer};

/// What a row costs, in the pool's steps.
pub(super) const STEPS_PER_ROW: usize = 16;

/// What a short row's verdicts may take. They follow its candidates, so they outweigh its members.
const VERDICT_BYTES_PER_ROW: usize = 96;

/// An export has no later search to make up for a slow first one. This is enough for families of a
/// few hundred.
const VERDICT_BYTES_PER_LENT_ROW: usize = 256;

pub(super) fn list(
    searcher: &Searcher,
    plan: &Plan,
    budget: &Budget,
    output: &mut Output,
    batch: &mut Batch,
    workers: &mut Vec<Worker>,
) -> Result {
    let team = searcher.holdings.team(plan.rows.len().saturating_mul(STEPS_PER_ROW), workers)?;
    let (filter, groups) = prepare(searcher, plan, &team, batch)?;
    let job = Job { plan, filter, groups, team: &team };
    // Verdicts from the counting pass spare the second pass its search. They may take as much
    // memory as the members do; a first search has none, and touching it costs more than it saves.
    let keeps = !plan.flags.intersects(Flags::COUNT_ONLY | Flags::DETAILS);
    let (kept, mut complete) = (AtomicUsize::new(0), false);
    let is_lent = output.is_lent();
    output.fill(budget, plan.row_ids(), Production::AnyOrder, &team, &mut |writer| {
        if complete {
            return job.replay(workers, writer);
        }
        let per_row = |bytes: usize| plan.rows.len().saturating_mul(bytes);
        let allowance = match writer.capacity() as usize {
            _ if !keeps || writer.pass() != Pass::Count => 0,
            _ if is_lent => per_row(VERDICT_BYTES_PER_LENT_ROW),
            0 => 0,
            room => (4 * room).max(per_row(VERDICT_BYTES_PER_ROW)),
        };
        workers.iter_mut().for_each(|worker| worker.kept = 0);
        job.search(workers, writer, allowance, &kept)?;
        complete = allowance > 0 && kept.load(Relaxed) <= allowance;
        Ok(())
    })
}

/// Takes the snapshots, and groups the rows.
pub(super) fn prepare<'a>(
    searcher: &Searcher,
    plan: &'a Plan,
    team: &Team,
    batch: &'a mut Batch,
) -> Result<(Filter<'a>, &'a Groups)> {
    let (judge, Holdings { pool, scene, .. }) = (&plan.judge, searcher.holdings);
    let has_queries = judge.test.pairing == Pairing::Query;
    if !(batch.is_pinned && batch.is_filled) {
        batch.members.take(&judge.members, plan.structure.entries(), judge.cell, pool)?;
        if has_queries {
            batch.query_grid.build(&Scene { shapes: judge.rows.shapes, ..scene }, pool)?;
            batch.queries.take(&judge.rows, batch.query_grid.entries(), judge.cell, pool)?;
        }
    }
    batch.is_filled = true;
    let (grouped, rows): (&dyn Structure, _) = if has_queries {
        (&batch.query_grid, &batch.queries)
    } else {
        (plan.structure, &batch.members)
    };
    batch.groups.begin(judge.rows.ids.len(), team.size());
    grouped.groups(&mut batch.groups)?;
    batch.groups.close()?;
    let filter = Filter {
        simd: searcher.simd,
        judge,
        rows,
        row_entries: grouped.entries(),
        members: &batch.members,
        member_entries: plan.structure.entries(),
        slop: plan.periodic.slop,
        own_images: plan.periodic.own_images && !has_queries,
        sorted: false,
        details: false,
    };
    Ok((filter, &batch.groups))
}

/// Replaces `rows` with those of a group that are to be listed.
pub(super) fn select_rows(
    plan: &Plan,
    filter: &Filter,
    group: &[Range<u32>],
    rows: &mut Vec<GroupRow>,
) -> Result {
    rows.clear();
    for entries in group {
        rows.make_room(entries.len())?;
        for entry in entries.clone() {
            let rank = plan.judge.rows.ranks.rank(filter.row_entries[entry as usize]) as usize;
            if plan.rows.contains(&rank) {
                rows.push(GroupRow { entry, number: (rank - plan.rows.start) as u32 });
            }
        }
    }
    Ok(())
}

struct Job<'a> {
    plan: &'a Plan<'a>,
    filter: Filter<'a>,
    groups: &'a Groups,
    team: &'a Team,
}

impl Job<'_> {
    /// Decides and writes every row. Keeps the verdicts while `kept` bytes stay within `allowance`.
    fn search(
        &self,
        workers: &mut [Worker],
        writer: &Writer,
        allowance: usize,
        kept: &AtomicUsize,
    ) -> Result {
        let plan = self.plan;
        let needs_members =
            allowance > 0 || (writer.pass() != Pass::Count && writer.capacity() > 0);
        let filter = Filter {
            sorted: needs_members && plan.flags.contains(Flags::SORTED),
            details: needs_members && plan.flags.intersects(Flags::DETAILS),
            ..self.filter
        };
        let propose = |rows: &Outline, runs: &mut Runs| {
            plan.propose(rows, runs)?;
            if filter.sorted && plan.periodic.many_images {
                runs.sort_by_shift(plan.judge.cell);
            }
            Ok(())
        };
        self.team.each_with(workers, self.groups.iter(), |worker, group| {
            select_rows(plan, &filter, group, &mut worker.rows)?;
            filter.run(&worker.rows, &mut worker.kernel, &propose, &mut |tiles, table| {
                self.write(writer, tiles, filter.details.then_some(table), &mut worker.labels)?;
                if allowance > 0
                    && kept.fetch_add(tiles.bytes(), Relaxed) + tiles.bytes() <= allowance
                {
                    worker
                        .tiles
                        .try_resize_with(worker.tiles.len().max(worker.kept + 1), Tiles::default)?;
                    std::mem::swap(tiles, &mut worker.tiles[worker.kept]);
                    worker.kept += 1;
                }
                Ok(())
            })
        })
    }

    /// Writes every row from the verdicts that were kept.
    fn replay(&self, workers: &[Worker], writer: &Writer) -> Result {
        let kept = workers.iter().flat_map(|worker| &worker.tiles[..worker.kept]);
        let mut buffers = Vec::new();
        buffers.try_resize_with(self.team.size(), Vec::new)?;
        self.team
            .each_with(&mut buffers, kept, |labels, tiles| self.write(writer, tiles, None, labels))
    }

    fn write(
        &self,
        writer: &Writer,
        tiles: &Tiles,
        table: Option<&[Placed]>,
        labels: &mut Vec<i32>,
    ) -> Result {
        let Some(mut claim) = writer.claim(tiles.rows())? else { return Ok(()) };
        let Some(table) = table else { return tiles.expand(self.filter.simd, labels, &mut claim) };
        tiles.expand(self.filter.simd, labels, &mut |k: usize, labels: &[i32]| {
            let judge = self.filter.judge;
            let row = self.plan.placed(tiles.rows(), k);
            claim.store(k, labels.iter().map(|&label| row.to(&table[label as usize], judge.cell)));
            Ok(())
        })
    }
}
