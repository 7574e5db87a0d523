//! A copy of a search that owns its arrays, for whatever must remember one.

use super::{Search, Shape, Types};
use crate::error::Result;
use crate::host::memory::TryGrow;

/// Its memory is reused from one copy to the next.
#[derive(Default)]
pub(crate) struct SavedSearch {
    /// Its arrays are empty, and stand for those below.
    numbers: Search<'static>,
    /// As [`Search::given_horizons`].
    horizons: Vec<f64>,
    types: Vec<i32>,
    excluded: Vec<[i32; 2]>,
    semi_axes: Vec<f64>,
    orientation: Vec<f64>,
}

impl SavedSearch {
    /// After an error it holds nothing of use.
    pub(crate) fn copy_from(&mut self, search: &Search) -> Result {
        let (types, shape) = (search.types, search.shape);
        self.horizons.try_copy_from(search.given_horizons())?;
        self.types.try_copy_from(types.map_or(&[], |types| types.of))?;
        self.excluded.try_copy_from(search.excluded)?;
        self.semi_axes
            .try_copy_from(shape.and_then(|shape| shape.semi_axes).unwrap_or_default())?;
        self.orientation
            .try_copy_from(shape.and_then(|shape| shape.orientation).unwrap_or_default())?;
        self.numbers = with_arrays(search, [&[]; 3], &[], &[]);
        Ok(())
    }

    pub(crate) fn get(&self) -> Search<'_> {
        let lengths = [&self.horizons, &self.semi_axes, &self.orientation].map(Vec::as_slice);
        with_arrays(&self.numbers, lengths, &self.types, &self.excluded)
    }

    pub(crate) fn equals(&self, search: &Search) -> bool {
        let [saved, given] = [self.get(), search.clone()].map(|search| {
            // It names every field, so that a new one cannot be forgotten.
            let Search {
                horizon,
                horizons,
                combine,
                flags,
                tolerance,
                rows,
                skin,
                types,
                excluded,
                excluded_are_oriented,
                shape,
            } = search;
            let shape = shape.map(|it| (it.is_box, it.semi_axes, it.orientation));
            let rules = (types, excluded, excluded_are_oriented, shape);
            (horizon, horizons, combine, flags, tolerance, rows, skin, rules)
        });
        saved == given
    }
}

/// The search with other arrays in place of those that it has.
fn with_arrays<'a>(
    search: &Search,
    [horizons, semi_axes, orientation]: [&'a [f64]; 3],
    types: &'a [i32],
    excluded: &'a [[i32; 2]],
) -> Search<'a> {
    let Search { horizon, combine, flags, tolerance, skin, excluded_are_oriented, .. } = *search;
    Search {
        horizons: search.horizons.map(|_| horizons),
        types: search.types.map(|Types { first, count, .. }| Types {
            of: types,
            first,
            count,
            horizons,
        }),
        shape: search.shape.map(|shape| Shape {
            is_box: shape.is_box,
            semi_axes: shape.semi_axes.map(|_| semi_axes),
            orientation: shape.orientation.map(|_| orientation),
        }),
        rows: search.rows.clone(),
        horizon,
        combine,
        flags,
        tolerance,
        skin,
        excluded,
        excluded_are_oriented,
    }
}
