//! Points that lie on a regular lattice, as those of most peridynamic meshes do.
//!
//! There a point's neighbours are at the same offsets as every other's, so most pairs need no test:
//!
//! 1. `guess` reads the spacings off a few points.
//! 2. Here every point is put on its site, and its distance from that site is measured. Nothing
//!    rests on the guess: a bad one gives too much play, or two points on a site, and is dropped.
//! 3. `stencil` sorts the offsets into those that must pass, those that cannot, and the doubtful.
//! 4. `apply` copies the ids at the offsets that pass, and asks the exact test about the doubtful. Along
//!    a line without holes, each of the next `rows` is the one before with every id one higher.
//!
//! Sites may be empty, so a body may have any outline, and holes.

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
