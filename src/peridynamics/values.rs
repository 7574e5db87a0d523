//! The checks on arrays with a number for each object, row or entry.

use std::fmt::Display;

use crate::error::{Result, refuse};

/// One positive number for all objects, or one for each.
#[derive(Clone, Copy, Debug)]
pub(super) enum PerObject<'a> {
    One(f64),
    Each(&'a [f64]),
}

impl PerObject<'_> {
    #[inline(always)]
    pub fn of(&self, ordinal: usize) -> f64 {
        match self {
            Self::One(value) => *value,
            Self::Each(values) => values[ordinal],
        }
    }

    /// `name` is the singular.
    pub fn check(&self, name: &str, objects: usize) -> Result {
        match *self {
            Self::One(value) => check_positive(value, name),
            Self::Each(values) => {
                check_len(format_args!("{name}s"), values.len(), objects)?;
                check_each(values, format_args!("{name}s"), is_positive)
            }
        }
    }
}

pub(super) fn is_positive(value: f64) -> bool {
    value > 0.0 && value < f64::INFINITY
}

/// Refuses the first value that is not valid, as one that is not positive.
pub(super) fn check_each(
    values: &[f64],
    name: impl Display,
    is_valid: impl Fn(f64) -> bool,
) -> Result {
    let invalid = values.iter().position(|&value| !is_valid(value));
    invalid.map_or(Ok(()), |k| check_positive(values[k], format_args!("{name}[{k}]")))
}

pub(super) fn check_positive(value: f64, what: impl Display) -> Result {
    if !is_positive(value) {
        refuse!(InvalidArgument, "{what} is {value:?}; it must be positive and finite");
    }
    Ok(())
}

pub(super) fn check_len(name: impl Display, len: usize, expected: usize) -> Result {
    if len != expected {
        refuse!(InvalidArgument, "{name} has length {len}; expected {expected}");
    }
    Ok(())
}

/// The partial volumes of the entries in `span`, once checked.
#[inline]
pub(super) fn fractions_in(fractions: &[f64], span: std::ops::Range<usize>) -> Result<&[f64]> {
    let (start, row) = (span.start, &fractions[span]);
    let is_fraction = |&value: &f64| (0.0..=1.0).contains(&value);
    // Without an early exit, the loop is vectorised.
    if !row.iter().fold(true, |all, value| all & is_fraction(value)) {
        let k = row.iter().take_while(|value| is_fraction(value)).count();
        let (entry, value) = (start + k, row[k]);
        refuse!(InvalidArgument, "fractions[{entry}] is {value:?}; it must be from 0 to 1");
    }
    Ok(row)
}
