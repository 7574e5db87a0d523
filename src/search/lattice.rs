//! The families of points on a lattice, in the order of their rows and without an engine.

use super::batch::STEPS_PER_ROW;
use super::{Holdings, Plan, Searcher};
use crate::error::Result;
use crate::input::{Call, Flags, Search, Simd};
use crate::kernel::{Lattice, LatticeRows, Pattern, Stamper};
use crate::list::{Batch, Budget, Output, Production, Worker, Writer};

/// In rows. The last piece keeps all threads but one waiting, so it should be short.
const LONGEST_PIECE: usize = 1 << 12;

/// The pattern for a family search, if one serves it.
pub(crate) fn pattern<'a>(
    lattice: &'a Lattice,
    holdings: &Holdings,
    search: &Search,
) -> Result<Option<Pattern<'a>>> {
    let test = search.pair_test(Call::Family, holdings.scene.dimension)?;
    let horizons = search.horizon_range(holdings.scene.len())?;
    Ok(Pattern::new(lattice, &test, horizons, search.flags.contains(Flags::SORTED)))
}

pub(super) fn list(
    searcher: &Searcher,
    pattern: &Pattern,
    plan: &Plan,
    budget: &Budget,
    output: &mut Output,
    (batch, workers): (&mut Batch, &mut Vec<Worker>),
) -> Result {
    let rows = plan.rows.len();
    let team = searcher.holdings.team(rows.saturating_mul(STEPS_PER_ROW / 2), workers)?;
    pattern.cut(&mut batch.segments)?;
    workers.iter_mut().for_each(|worker| worker.lattice.begin());
    let (simd, judge, segments) = (searcher.simd, &plan.judge, &batch.segments);
    let stamper = Stamper { simd, judge, pattern, segments, first_slot: plan.rows.start };
    let (piece, step) = (team.piece(rows).min(LONGEST_PIECE), stamper.rows_at_once());
    let production = if team.size() == 1 { Production::InOrder } else { Production::AnyOrder };
    output.fill(budget, plan.row_ids(), production, &team, &mut |writer| {
        team.each_with(workers, (0..rows).step_by(piece), |worker, start| {
            let end = rows.min(start + piece);
            (start..end).step_by(step).try_for_each(|start| {
                stamper.find(start..end.min(start + step), &mut worker.lattice)?;
                write(simd, plan, &worker.lattice, writer)
            })
        })
    })
}

fn write(simd: Simd, plan: &Plan, rows: &LatticeRows, writer: &Writer) -> Result {
    let Some(mut claim) = writer.claim(rows.counts())? else { return Ok(()) };
    if !plan.flags.intersects(Flags::DETAILS) {
        rows.write(simd, claim.consecutive());
        return Ok(());
    }
    let (judge, first_id) = (&plan.judge, plan.judge.members.id(0));
    for (k, members) in rows.rows().enumerate() {
        let own = plan.placed(rows.counts(), k);
        let hit = |id: i32| own.to(&judge.member((id - first_id) as u32, [0; 3]), judge.cell);
        claim.store(k, members.map(hit));
    }
    Ok(())
}
