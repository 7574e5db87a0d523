//! The shortcut for points on a regular lattice, as those of most peridynamic meshes are.
//!
//! There every point has its neighbours at the same offsets, so most pairs need no test:
//!
//! 1. `guess` reads the spacings off a few points.
//! 2. `sites` puts every point on its site, and measures how far it deviates. A bad guess does no
//!    harm: it gives large deviations, or two points on a site, and the engine searches instead.
//! 3. `stencil` sorts the offsets into those that must pass, those that cannot, and the doubtful.
//! 4. `apply` copies the ids at the offsets that pass, and gives the doubtful ones the exact test.
//!    Along a line without holes, each further row is the one before with every id one higher.
//!
//! Sites may be empty, so a body may have any shape, and holes.

mod apply;
mod clip;
mod guess;
mod rows;
mod search;
mod sites;
mod stencil;
#[cfg(test)]
mod tests;

pub(crate) use search::{Workspace, list};
pub(crate) use sites::Lattice;
pub(crate) use stencil::Stencil;
