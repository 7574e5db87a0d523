//! The families of points on a lattice, in the order of their rows and without an engine.

use super::apply::StencilSearch;
use super::rows::LatticeRows;
use super::stencil::{Segment, Stencil};
use crate::error::Result;
use crate::input::Flags;
use crate::list::{Arrival, Output, Writer};
use crate::search::{Plan, STEPS_PER_ROW};

/// In rows. The last piece keeps all threads but one waiting, so it should be short.
const LONGEST_PIECE: usize = 1 << 12;

/// The working memory of a search on a lattice.
#[derive(Default)]
pub(crate) struct Workspace {
    segments: Vec<Segment>,
    workers: Vec<LatticeRows>,
}

pub(crate) fn list(
    plan: &Plan,
    stencil: &Stencil,
    output: &mut Output,
    space: &mut Workspace,
) -> Result {
    let (rows, Workspace { segments, workers }) = (plan.rows.len(), space);
    let team = plan.view.pool.team_with(rows.saturating_mul(STEPS_PER_ROW / 2), workers)?;
    stencil.cut(segments)?;
    workers.iter_mut().for_each(LatticeRows::begin);
    let (simd, exact) = (plan.view.simd, &plan.exact);
    let search = StencilSearch { simd, exact, stencil, segments, first_slot: plan.rows.start };
    let (piece, step) = (team.piece(rows).min(LONGEST_PIECE), search.rows_at_once());
    while let Some(writer) = output.next_pass(Arrival::Ascending, &team)? {
        team.each_with(workers, (0..rows).step_by(piece), |found, start| {
            let end = rows.min(start + piece);
            for start in (start..end).step_by(step) {
                search.find(start..end.min(start + step), found)?;
                write(plan, found, &writer)?;
            }
            Ok(())
        })?;
    }
    Ok(())
}

fn write(plan: &Plan, rows: &LatticeRows, writer: &Writer) -> Result {
    let Some(mut reserved) = writer.reserve(rows.counts())? else { return Ok(()) };
    if !plan.flags.intersects(Flags::DETAILS) {
        rows.write(plan.view.simd, reserved.consecutive());
        return Ok(());
    }
    let (exact, first_id) = (&plan.exact, plan.exact.members.id(0));
    for (k, members) in rows.rows().enumerate() {
        let own = plan.placed(rows.counts(), k);
        let hit = |id: i32| own.to(&exact.member((id - first_id) as u32, [0; 3]), exact.cell);
        reserved.store(k, members.map(hit));
    }
    Ok(())
}
