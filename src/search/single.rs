//! Rows one at a time, each candidate by the judge.

use super::Plan;
use crate::engine::Runs;
use crate::error::Result;
use crate::geometry::{Pairing, dot};
use crate::host::Team;
use crate::host::memory::TryGrow;
use crate::input::Flags;
use crate::kernel::Hit;
use crate::list::{Budget, Production, Table, Worker, Writer};

pub(super) fn list(
    plan: &Plan,
    team: &Team,
    budget: &Budget,
    table: &mut Table,
    workers: &mut [Worker],
) -> Result {
    let production = if team.size() == 1 { Production::InOrder } else { Production::AnyOrder };
    table.fill(budget, plan.row_ids(), production, &mut |writer| {
        each_row(plan, team, workers, writer, |number, worker| {
            find_row(plan, plan.slot(number), &mut worker.runs, &mut worker.hits)?;
            worker.outbox.add(number, worker.hits.iter().copied()).map(drop)
        })
    })
}

/// Has `post` put each row into a worker's outbox.
pub(super) fn each_row(
    plan: &Plan,
    team: &Team,
    workers: &mut [Worker],
    writer: &Writer,
    post: impl Fn(usize, &mut Worker) -> Result + Sync,
) -> Result {
    let rows = plan.rows.len();
    let piece = team.piece(rows);
    team.each_with(workers, (0..rows).step_by(piece), |worker, start| {
        worker.outbox.clear();
        for number in start..rows.min(start + piece) {
            post(number, worker)?;
            worker.outbox.send_if_full(writer)?;
        }
        worker.outbox.send(writer)
    })
}

fn find_row(plan: &Plan, slot: u32, runs: &mut Runs, hits: &mut Vec<Hit>) -> Result {
    let (judge, entries) = (&plan.judge, plan.structure.entries());
    let subject = judge.subject(slot);
    plan.propose(&plan.outline(slot), runs)?;
    let first_few = runs.iter().flat_map(|run| &entries[run.entries()]).take(64);
    first_few.for_each(|&member| judge.members.prefetch(member));
    hits.clear();
    for run in runs.iter() {
        for &member in &entries[run.entries()] {
            if let (hit, true) = judge.decide(&subject, member, run.image) {
                hits.try_push(hit)?;
            }
        }
    }
    if plan.picks_images() {
        let row = (judge.test.pairing != Pairing::Query).then_some(subject.placed.id);
        keep_nearest_images(hits, row);
    } else if plan.flags.contains(Flags::SORTED) {
        hits.sort_unstable_by_key(|hit| (hit.id, hit.shift));
    }
    Ok(())
}

/// Keeps each member's shortest vector, and sorts by id. `row` is the id of a family's own object.
pub(super) fn keep_nearest_images(hits: &mut Vec<Hit>, row: Option<i32>) {
    hits.retain(|hit| Some(hit.id) != row);
    hits.sort_unstable_by_key(|hit| {
        // On a tie the lower id's row takes the least shift, and the other row its negative.
        let sign = if row > Some(hit.id) { -1 } else { 1 };
        (hit.id, dot(hit.vector, hit.vector).to_bits(), hit.shift.map(|shift| sign * shift))
    });
    hits.dedup_by_key(|hit| hit.id);
}
