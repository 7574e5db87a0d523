//! The objects of an index, exactly as the caller gave them.
//!
//! An object has three numbers. Its *id* is the caller's label. Its *slot* is its place in the
//! arrays here, which have no holes. Its *ordinal* is its place by ascending id, and so its row.

#![forbid(unsafe_code)]

mod exclusions;
mod ids;
mod shapes;
mod sort;
mod stamp;
mod stored;

pub(crate) use exclusions::{Exclusions, Partner};
pub(crate) use ids::{Ids, Ordinals, check_automatic};
pub(crate) use shapes::Shapes;
pub(crate) use sort::counting_sort;
pub(crate) use stamp::Stamp;
pub(crate) use stored::StoredObjects;
