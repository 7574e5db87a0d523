//! Lists rows in groups, through the vector kernel.
//!
//! 1. The objects are copied into a snapshot in the engine's order, and the engine groups the rows.
//! 2. Each thread takes a group, asks the engine for its candidates, and has the kernel filter them.
//! 3. The kernel's hit masks are expanded straight into the list.
//!
//! Rows that must lie in order are counted before any is written. The counting pass keeps its hit
//! masks, so that the filling pass skips the distance tests.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::candidates::Candidates;
use super::workspace::{Snapshots, Worker};
use super::{IndexView, STEPS_PER_ROW, Workspace};
use crate::engine::{Groups, Runs, Structure};
use crate::error::Result;
use crate::geometry::Pairing;
use crate::host::Team;
use crate::host::memory::TryGrow;
use crate::input::Flags;
use crate::kernel::{self, Filter, Flush, GroupRow, Placed, Tiles};
use crate::list::{Arrival, Output, Pass, Writer};
use crate::store::StoredObjects;

/// What a short row's hit masks may take. They grow with its candidates, so they outweigh its members.
const MASK_BYTES_PER_ROW: usize = 96;

/// An export has no later search to make up for a slow first one. This is enough for families of a
/// few hundred.
const MASK_BYTES_PER_EXPORTED_ROW: usize = 256;

pub(super) fn list(candidates: &Candidates, output: &mut Output, space: &mut Workspace) -> Result {
    let (plan, Workspace { snapshots, workers }) = (candidates.plan, space);
    let team = plan.view.pool.team_with(plan.rows.len().saturating_mul(STEPS_PER_ROW), workers)?;
    let batch = Batch::new(candidates, &team, snapshots)?;
    let (has_caller_buffer, mut has_all_masks) = (output.has_caller_buffer(), false);
    while let Some(writer) = output.next_pass(Arrival::Scattered, &team)? {
        if has_all_masks {
            batch.write_kept_masks(&team, workers, &writer)?;
            continue;
        }
        // Hit masks may take as much memory as the members do. A list's first search keeps none,
        // since touching fresh memory costs more than they save.
        let per_row = |bytes: usize| plan.rows.len().saturating_mul(bytes);
        let allowance = match writer.capacity() as usize {
            _ if writer.pass() != Pass::Count => 0,
            _ if plan.flags.intersects(Flags::COUNT_ONLY | Flags::DETAILS) => 0,
            _ if has_caller_buffer => per_row(MASK_BYTES_PER_EXPORTED_ROW),
            0 => 0,
            room => (4 * room).max(per_row(MASK_BYTES_PER_ROW)),
        };
        has_all_masks = batch.search(&team, workers, &writer, allowance)?;
    }
    Ok(())
}

/// The rows of a search in groups, ready for the kernel.
#[derive(Clone, Copy)]
pub(super) struct Batch<'a> {
    pub candidates: Candidates<'a>,
    pub filter: Filter<'a>,
    pub groups: &'a Groups,
}

impl<'a> Batch<'a> {
    /// Takes the snapshots, and groups the rows.
    pub(super) fn new(
        candidates: &Candidates<'a>,
        team: &Team,
        taken: &'a mut Snapshots,
    ) -> Result<Self> {
        let Candidates { plan, structure } = *candidates;
        let (exact, IndexView { simd, pool, stored, .. }) = (&plan.exact, plan.view);
        let has_queries = exact.test.pairing == Pairing::Query;
        if !taken.is_taken {
            taken.members.take(&exact.members, structure.entries(), exact.cell, pool)?;
            if has_queries {
                taken
                    .query_grid
                    .build(&StoredObjects { shapes: exact.rows.shapes, ..stored }, pool)?;
                taken.queries.take(&exact.rows, taken.query_grid.entries(), exact.cell, pool)?;
            }
        }
        taken.is_taken = true;
        let (grouped, rows): (&dyn Structure, _) = if has_queries {
            (&taken.query_grid, &taken.queries)
        } else {
            (structure, &taken.members)
        };
        taken.groups.begin(exact.rows.ids.len(), team.size());
        grouped.groups(&mut taken.groups)?;
        taken.groups.close()?;
        let filter = Filter {
            simd,
            exact,
            rows,
            row_entries: grouped.entries(),
            members: &taken.members,
            member_entries: structure.entries(),
            rounding: plan.periodic.rounding,
            own_images: plan.periodic.own_images && !has_queries,
            sorted: false,
            details: false,
        };
        Ok(Self { candidates: *candidates, filter, groups: &taken.groups })
    }

