//! Keeps a list from call to call while no pair can have come in from outside horizon + skin.
//!
//! It sits above the engines: a rebuild is a plain search with longer horizons. If the caller wants
//! more than those pairs' members, the pairs are held aside, and `refresh` makes the list from them
//! at each call.
//!
//! # When the list still holds
//!
//! Take a pair that is within the horizon now. Its vector `d` is no longer than the *reach*. With
//! `A` and `u` as in `motion`, its vector at the search was `d⁰ = A⁻¹(d - (u_j - u_i))`. If `U`
//! bounds `|u_j - u_i|`, and `A⁻¹` moves no vector by more than the share `e` of its length, then
//! `|d⁰ - d| ≤ U + e (reach + U)`. Every form of the pair test compares the horizon with a distance
//! between surfaces, which changes no faster than `d` and the sizes do. So the pair was listed if
//! that bound, the change of the two sizes and all rounding add up to less than the skin.

mod motion;
mod refresh;

use motion::{Motion, Moved, TopTwo};

use super::{Criteria, Holdings};
use crate::error::{Result, refuse};
use crate::geometry::{
    Cell, MAX_LENGTH, OUTWARD, Size, Stencil, Strain, UNDERFLOW, length, lesser, sub,
};
use crate::host::memory::{TryGrow, try_collect};
use crate::input::{Call, Flags, Objects, Search, Types};
use crate::kernel::Side;
use crate::list::{Kept, KeptState, List, Queries};
use crate::store::{Shapes, Stamp};

/// A search with a skin. Without queries, it is a family search.
pub(crate) struct Skinned<'a> {
    pub holdings: Holdings<'a>,
    pub stamp: Stamp,
    pub search: &'a Search<'a>,
    pub queries: Option<&'a Objects<'a>>,
}

/// A checked search, with its queries loaded.
struct Step<'a> {
    holdings: Holdings<'a>,
    search: &'a Search<'a>,
    queries: Option<Side<'a>>,
    stencil: Option<Stencil>,
    /// The greatest horizon, and `1 ± tolerance`.
    horizon: f64,
    factor: f64,
}

impl Skinned<'_> {
    /// Keeps the list, or has `search_anew` fill it. Returns whether it had to.
    pub(crate) fn run(
        &self,
        list: &mut List,
        search_anew: impl FnOnce(&Search, &mut List) -> Result,
    ) -> Result<bool> {
        let mut kept = std::mem::take(&mut list.kept);
        let mut store = std::mem::take(&mut kept.loaded);
        let outcome = self.step(&mut store).and_then(|step| {
            let rebuilds = !step.keep(self.stamp, &mut kept, list)?;
            if rebuilds {
                step.rebuild(self.stamp, &mut kept, list, search_anew)?;
            }
            Ok(rebuilds)
        });
        list.kept = Kept { loaded: store, ..kept };
        outcome
    }

    fn step<'s>(&'s self, store: &'s mut Queries) -> Result<Step<'s>> {
        let Self { holdings, search, .. } = *self;
        let dimension = holdings.scene.dimension;
        let call = if self.queries.is_some() { Call::Range } else { Call::Family };
        let factor = search.pair_test(call, dimension)?.factor;
        let queries = self.queries.map(|queries| holdings.load_queries(queries, search, store));
        let queries = queries.transpose()?;
        let rows = queries.map_or(holdings.scene.len(), |queries| queries.ids.len());
        let [_, horizon] = search.horizon_range(rows)?;
        if horizon + search.skin > MAX_LENGTH {
            let sum = horizon + search.skin;
            refuse!(
                LimitExceeded,
                "search: horizon + skin is {sum:e}; the limit is {MAX_LENGTH:e}"
            );
        }
        let stencil = search.shape.map(|shape| shape.stencil(dimension)).transpose()?;
        Ok(Step { holdings, search, queries, stencil, horizon, factor })
    }
}

