//! What a list remembers of a search with a skin, and whether it can be kept.

use super::motion::{Motion, Moved};
use super::refresh::Pairs;
use super::skin::Skin;
use crate::error::Result;
use crate::geometry::{Cell, Strain, length, lesser, sub};
use crate::host::memory::TryGrow;
use crate::input::{Call, Flags, Search, Types};
use crate::kernel::Side;
use crate::list::Table;
use crate::search::{Criteria, IndexView};
use crate::store::{Shapes, Stamp};

/// Its memory is reused from one rebuild to the next.
#[derive(Default)]
pub(crate) struct VerletList {
    /// The index and its cell at the search. `None` unless the rest describes the list.
    state: Option<(Stamp, Cell)>,
    /// As they were at the search.
    objects: Shapes,
    queries: Shapes,
    query_ids: Vec<i32>,
    /// Those of the search that rebuilds it.
    wide_horizons: Vec<f64>,
    pairs: Pairs,
}

/// One call with a skin.
pub(crate) struct Step<'a> {
    view: IndexView<'a>,
    search: &'a Search<'a>,
    /// `None` for a family search.
    queries: Option<Side<'a>>,
    skin: Skin,
}

impl<'a> Step<'a> {
    pub(crate) fn new(
        view: IndexView<'a>,
        search: &'a Search<'a>,
        queries: Option<Side<'a>>,
    ) -> Result<Self> {
        let (call, rows) = queries
            .map_or((Call::Family, view.stored.len()), |queries| (Call::Range, queries.ids.len()));
        let skin = Skin::new(search, call, view.stored.dimension, rows)?;
        Ok(Self { view, search, queries, skin })
    }

    /// Whether the list is made from the pairs at each call.
    fn refreshes(&self) -> bool {
        self.search.flags.intersects(Flags::DETAILS | Flags::TRIM)
    }

    /// The objects that have rows.
    fn rows(&self) -> &Shapes {
        self.queries.map_or(self.view.stored.shapes, |queries| queries.shapes)
    }

    /// Whether at most one image of a member can lie within `horizon`, so that the shift of a pair
    /// follows from its positions.
    fn has_one_image(&self, horizon: f64) -> bool {
        let stored = self.view.stored;
        let (reach, rounding) = self.skin.reach(
            horizon,
            stored.cell,
            [self.rows(), stored.shapes].map(Shapes::extremes),
        );
        reach + rounding < stored.cell.inner_radius()
    }

    /// Whether the kept pairs need their shifts.
    fn needs_shifts(&self) -> bool {
        self.refreshes() && !self.has_one_image(self.skin.horizon + self.skin.width)
    }

    /// Whether the least move can change which image of a member is listed, so that nothing is
    /// worth keeping.
    fn keeps_nothing(&self) -> bool {
        // Under a box or an ellipsoid, the nearest image that passes need not be the nearest of all.
        let is_round = self.skin.horizon_shape.is_none()
            && self.rows().extremes().size.half_widths == [0.0; 3];
        let picks_images = self.search.flags.contains(Flags::NEAREST_IMAGE)
            || (self.excludes_one_image() && !is_round);
        picks_images && self.needs_shifts()
    }

    /// Whether there are excluded pairs, which lose their minimum image alone.
    fn excludes_one_image(&self) -> bool {
        self.search.flags.contains(Flags::EVERY_IMAGE) && !self.search.excluded.is_empty()
    }

    /// Whether the minimum image of each excluded pair is the one that the search left out. A pair
    /// that matters has changed by less than the skin, so it is enough that it is short by that much.
    fn has_short_exclusions(&self, old_cell: &Cell) -> bool {
        let IndexView { stored, ids, .. } = self.view;
        let longest = lesser(old_cell.inner_radius(), stored.cell.inner_radius())
            - self.skin.width * self.skin.factor;
        self.search.excluded.iter().all(|pair| {
            let position = |id| stored.shapes.position(ids.slot(id).expect("a removal rebuilds"));
            let [from, to] = pair.map(position);
            let shift = stored.cell.shift_to_nearest(sub(to, from));
            length(stored.cell.separation(from, to, shift)) < longest
        })
    }

    fn no_motion(&self) -> Motion<'a> {
        Motion { cell: self.view.stored.cell, strain: Strain::default(), drift: [0.0; 3] }
    }

    /// The objects, and the queries if there are any.
    fn moved<'m>(
        &'m self,
        objects: &'m Shapes,
        queries: &'m Shapes,
    ) -> (Moved<'m>, Option<Moved<'m>>) {
        let queries = self.queries.map(|now| Moved::new(queries, now.shapes));
        (Moved::new(objects, self.view.stored.shapes), queries)
    }
}