    /// Replaces `rows` with those of a group that are to be listed.
    pub(super) fn select_rows(&self, group: &[Range<u32>], rows: &mut Vec<GroupRow>) -> Result {
        let plan = self.candidates.plan;
        rows.clear();
        for entries in group {
            rows.make_room(entries.len())?;
            for entry in entries.clone() {
                let ordinal =
                    plan.exact.rows.ordinals.ordinal(self.filter.row_entries[entry as usize])
                        as usize;
                if plan.rows.contains(&ordinal) {
                    rows.push(GroupRow { entry, number: (ordinal - plan.rows.start) as u32 });
                }
            }
        }
        Ok(())
    }

    /// Finds the candidates of some rows, and has the kernel flush each row's hit masks once.
    pub(super) fn decide(
        &self,
        rows: &[GroupRow],
        runs: &mut Runs,
        space: &mut kernel::Workspace,
        flush: Flush,
    ) -> Result {
        space.deferred.clear();
        let (plan, mut deferred) = (self.candidates.plan, None);
        while let rows @ [_, ..] = deferred.as_deref().unwrap_or(rows) {
            let bounds = self.filter.group_bounds(rows);
            self.candidates.propose(&bounds, runs)?;
            if self.filter.sorted && plan.periodic.many_images {
                runs.sort_by_shift(plan.exact.cell);
            }
            self.filter.run(rows, &bounds, runs, space, flush)?;
            deferred = Some(space.deferred.pop().unwrap_or_default());
        }
        Ok(())
    }

    /// Decides and writes every row. Returns whether it kept all hit masks within `allowance` bytes.
    fn search(
        mut self,
        team: &Team,
        workers: &mut [Worker],
        writer: &Writer,
        allowance: usize,
    ) -> Result<bool> {
        let flags = self.candidates.plan.flags;
        let needs_members =
            allowance > 0 || (writer.pass() != Pass::Count && writer.capacity() > 0);
        self.filter.sorted = needs_members && flags.contains(Flags::SORTED);
        self.filter.details = needs_members && flags.intersects(Flags::DETAILS);
        let bytes = AtomicUsize::new(0);
        workers.iter_mut().for_each(|worker| worker.kept = 0);
        team.each_with(workers, self.groups.iter(), |worker, group| {
            let Worker { rows, runs, kernel, labels, tiles: all, kept, .. } = worker;
            self.select_rows(group, rows)?;
            self.decide(rows, &mut runs[0], kernel, &mut |tiles, table| {
                self.write(writer, tiles, table, labels)?;
                if allowance > 0
                    && bytes.fetch_add(tiles.bytes(), Relaxed) + tiles.bytes() <= allowance
                {
                    all.try_resize_with(all.len().max(*kept + 1), Tiles::default)?;
                    std::mem::swap(tiles, &mut all[*kept]);
                    *kept += 1;
                }
                Ok(())
            })
        })?;
        Ok(allowance > 0 && bytes.into_inner() <= allowance)
    }

    fn write_kept_masks(&self, team: &Team, workers: &[Worker], writer: &Writer) -> Result {
        let kept = workers.iter().flat_map(|worker| &worker.tiles[..worker.kept]);
        let mut buffers = Vec::new();
        buffers.try_resize_with(team.size(), Vec::new)?;
        team.each_with(&mut buffers, kept, |labels, tiles| self.write(writer, tiles, &[], labels))
    }

    /// Expands hit masks into the list. With details, their labels are places in `table`.
    fn write(
        &self,
        writer: &Writer,
        tiles: &Tiles,
        table: &[Placed],
        labels: &mut Vec<i32>,
    ) -> Result {
        let (Filter { simd, exact, details, .. }, plan) = (self.filter, self.candidates.plan);
        let Some(mut reserved) = writer.reserve(tiles.rows())? else { return Ok(()) };
        if !details {
            return tiles.expand(simd, labels, &mut reserved);
        }
        tiles.expand(simd, labels, &mut |k: usize, labels: &[i32]| {
            let row = plan.placed(tiles.rows(), k);
            reserved
                .store(k, labels.iter().map(|&label| row.to(&table[label as usize], exact.cell)));
            Ok(())
        })
    }
}
