//! Lists rows one at a time, giving each of a row's candidates the exact test.

use std::ops::Range;

use super::candidates::Candidates;
use super::workspace::Worker;
use crate::engine::Runs;
use crate::error::Result;
use crate::geometry::Pairing;
use crate::host::memory::{TryGrow, prefetch};
use crate::input::Flags;
use crate::list::{Arrival, Hit, Output, Writer};

/// How many of a row's candidates are fetched ahead.
const LOOK_AHEAD: usize = 48;

/// `steps` is the work that all rows take.
pub(super) fn list(
    candidates: &Candidates,
    steps: usize,
    output: &mut Output,
    workers: &mut Vec<Worker>,
) -> Result {
    let team = candidates.plan.view.pool.team_with(steps, workers)?;
    while let Some(writer) = output.next_pass(Arrival::Ascending, &team)? {
        team.each_with(workers, team.ranges(candidates.plan.rows.len()), |worker, rows| {
            list_rows(candidates, rows, worker, &writer)
        })?;
    }
    Ok(())
}

/// Three rows are under way at once, so that one's entries and another's objects arrive from
/// memory while the third is tested.
fn list_rows(
    candidates: &Candidates,
    rows: Range<usize>,
    worker: &mut Worker,
    writer: &Writer,
) -> Result {
    let (plan, entries) = (candidates.plan, candidates.structure.entries());
    let Worker { runs, hits, buffer, .. } = worker;
    buffer.clear();
    for step in rows.start..rows.end + 2 {
        let row = |lag: usize| step.checked_sub(lag).filter(|number| rows.contains(number));
        if let Some(number) = row(0) {
            candidates.propose(&plan.bounds_of(plan.slot(number)), &mut runs[number % 3])?;
            for run in runs[number % 3].iter().take(LOOK_AHEAD) {
                prefetch(entries.as_ptr().wrapping_add(run.start as usize));
            }
        }
        if let Some(number) = row(1) {
            let members = runs[number % 3].iter().flat_map(|run| &entries[run.entries()]);
            members.take(LOOK_AHEAD).for_each(|&member| plan.exact.members.prefetch(member));
        }
        if let Some(number) = row(2) {
            let hits = test_row(candidates, plan.slot(number), &runs[number % 3], hits)?;
            buffer.add(number, hits.iter().copied())?;
            buffer.send_if_full(writer)?;
        }
    }
    buffer.send(writer)
}

fn test_row<'h>(
    candidates: &Candidates,
    slot: u32,
    runs: &Runs,
    hits: &'h mut Vec<Hit>,
) -> Result<&'h [Hit]> {
    let (plan, entries) = (candidates.plan, candidates.structure.entries());
    let exact = &plan.exact;
    let own = exact.row_object(slot);
    let row = (exact.test.pairing != Pairing::Query).then_some(own.placed.id);
    let mut found = 0;
    for run in runs.iter() {
        // Dropping the further images on the way keeps the memory to a few hits for each object.
        if plan.picks_images() && found > 2 * exact.members.ids.len() + 1024 {
            found = keep_nearest_images(&mut hits[..found], row);
        }
        for members in entries[run.entries()].chunks(1024) {
            hits.try_resize(hits.len().max(found + members.len()), Hit::default())?;
            // Every candidate is written and only a hit is kept, which spares a branch.
            for &member in members {
                let (hit, passes) = exact.decide(&own, member, run.image);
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
