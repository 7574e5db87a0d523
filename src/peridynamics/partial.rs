//! Partial volumes: the fraction of a member's volume that lies inside the horizon.
//!
//! `partial_search` also lists members whose centre is outside. It searches with a longer horizon,
//! and then removes the members that lie wholly outside the real one.

use super::bonds::Bonds;
use super::overlap::{MAX_SPACINGS, Overlaps, gap_squared};
use super::selection::Selection;
use super::values::{PerObject, check_len};
use crate::error::{Result, refuse};
use crate::geometry::{OUTWARD, Vec3, dot, greater, lesser};
use crate::host::memory::try_collect;
use crate::simd::map_in_place;
use crate::{Combine, Flags, Index, List, Search};

/// How the share of a member that lies inside the horizon is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// For spacing `h` and bond length `r`: `(horizon + h/2 - r) / h`, kept from 0 to 1.
    Linear,
    /// The share of the member's square or cube, whose side is its spacing, along the axes.
    Exact,
}

/// A rule for partial volumes, and the spacing of the points.
#[derive(Clone, Copy, Debug)]
pub struct Partial<'a> {
    rule: Rule,
    spacing: PerObject<'a>,
}

impl<'a> Partial<'a> {
    /// One spacing for all.
    pub fn new(rule: Rule, spacing: f64) -> Self {
        Self { rule, spacing: PerObject::One(spacing) }
    }

    /// One spacing per object. A bond takes its member's.
    pub fn with_spacings(rule: Rule, spacings: &'a [f64]) -> Self {
        Self { rule, spacing: PerObject::Each(spacings) }
    }

    /// How far beyond the horizon the centre of a partly covered member can lie.
    fn overhang(&self, ordinal: usize, dimension: usize) -> f64 {
        let diagonal = if self.rule == Rule::Exact { (dimension as f64).sqrt() } else { 1.0 };
        0.5 * diagonal * self.spacing.of(ordinal)
    }

    /// The squared distance from a point to the nearest part of its member at `d`.
    fn gap_squared(&self, d: Vec3, member: usize) -> f64 {
        let spacing = self.spacing.of(member);
        match self.rule {
            Rule::Linear => greater(dot(d, d).sqrt() - 0.5 * spacing, 0.0).powi(2),
            Rule::Exact => gap_squared(d, spacing),
        }
    }
}

/// Writes, per entry, the share of the member that lies inside the horizon of the list's search.
pub fn partial_volumes(
    index: &Index,
    list: &List,
    partial: &Partial,
    fractions: &mut [f64],
) -> Result<()> {
    let bonds = Bonds::new(index, list)?;
    let search = bonds.search("partial volumes")?;
    if search.shape.is_some() {
        refuse!(
            InvalidArgument,
            "list has a box or an ellipsoid as its horizon, but partial volumes need a sphere"
        );
    }
    let (vectors, spacing) = (bonds.vectors()?, partial.spacing);
    spacing.check("partial: spacing", index.len())?;
    if let PerObject::Each(_) = spacing {
        bonds.need_full("one spacing per object")?;
    }
    check_len("fractions", fractions.len(), bonds.extent())?;
    let rows = bonds.rows()?;
    match (partial.rule, search.one_horizon(), spacing) {
        // The usual case. Its second loop is vectorised.
        (Rule::Linear, Some(horizon), PerObject::One(spacing)) => {
            rows.fill(fractions, |row, fractions| {
                vectors.each(row, |k, _, d| fractions[k] = dot(d, d));
                map_in_place(index.view().simd, fractions, move |square| {
                    linear(square.sqrt(), spacing, horizon)
                });
            })
        }
        (Rule::Linear, ..) => rows.fill(fractions, |row, fractions| {
            let own = bonds.ordinal_of_row(row.number);
            vectors.each(row, |k, member, d| {
                fractions[k] =
                    linear(dot(d, d).sqrt(), spacing.of(member), search.horizon_of(own, member))
            });
        }),
        (Rule::Exact, ..) => {
            check_resolution(index.len(), &search, spacing)?;
            let mut states = rows.states(|| Overlaps::new(index.dimension()))?;
            rows.fill_with(&mut states, fractions, |overlaps, row, fractions| {
                let own = bonds.ordinal_of_row(row.number);
                vectors.each(row, |k, member, d| {
                    fractions[k] =
                        overlaps.fraction(d, spacing.of(member), search.horizon_of(own, member))
                });
            })
        }
    }
}

