//! A type for each object, and a horizon for each pair of types.

use super::check_coordinate;
use crate::error::{Result, refuse};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Types<'a> {
    /// By ascending id.
    pub of: &'a [i32],
    pub first: i32,
    pub count: usize,
    /// Square and symmetric. A negative one switches its pair off.
    pub horizons: &'a [f64],
}

impl<'a> Types<'a> {
    /// The type of an object, counted from 0.
    #[inline(always)]
    pub(crate) fn at(&self, ordinal: u32) -> usize {
        (self.of[ordinal as usize] - self.first) as usize
    }

    /// The horizons between one type and all.
    #[inline(always)]
    pub(crate) fn row(&self, own: usize) -> &'a [f64] {
        &self.horizons[own * self.count..][..self.count]
    }

    pub(crate) fn check(&self, objects: usize) -> Result {
        let Self { of, first, count, horizons } = *self;
        if count == 0 || count * count != horizons.len() {
            let len = horizons.len();
            refuse!(InvalidArgument, "search: type_horizons has length {len}; expected a square");
        } else if of.len() != objects {
            refuse!(InvalidArgument, "search: types has length {}; expected {objects}", of.len());
        }
        let name = |number: usize| i64::from(first) + number as i64;
        for (a, b) in (0..count).flat_map(|a| (0..=a).map(move |b| (a, b))) {
            let (one, other) = (self.row(a)[b], self.row(b)[a]);
            let (a, b) = (name(a), name(b));
            for horizon in [one, other] {
                check_coordinate(
                    horizon,
                    format_args!("search: type_horizons of types {a} and {b}"),
                )?;
            }
            if one != other && (one >= 0.0 || other >= 0.0) {
                refuse!(
                    InvalidArgument,
                    "search: type_horizons must be symmetric, but has {one:?} for types {a} and \
                     {b}, and {other:?} for {b} and {a}"
                );
            }
        }
        if let Some(row) = of.iter().position(|&own| !(name(0)..name(count)).contains(&own.into()))
        {
            refuse!(
                InvalidArgument,
                "search: types[{row}] is {}, but first_type and type_count allow {first} to {}",
                of[row],
                name(count - 1)
            );
        }
        Ok(())
    }
}