impl Step<'_> {
    /// Whether the list is made from the pairs at each call.
    fn refreshes(&self) -> bool {
        self.search.flags.intersects(Flags::DETAILS | Flags::TRIM)
    }

    /// The objects that have rows.
    fn rows(&self) -> &Shapes {
        self.queries.map_or(self.holdings.scene.shapes, |queries| queries.shapes)
    }

    /// Bounds the vector of a pair within `horizon`, and its rounding in the pair test.
    fn reach(&self, horizon: f64, cell: &Cell, sides: [&Shapes; 2]) -> (f64, f64) {
        let [rows, members] = sides.map(Shapes::extremes);
        let sizes = rows.size.plus(&members.size);
        let radius = horizon * self.factor * self.stencil.map_or(1.0, |stencil| stencil.outer());
        let reach = (radius + sizes.radius + length(sizes.half_widths)) * OUTWARD;
        let periods = cell.fractional_extent(&Size::default().widened(reach));
        let underflow = self.stencil.map_or(UNDERFLOW, |stencil| stencil.underflow());
        (reach, underflow + cell.slop(rows.max(members).farthest, periods))
    }

    /// Whether at most one image of a member can lie within `horizon`, so that the shift of a pair
    /// follows from its positions.
    fn has_one_image(&self, horizon: f64) -> bool {
        let scene = self.holdings.scene;
        let (reach, slop) = self.reach(horizon, scene.cell, [self.rows(), scene.shapes]);
        reach + slop < scene.cell.inner_radius()
    }

    /// Brings the list up to date without a search, if that can be done.
    fn keep(&self, stamp: Stamp, kept: &mut Kept, list: &mut List) -> Result<bool> {
        let Some(state) = &kept.state else { return Ok(false) };
        let is_alike = state.stamp.has_same_objects(&stamp)
            && state.has_queries == self.queries.is_some()
            && self.queries.is_none_or(|queries| queries.ids == kept.query_ids)
            && kept.request.is(self.search, self.stencil);
        if !is_alike {
            return Ok(false);
        }
        let cell = self.holdings.scene.cell;
        let motion = if state.stamp == stamp && self.queries.is_none() {
            Some(Motion { cell, strain: Strain::default(), drift: [0.0; 3] })
        } else {
            self.harmless_motion(kept, &state.cell)?
        };
        let Some(motion) = motion else { return Ok(false) };
        if !self.refreshes() {
            return Ok(true);
        }
        let has_the_images = match kept.pairs.shifts() {
            None => self.has_one_image(self.horizon),
            Some(_) => !self.excludes_one_image() || self.has_short_exclusions(&state.cell),
        };
        if !has_the_images {
            return Ok(false);
        }
        self.refresh(&motion, kept, list).map(|()| true)
    }

    /// Whether there are excluded pairs, which lose their minimum image alone.
    fn excludes_one_image(&self) -> bool {
        self.search.flags.contains(Flags::EVERY_IMAGE) && !self.search.excluded.is_empty()
    }

    /// Whether the minimum image of each excluded pair is the one that the search left out. A pair
    /// that matters has changed by less than the skin, so it is enough that it is short by that much.
    fn has_short_exclusions(&self, old_cell: &Cell) -> bool {
        let Holdings { scene, ids, .. } = self.holdings;
        let longest = lesser(old_cell.inner_radius(), scene.cell.inner_radius())
            - self.search.skin * self.factor;
        self.search.excluded.iter().all(|pair| {
            let position = |id| scene.shapes.position(ids.slot(id).expect("a removal rebuilds"));
            let [from, to] = pair.map(position);
            length(scene.cell.separation(from, to, scene.cell.shift_to_nearest(sub(to, from))))
                < longest
        })
    }

    /// The objects, and the queries if there are any.
    fn moved<'m>(
        &'m self,
        objects: &'m Shapes,
        queries: &'m Shapes,
    ) -> (Moved<'m>, Option<Moved<'m>>) {
        (
            Moved { then: objects, now: self.holdings.scene.shapes },
            self.queries.map(|now| Moved { then: queries, now: now.shapes }),
        )
    }

    /// The motion since the search, unless it may have brought in a pair.
    fn harmless_motion(&self, kept: &Kept, old_cell: &Cell) -> Result<Option<Motion<'_>>> {
        let Holdings { scene, pool, .. } = self.holdings;
        let Some(strain) = old_cell.strain_to(scene.cell) else { return Ok(None) };
        let Some(share) = strain.bound() else { return Ok(None) };
        let (objects, queries) = self.moved(&kept.objects, &kept.queries);
        // What two ends of a pair can add up to.
        let pair = |objects: TopTwo, queries: Option<TopTwo>| {
            objects.0[0] + queries.map_or(objects.0[1], |queries| queries.0[0])
        };

        let (rows, wide) = (queries.unwrap_or(objects), self.horizon + self.search.skin);
        let (reach, _) = self.reach(self.horizon, scene.cell, [rows.now, objects.now]);
        let (wide_reach, slop_now) = self.reach(wide, scene.cell, [rows.now, objects.now]);
        let (_, slop_then) = self.reach(wide, old_cell, [rows.then, objects.then]);
        // The slop bounds sums of the very kind that `A` and each `u` are made of.
        let rounding = 8.0 * (slop_then + slop_now) + wide_reach * (OUTWARD - 1.0);
        let skin = self.search.skin * self.factor * self.stencil.map_or(1.0, |s| s.inner());
        let resizing = pair(objects.resizing(), queries.map(|queries| queries.resizing()));
        let allowed = (skin - resizing - share * reach - rounding) / (1.0 + share) / OUTWARD;

        let still = Motion { cell: scene.cell, strain, drift: [0.0; 3] };
        for motion in [still, still.with_drift(objects)] {
            let longest = |moved| motion.longest(moved, allowed, pool);
            if pair(longest(objects)?, queries.map(longest).transpose()?) < allowed {
                return Ok(Some(motion));
            }
        }
        Ok(None)
    }

    fn rebuild(
        &self,
        stamp: Stamp,
        kept: &mut Kept,
        list: &mut List,
        search_anew: impl FnOnce(&Search, &mut List) -> Result,
    ) -> Result {
        let (search, scene) = (self.search, self.holdings.scene);
        let needs_shifts = self.refreshes() && !self.has_one_image(self.horizon + search.skin);
        kept.state = None;
        // Under a box or an ellipsoid, the nearest image that passes need not be the nearest of all.
        let is_round =
            self.stencil.is_none() && self.rows().extremes().size.half_widths == [0.0; 3];
        let picks_images =
            search.flags.contains(Flags::NEAREST_IMAGE) || (self.excludes_one_image() && !is_round);
        if needs_shifts && picks_images {
            // The least move can make another image the nearest, so nothing is worth keeping.
            let skin = if search.flags.contains(Flags::TRIM) { 0.0 } else { search.skin };
            return widened(search, skin, search.flags, |wide| search_anew(wide, list));
        }
        kept.request.copy_from(search, self.stencil)?;
        kept.objects.copy_from(scene.shapes)?;
        if let Some(queries) = self.queries {
            kept.queries.copy_from(queries.shapes)?;
            kept.query_ids.try_copy_from(queries.ids)?;
        }
        if self.refreshes() {
            let mut flags = search.flags - (Flags::DETAILS | Flags::COUNT_ONLY);
            flags.set(Flags::SHIFTS, needs_shifts);
            std::mem::swap(&mut list.table, &mut kept.pairs);
            let searched = widened(search, search.skin, flags, |wide| search_anew(wide, list));
            std::mem::swap(&mut list.table, &mut kept.pairs);
            searched?;
            list.table.clear();
            kept.order_rows()?;
            let still = Motion { cell: scene.cell, strain: Strain::default(), drift: [0.0; 3] };
            self.refresh(&still, kept, list)?;
        } else {
            widened(search, search.skin, search.flags, |wide| search_anew(wide, list))?;
        }
        let (cell, has_queries) = (scene.cell.clone(), self.queries.is_some());
        kept.state = Some(KeptState { stamp, cell, has_queries });
        Ok(())
    }

    /// Makes the list from the kept pairs and the current positions.
    fn refresh(&self, motion: &Motion, kept: &mut Kept, list: &mut List) -> Result {
        if kept.pairs.shifts().is_some() {
            let (objects, queries) = self.moved(&kept.objects, &kept.queries);
            motion.unwrapping(objects, &mut kept.unwrapping[0])?;
            motion.unwrapping(queries.unwrap_or(objects), &mut kept.unwrapping[1])?;
        }
        // The pairs hold none that is excluded.
        let search = &Search { excluded: &[], ..self.search.clone() };
        let criteria = Criteria::new(&self.holdings, search, self.queries.as_ref())?;
        let judge = criteria.judge(&self.holdings, search, self.queries)?;
        let List { table, scratch, .. } = list;
        refresh::fill(&self.holdings, &judge, search, kept, table, &mut scratch.workers)
    }
}

/// Runs the search that has no skin, and every horizon longer by `skin`.
fn widened(
    search: &Search,
    skin: f64,
    flags: Flags,
    run: impl FnOnce(&Search) -> Result,
) -> Result {
    let given = search.types.map(|types| types.horizons).or(search.horizons).unwrap_or_default();
    let longer = |&horizon: &f64| if horizon < 0.0 { horizon } else { horizon + skin };
    let horizons = &try_collect(given.iter().map(longer))?[..];
    run(&Search {
        horizon: search.horizon + skin,
        horizons: search.horizons.map(|_| horizons),
        types: search.types.map(|types| Types { horizons, ..types }),
        skin: 0.0,
        flags: flags - Flags::TRIM,
        ..search.clone()
    })
}