#[inline(always)]
fn linear(length: f64, spacing: f64, horizon: f64) -> f64 {
    let past_the_whole = greater(length - (horizon - 0.5 * spacing), 0.0);
    greater(1.0 - past_the_whole * (1.0 / spacing), 0.0)
}

fn check_resolution(objects: usize, search: &Search, spacing: PerObject) -> Result {
    let mut each = (0..objects).map(|k| (search.horizon_of(k, k), spacing.of(k)));
    if let Some((horizon, spacing)) = each.find(|&(horizon, h)| horizon > MAX_SPACINGS * h) {
        refuse!(
            LimitExceeded,
            "partial: a horizon of {horizon:?} has a spacing of {spacing:?}; the exact rule's \
             limit is {MAX_SPACINGS} spacings"
        );
    }
    Ok(())
}

/// A family search that also lists the members whose centre is outside the horizon, but which
/// `partial` counts as partly inside.
///
/// Unless each row has its own horizon, a pair is listed when either end is partly inside the
/// other's horizon, so the list is symmetric.
pub fn partial_search(
    index: &Index,
    search: &Search,
    partial: &Partial,
    list: &mut List,
) -> Result<()> {
    let (objects, dimension) = (index.len(), index.dimension());
    let test = super::bonds::plain_search(index, search, "a partial search")?;
    let foreign = search.flags & (Flags::COUNT_ONLY | Flags::NEAREST_IMAGE);
    if let Some((flag, _)) = foreign.iter_names().next() {
        refuse!(
            InvalidArgument,
            "search: flags has NEARKIN_{flag}, which is not for a partial search"
        );
    } else if search.shape.is_some() || search.types.is_some() {
        refuse!(InvalidArgument, "search: a partial search takes neither a shape nor types");
    }
    partial.spacing.check("partial: spacing", objects)?;

    // The overhang at either end of a pair is at most `widest`, and at most `share` of the greater
    // of the two horizons. That keeps the search narrow where a graded mesh is fine.
    let own = |ordinal| search.horizon_of(ordinal, ordinal);
    let overhang = |ordinal| partial.overhang(ordinal, dimension);
    let widest = (0..objects).map(overhang).fold(0.0, greater);
    let share = (0..objects).map(|ordinal| overhang(ordinal) / own(ordinal)).fold(0.0, greater);
    let widened = |horizon: f64| (horizon * test.factor + widest.min(share * horizon)) * OUTWARD;
    let each =
        search.horizons.map(|each| try_collect(each.iter().map(|&horizon| widened(horizon))));
    let each = each.transpose()?;
    let mut flags = search.flags - Flags::STRICT;
    if widened(search.horizon_range(objects)?[1]) >= index.view().stored.cell.inner_radius() {
        flags |= Flags::SHIFTS;
    }
    let wide = Search {
        horizon: widened(search.horizon),
        horizons: each.as_deref(),
        combine: Combine::Max,
        flags,
        tolerance: 0.0,
        ..search.clone()
    };
    index.family_search(&wide, list)?;

    let is_symmetric = search.horizons.is_none() || search.combine != Combine::Own;
    let outside = |list: &List| -> Result<_> {
        let bonds = Bonds::new(index, list)?;
        let (vectors, rows) = (bonds.vectors()?, bonds.rows()?);
        let outside = Selection::new(bonds.extent())?;
        rows.map(|row| {
            let own = bonds.ordinal_of_row(row.number);
            vectors.each(row, |k, member, d| {
                let mut gap = partial.gap_squared(d, member);
                if is_symmetric {
                    gap = lesser(gap, partial.gap_squared(d, own));
                }
                let reach = (search.horizon_of(own, member) * test.factor).powi(2);
                if gap > reach || (gap == reach && test.strict) {
                    outside.insert(row.span.start + k);
                }
            });
            Ok(())
        })?;
        Ok((outside, rows.into_order()))
    };
    let (outside, order) = outside(list).inspect_err(|_| list.clear())?;
    list.remove(&order, |span| outside.first_in(span));
    // Later calls take the caller's horizons. The reach stays that of the wide search.
    list.search.copy_from(&Search { excluded: &[], ..search.clone() }).inspect_err(|_| list.clear())
}
