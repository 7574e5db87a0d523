//! Checks a mesh and a horizon before any bond is stored. A few searches that only count find the
//! family sizes, isolated and coincident points, and bonds that lie at the horizon.

use super::flatness::spanned_dimension;
use crate::error::{Result, refuse};
use crate::geometry::{PairTest, greater, largest, lesser};
use crate::{Flags, Index, List, Search};

/// What [`check_mesh`] found. Bonds are entries of the full list.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MeshReport {
    /// The rows of the search.
    pub points: usize,
    /// The sum of their families.
    pub bonds: u64,
    /// The fewest members that a point has.
    pub smallest: usize,
    /// The most members that a point has.
    pub largest: usize,
    /// The mean number of members.
    pub mean: f64,
    /// The points with no member.
    pub isolated: usize,
    /// The lowest id among them.
    pub first_isolated: Option<i32>,
    /// The points that have another within the margin of the least horizon.
    pub coincident: usize,
    /// The lowest id among them.
    pub first_coincident: Option<i32>,
    /// The bonds, listed or not, whose length is within the margin of the horizon.
    pub borderline: u64,
    /// The margin that was used.
    pub margin: f64,
    /// A tolerance that would settle the borderline bonds; the search's own if there are none.
    pub tolerance: f64,
    /// The number of dimensions that the points span. It is 2 for a flat plate in three.
    pub dimension: usize,
}

/// Counts what `search` would list, and what in it is suspect. It takes up to four searches that
/// store only counts. It refuses a search of over 2 × 10⁹ bonds whose families have over 10,000
/// members on average, since the horizon is then likely to be in the wrong unit.
///
/// `margin` is how uncertain lengths are, as a share of the horizon. With `None` it is what
/// rounding can do to coordinates of the precision in which they were given.
pub fn check_mesh(index: &Index, search: &Search, margin: Option<f64>) -> Result<MeshReport> {
    const MAX_MARGIN: f64 = 0.01;
    let test = super::bonds::plain_search(index, search, "a mesh check")?;
    if search.flags.contains(Flags::HALF) {
        refuse!(
            InvalidArgument,
            "search: flags has NEARKIN_HALF, but a mesh check needs a full list"
        );
    } else if let Some(margin) = margin.filter(|margin| !(*margin > 0.0 && *margin <= MAX_MARGIN)) {
        refuse!(
            InvalidArgument,
            "margin is {margin:?}; it must be above 0 and at most {MAX_MARGIN}"
        );
    }
    let least = search.least_positive_horizon();
    let shapes = index.view().stored.shapes;
    let farthest = largest(shapes.extremes().farthest);
    let rounding = |horizon: f64| 8.0 * shapes.epsilon() * (1.0 + farthest / horizon);
    let margin = margin.unwrap_or(rounding(least.unwrap_or(f64::INFINITY)).min(MAX_MARGIN));

    let horizons = [least.unwrap_or(0.0), search.horizon_range(index.len())?[1]];
    let mut list = List::new();
    check_work(index, search, &test, horizons, &mut list)?;

    let touching = Search::new(margin * horizons[0]).flags(Flags::COUNT_ONLY);
    index.family_search(&Search { rows: search.rows.clone(), ..touching }, &mut list)?;
    let (coincident, first_coincident) = rows_where(&list, |count| count > 0);

    let mut bonds_within = |factor: f64| {
        index.family_search(&counting(search, factor), &mut list).map(|()| list.entries())
    };
    let widest = bonds_within(test.factor * (1.0 + margin))?;
    let borderline = widest - bonds_within(test.factor * (1.0 - margin))?;
    // Otherwise the list already has the counts of the search itself.
    if borderline > 0 || test.strict {
        index.family_search(&search.clone().flags(only_counts(search.flags)), &mut list)?;
    }
    let (isolated, first_isolated) = rows_where(&list, |count| count == 0);
    let sizes = list.count().iter().map(|&count| count as usize);
    let enough = greater(3.0 * (margin + search.tolerance), 1e-9);
    let round = [1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2].into_iter().find(|&t| t >= enough);
    let settling = round.unwrap_or(search.tolerance + 3.0 * margin);
    Ok(MeshReport {
        points: list.rows(),
        bonds: list.entries(),
        smallest: sizes.clone().min().unwrap_or(0),
        largest: sizes.max().unwrap_or(0),
        mean: list.entries() as f64 / list.rows().max(1) as f64,
        isolated,
        first_isolated,
        coincident,
        first_coincident,
        borderline,
        margin,
        tolerance: if borderline == 0 { search.tolerance } else { settling },
        dimension: spanned_dimension(index, horizons)?,
    })
}