impl VerletList {
    /// Has the next call search again.
    pub(crate) fn forget(&mut self) {
        self.state = None;
    }

    /// Brings `table` up to date without a search, if that can be done. The step must be the same
    /// call, with the same search, as the one that filled it.
    pub(crate) fn keep(&mut self, step: &Step, table: &mut Table) -> Result<bool> {
        let Some((stamp, old_cell)) = &self.state else { return Ok(false) };
        let has_same_queries = step.queries.is_none_or(|queries| queries.ids == self.query_ids);
        if !stamp.has_same_objects(&step.view.stamp) || !has_same_queries {
            return Ok(false);
        }
        let motion = if *stamp == step.view.stamp && step.queries.is_none() {
            Some(step.no_motion())
        } else {
            let (objects, queries) = step.moved(&self.objects, &self.queries);
            let (cells, pool) = ([old_cell, step.view.stored.cell], step.view.pool);
            let motion = step.skin.covered_motion(cells, &objects, queries.as_ref(), true, pool);
            motion.map(|Motion { strain, drift, .. }| Motion { strain, drift, ..step.no_motion() })
        };
        let Some(motion) = motion else { return Ok(false) };
        if !step.refreshes() {
            return Ok(true);
        }
        let has_the_images = match self.pairs.table.shifts() {
            None => step.has_one_image(step.skin.horizon),
            Some(_) => !step.excludes_one_image() || step.has_short_exclusions(old_cell),
        };
        if has_the_images {
            self.refresh(step, &motion, table)?;
        }
        Ok(has_the_images)
    }

    /// The plain search that rebuilds the list, and the table that it must fill.
    pub(crate) fn begin<'s>(
        &'s mut self,
        step: &Step<'s>,
        table: &'s mut Table,
    ) -> Result<(Search<'s>, &'s mut Table)> {
        self.state = None;
        let (search, mut flags, mut skin, mut table) =
            (step.search, step.search.flags, step.skin.width, table);
        if step.keeps_nothing() {
            skin = if flags.contains(Flags::TRIM) { 0.0 } else { skin };
        } else if step.refreshes() {
            flags -= Flags::DETAILS | Flags::COUNT_ONLY;
            flags.set(Flags::SHIFTS, step.needs_shifts());
            table = &mut self.pairs.table;
        }
        let longer = |&horizon: &f64| if horizon < 0.0 { horizon } else { horizon + skin };
        self.wide_horizons.clear();
        self.wide_horizons.try_extend(search.given_horizons().iter().map(longer))?;
        let horizons = &self.wide_horizons[..];
        let wide = Search {
            horizon: search.horizon + skin,
            horizons: search.horizons.map(|_| horizons),
            types: search.types.map(|types| Types { horizons, ..types }),
            skin: 0.0,
            flags: flags - Flags::TRIM,
            ..search.clone()
        };
        Ok((wide, table))
    }

    /// Follows the search that [`Self::begin`] gave. After an error, `table` is of no use.
    pub(crate) fn finish(&mut self, step: &Step, table: &mut Table) -> Result {
        let IndexView { stored, pool, .. } = step.view;
        if step.keeps_nothing() {
            return Ok(());
        }
        self.objects.assign(&stored.shapes.as_objects(), stored.shapes.extremes(), pool)?;
        if let Some(Side { shapes, ids, .. }) = step.queries {
            self.queries.assign(&shapes.as_objects(), shapes.extremes(), pool)?;
            self.query_ids.try_copy_from(ids)?;
        }
        if step.refreshes() {
            self.pairs.order_rows()?;
            self.refresh(step, &step.no_motion(), table)?;
        }
        self.state = Some((step.view.stamp, stored.cell.clone()));
        Ok(())
    }

    /// Makes the list from the kept pairs and the current positions.
    fn refresh(&mut self, step: &Step, motion: &Motion, table: &mut Table) -> Result {
        if self.pairs.table.shifts().is_some() {
            let (objects, queries) = step.moved(&self.objects, &self.queries);
            motion.unwrapping(&objects, &mut self.pairs.unwrapping[0])?;
            motion
                .unwrapping(queries.as_ref().unwrap_or(&objects), &mut self.pairs.unwrapping[1])?;
        }
        // The pairs hold none that is excluded.
        let search = &Search { excluded: &[], ..step.search.clone() };
        let criteria = Criteria::new(step.view, search, step.queries)?;
        self.pairs.fill(&step.view, &criteria.exact()?, search, table)
    }
}
