//! The Verlet list: a list with a skin, which is kept from call to call.
//!
//! A search with a skin lists the pairs within horizon + skin. Later calls keep those pairs while no
//! other pair can have come within the horizon; `skin` proves when that is so. It sits above the
//! back ends, since a rebuild is a plain search with longer horizons:
//!
//! 1. [`VerletList::keep`] brings the list up to date without a search, if it can.
//! 2. If not, [`VerletList::begin`] gives the search to run, and the table for its result.
//! 3. [`VerletList::finish`] notes how things stood at that search.
//!
//! If the caller wants more than the members of those pairs, the pairs are held aside, and `refresh`
//! makes the list from them at each call.

#![forbid(unsafe_code)]

mod list;
mod motion;
mod refresh;
mod skin;

pub(crate) use list::{Step, VerletList};
pub(crate) use motion::Moved;
pub(crate) use skin::Skin;
