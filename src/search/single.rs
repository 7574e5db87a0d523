//! Rows one at a time, each candidate by the judge.

use std::ops::Range;

use super::Plan;
use crate::engine::Runs;
use crate::error::Result;
use crate::geometry::Pairing;
use crate::host::Team;
use crate::host::memory::{TryGrow, prefetch};
use crate::input::Flags;
use crate::kernel::Hit;
use crate::list::{Budget, Output, Production, Worker, Writer};

/// How many of a row's candidates are fetched ahead.
const LOOK_AHEAD: usize = 48;

pub(super) fn list(
    plan: &Plan,
    team: &Team,
    budget: &Budget,
    output: &mut Output,
    workers: &mut [Worker],
) -> Result {
    let production = if team.size() == 1 { Production::InOrder } else { Production::AnyOrder };
    output.fill(budget, plan.row_ids(), production, team, &mut |writer| {
        each_piece(plan, team, workers, writer, |rows, worker| {
            list_rows(plan, rows, worker, writer)
        })
    })
}

/// Shares out the rows. `post` puts some of them into a worker's outbox.
pub(super) fn each_piece(
    plan: &Plan,
    team: &Team,
    workers: &mut [Worker],
    writer: &Writer,
    post: impl Fn(Range<usize>, &mut Worker) -> Result + Sync,
) -> Result {
    let rows = plan.rows.len();
    let piece = team.piece(rows);
    team.each_with(workers, (0..rows).step_by(piece), |worker, start| {
        worker.outbox.clear();
        post(start..rows.min(start + piece), worker)?;
        worker.outbox.send(writer)
    })
}

/// Three rows are under way at once, so that one's entries and another's objects arrive from
/// memory while the third is judged.
fn list_rows(plan: &Plan, rows: Range<usize>, worker: &mut Worker, writer: &Writer) -> Result {
    let entries = plan.structure.entries();
    let Worker { runs, hits, outbox, .. } = worker;
    for step in rows.start..rows.end + 2 {
        let row = |lag: usize| step.checked_sub(lag).filter(|number| rows.contains(number));
        if let Some(number) = row(0) {
            plan.propose(&plan.outline(plan.slot(number)), &mut runs[number % 3])?;
            for run in runs[number % 3].iter().take(LOOK_AHEAD) {
                prefetch(entries.as_ptr().wrapping_add(run.start as usize));
            }
        }
        if let Some(number) = row(1) {
            let members = runs[number % 3].iter().flat_map(|run| &entries[run.entries()]);
            members.take(LOOK_AHEAD).for_each(|&member| plan.judge.members.prefetch(member));
        }
        if let Some(number) = row(2) {
            let hits = judge_row(plan, plan.slot(number), &runs[number % 3], hits)?;
            outbox.add(number, hits.iter().copied())?;
            outbox.send_if_full(writer)?;
        }
    }
    Ok(())
}

fn judge_row<'h>(plan: &Plan, slot: u32, runs: &Runs, hits: &'h mut Vec<Hit>) -> Result<&'h [Hit]> {
    let (judge, entries) = (&plan.judge, plan.structure.entries());
    let subject = judge.subject(slot);
    let row = (judge.test.pairing != Pairing::Query).then_some(subject.placed.id);
    let mut found = 0;
    for run in runs.iter() {
        // Dropping the further images on the way keeps the memory to a few hits for each object.
        if plan.picks_images() && found > 2 * judge.members.ids.len() + 1024 {
            found = keep_nearest_images(&mut hits[..found], row);
        }
        for members in entries[run.entries()].chunks(1024) {
            hits.try_resize(hits.len().max(found + members.len()), Hit::default())?;
            // Every candidate is written and only a hit is kept, which spares a branch.
            for &member in members {
                let (hit, passes) = judge.decide(&subject, member, run.image);
                hits[found] = hit;
                found += usize::from(passes);
            }
        }
    }
    let hits = &mut hits[..found];
    if plan.picks_images() {
        found = keep_nearest_images(hits, row);
    } else if plan.flags.contains(Flags::SORTED) {
        hits.sort_unstable_by_key(|hit| (hit.id, hit.shift));
    }
    Ok(&hits[..found])
}

/// Moves each member's shortest vector to the front, sorted by id, and counts them. `row` is the id
/// of a family's own object, which is dropped.
pub(super) fn keep_nearest_images(hits: &mut [Hit], row: Option<i32>) -> usize {
    hits.sort_unstable_by_key(|hit| (hit.id, hit.image_order(row > Some(hit.id))));
    let mut kept = 0;
    for place in 0..hits.len() {
        if Some(hits[place].id) != row && (kept == 0 || hits[kept - 1].id != hits[place].id) {
            hits[kept] = hits[place];
            kept += 1;
        }
    }
    kept
}
