//! Plans a search, and runs it on an engine.
//!
//! 1. [`Criteria`] checks the search, and makes the exact pair test from it.
//! 2. [`Plan`] works out the rows, the periodic images to visit and the rounding bound. The other
//!    back ends start from the same plan.
//! 3. [`list`] asks the engine for `candidates`. Many rows go through the vector kernel in groups
//!    (`batch`). A few rows among many objects are not worth its snapshot, and get the exact test
//!    one by one (`single`). Both give the same order.
//!
//! `nearest` finds nearest neighbours with the same parts, and `stream` cuts rows into chunks.

#![forbid(unsafe_code)]

mod batch;
mod candidates;
mod criteria;
mod estimate;
mod nearest;
mod periodicity;
mod plan;
mod single;
mod stream;
mod view;
mod workspace;

pub(crate) use criteria::Criteria;
pub(crate) use nearest::Nearest;
pub(crate) use plan::{Plan, STEPS_PER_ROW};
pub(crate) use stream::Chunks;
pub(crate) use view::{IndexView, Queries};
pub(crate) use workspace::Workspace;

use candidates::Candidates;

use crate::engine::Structure;
use crate::error::Result;
use crate::list::{Entries, Output};

/// Lists the planned rows, with candidates from an engine's structure.
pub(crate) fn list(
    plan: &Plan,
    structure: &dyn Structure,
    output: &mut Output,
    space: &mut Workspace,
) -> Result {
    let candidates = Candidates { plan, structure };
    plan.view.pool.team_with(0, &mut space.workers)?;
    let runs = &mut space.workers[0].runs[0];
    let least = plan.least_entries()?.max(candidates.least_entries(runs)?);
    output.budget().check(Entries::AtLeast(least))?;
    space.snapshots.begin(plan);
    match candidates.steps_one_by_one(runs, &mut space.snapshots)? {
        Some(steps) => single::list(&candidates, steps, output, &mut space.workers),
        None => batch::list(&candidates, output, space),
    }
}
