//! Decides which candidates are neighbours.
//!
//! The [`ExactTest`] applies the pair test in `f64` to one pair. The [`Filter`] gets the same answers
//! for a whole group of rows, with vectors of `f32`:
//!
//! 1. `gather` moves the group's candidates into a small frame around it.
//! 2. `descent` halves the rows again and again, and at each step drops the candidates that the
//!    remaining rows cannot reach. Their order never changes, so sorting them once sorts every row.
//! 3. `leaf` tests a few rows against what is left, and applies the [`Rules`]. A pair that falls
//!    within the error band, which `points` and `sized` derive, goes to the exact test.
//! 4. The hits are bits in [`Tiles`], from which the members are written once, in place.

mod by_id;
mod descent;
mod exact;
mod filter;
mod form;
mod frame;
mod gather;
mod group;
mod lanes;
mod leaf;
mod points;
mod prefilter;
mod ranking;
mod rules;
mod side;
mod sized;
mod snapshot;
mod sort;
mod tiles;

pub(crate) use exact::{ExactTest, RowObject};
pub(crate) use filter::{Flush, Workspace};
pub(crate) use frame::GroupBounds;
pub(crate) use gather::GroupRow;
pub(crate) use group::Filter;
pub(crate) use ranking::Ranking;
pub(crate) use rules::Rules;
pub(crate) use side::{Placed, Side};
pub(crate) use snapshot::Snapshot;
pub(crate) use tiles::Tiles;