/// The flags that count what these would list.
fn only_counts(flags: Flags) -> Flags {
    (flags - Flags::DETAILS - Flags::SORTED - Flags::TRIM) | Flags::COUNT_ONLY
}

/// A search that counts the members within `factor` times the horizon.
fn counting<'a>(search: &Search<'a>, factor: f64) -> Search<'a> {
    let mut flags = only_counts(search.flags);
    flags.set(Flags::STRICT, factor < 1.0);
    Search { flags, tolerance: lesser((factor - 1.0).abs(), 1.0_f64.next_down()), ..search.clone() }
}

/// Refuses families that are too large to be meant, if they would also take long to count. It
/// counts a sample of the rows, and stops as soon as their sum is too great.
fn check_work(
    index: &Index,
    search: &Search,
    test: &PairTest,
    [least, greatest]: [f64; 2],
    list: &mut List,
) -> Result {
    /// In three dimensions, the family of a horizon of 13 spacings.
    const LARGE_FAMILY: f64 = 1e4;
    /// Counting this many takes a few seconds.
    const MANY_BONDS: f64 = 2e9;
    /// Its multiples spread the samples evenly, and never line up with a lattice.
    const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;

    let (rows, stored) = (search.row_range(index.len())?, index.view().stored);
    let limit = greater(LARGE_FAMILY, MANY_BONDS / rows.len() as f64);
    let has_images = !stored.cell.is_open() && !search.flags.contains(Flags::NEAREST_IMAGE);
    // A single row can have too many images to count, so the horizon is doubled up to its length.
    let mut factor = test.factor;
    while has_images && factor * greatest > stored.cell.inner_radius() && factor > 1e-12 {
        factor *= 0.5;
    }
    if rows.is_empty() || (factor == test.factor && index.len() as f64 <= limit) {
        return Ok(());
    }
    let samples = (rows.len() / 256).clamp(1, 128);
    while factor <= test.factor {
        let mut mean = 0.0;
        for sample in 1..=samples {
            let share = (sample as f64 * GOLDEN_RATIO).fract();
            let row = rows.start + (share * rows.len() as f64) as usize;
            index.family_search(&counting(search, factor).rows(row..row + 1), list)?;
            mean += list.entries() as f64 / samples as f64;
            if mean > limit {
                refuse!(
                    LimitExceeded,
                    "search: the horizon is likely to be in the wrong unit, or many points \
                     coincide: id {} has at least {} members, and a sample of the {} rows has over \
                     {limit:.0} on average. The horizon is {}{greatest:?}, and no coordinate is \
                     beyond {:?}. If that is meant, check a range of rows at a time",
                    list.ids()[0],
                    list.entries(),
                    rows.len(),
                    if least < greatest { "up to " } else { "" },
                    largest(stored.shapes.extremes().farthest)
                );
            }
        }
        factor *= 2.0;
    }
    Ok(())
}

/// How many rows have such a count, and the first one's id.
fn rows_where(list: &List, is_such: impl Fn(i32) -> bool) -> (usize, Option<i32>) {
    let rows = list.ids().iter().zip(list.count()).filter(|&(_, &count)| is_such(count));
    (rows.clone().count(), rows.map(|(&id, _)| id).next())
}
