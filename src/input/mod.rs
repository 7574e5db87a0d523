//! What a caller passes in, and the checks on it.

mod column;
mod objects;
mod options;
mod saved;
mod search;
mod shape;
mod types;

pub use column::Real;
pub(crate) use column::{Column, Precision};
pub use objects::Objects;
pub(crate) use objects::{Extremes, Role};
pub use options::{Engine, Options};
pub(crate) use saved::SavedSearch;
pub(crate) use search::Call;
pub use search::{Flags, Search};
pub use shape::Shape;
pub(crate) use types::Types;

use std::fmt::Arguments;

use crate::error::{Result, refuse};
use crate::geometry::MAX_LENGTH;

/// Checks a coordinate. `what` names it.
fn check_coordinate(value: f64, what: Arguments<'_>) -> Result {
    if !value.is_finite() {
        refuse!(InvalidArgument, "{what} is {value}; it must be finite");
    } else if value.abs() > MAX_LENGTH {
        refuse!(LimitExceeded, "{what} is {value:e}; the limit is {MAX_LENGTH:e}");
    }
    Ok(())
}

/// Checks a radius, a half width or a horizon.
fn check_length(value: f64, what: Arguments<'_>) -> Result {
    if value < 0.0 {
        refuse!(InvalidArgument, "{what} is {value:?}; it must not be negative");
    }
    check_coordinate(value, what)
}
