//! Checks a search as the caller gave it, and makes its exact pair test.

use super::IndexView;
use crate::error::{Result, refuse};
use crate::geometry::{MAX_LENGTH, PairTest, Size, greater};
use crate::host::memory::try_collect;
use crate::input::{Call, Flags, Search, Types};
use crate::kernel::{ExactTest, Rules, Side};
use crate::store::Exclusions;

/// All that decides a pair, checked.
pub(crate) struct Criteria<'a> {
    pub(super) view: IndexView<'a>,
    pub(super) search: &'a Search<'a>,
    /// `None` for a family search.
    queries: Option<Side<'a>>,
    /// For a sphere that holds every wanted pair.
    test: PairTest,
    /// Bounds on the rows' horizons.
    pub(super) horizons: [f64; 2],
    rules: Option<Rules<'a>>,
    /// With types: the greatest horizon of each object, by ordinal.
    of_objects: Option<Vec<f64>>,
}

impl<'a> Criteria<'a> {
    pub(crate) fn new(
        view: IndexView<'a>,
        search: &'a Search<'a>,
        queries: Option<Side<'a>>,
    ) -> Result<Self> {
        let (dimension, objects) = (view.stored.dimension, view.stored.shapes);
        let call = if queries.is_some() { Call::Range } else { Call::Family };
        let mut test = search.pair_test(call, dimension)?;
        let rows = queries.map_or(objects, |queries| queries.shapes);
        let horizons = search.horizon_range(rows.len())?;
        let horizon_shape = search.horizon_shape(dimension)?;
        let factor = test.factor;
        if let Some(horizon_shape) = horizon_shape {
            if [rows, objects].iter().any(|shapes| shapes.largest_size() != Size::default()) {
                refuse!(
                    InvalidArgument,
                    "search: shape is for points, but some objects or queries have radii or \
                     half_widths"
                );
            } else if horizons[1] * horizon_shape.outer() > MAX_LENGTH {
                refuse!(
                    LimitExceeded,
                    "search: a horizon of {:e} with these semi_axes reaches past the limit of \
                     {MAX_LENGTH:e}",
                    horizons[1]
                );
            }
            test.factor *= horizon_shape.outer();
        }
        let (types, excluded) = (search.types, Exclusions::new(search, view.ids)?);
        let every_image = search.flags.contains(Flags::EVERY_IMAGE);
        let rules = Rules { factor, horizon_shape, types, excluded, every_image };
        let rules = search.has_rules().then_some(rules);
        let of_objects = types.as_ref().map(greatest_horizons).transpose()?;
        Ok(Self { view, search, queries, test, horizons, rules, of_objects })
    }

    pub(crate) fn exact(&self) -> Result<ExactTest<'_>> {
        let horizons = self.of_objects.as_deref().or(self.search.horizons);
        let with_horizons = |side| Side { horizon: self.search.horizon, horizons, ..side };
        let objects = self.view.members();
        let (rows, members) = match self.queries {
            Some(queries) => (with_horizons(queries), objects),
            None => {
                [with_horizons(Side { ordinals: self.view.ids.ordinals()?, ..objects }); 2].into()
            }
        };
        let (rules, cell) = (self.rules.as_ref(), self.view.stored.cell);
        Ok(ExactTest { test: self.test, rules, cell, periods: [0.0; 3], rows, members })
    }
}

/// For each object by ordinal, the greatest horizon of its type.
fn greatest_horizons(types: &Types) -> Result<Vec<f64>> {
    let greatest = |own| types.row(own).iter().copied().fold(0.0, greater);
    let by_type = try_collect((0..types.count).map(greatest))?;
    try_collect((0..types.of.len() as u32).map(|ordinal| by_type[types.at(ordinal)]))
}
