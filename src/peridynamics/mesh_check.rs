//! What a mesh and a horizon make together, before any bond is stored.

use crate::error::{Result, refuse};
use crate::geometry::{greater, largest};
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
}

/// Counts what `search` would list, and what in it is suspect. It takes four searches that store
/// only counts.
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
    let least = crate::list::Horizons::of_search(search)?.least_positive();
    let shapes = index.holdings().scene.shapes;
    let farthest = largest(shapes.extremes().farthest);
    let rounding = |horizon: f64| 8.0 * shapes.epsilon() * (1.0 + farthest / horizon);
    let margin = margin.unwrap_or(rounding(least.unwrap_or(f64::INFINITY)).min(MAX_MARGIN));

    let mut list = List::new();
    let flags = Flags::COUNT_ONLY | (search.flags & Flags::NEAREST_IMAGE);
    let mut bonds_within = |factor: f64| {
        let flags = if factor < 1.0 { flags | Flags::STRICT } else { flags };
        let tolerance = (factor - 1.0).abs().min(1.0_f64.next_down());
        index.family_search(&Search { flags, tolerance, ..search.clone() }, &mut list)?;
        Result::Ok(list.entries())
    };
    let widest = bonds_within(test.factor * (1.0 + margin))?;
    let borderline = widest - bonds_within(test.factor * (1.0 - margin))?;

    let touching = Search::new(margin * least.unwrap_or(0.0)).flags(Flags::COUNT_ONLY);
    index.family_search(&Search { rows: search.rows.clone(), ..touching }, &mut list)?;
    let (coincident, first_coincident) = rows_where(&list, |count| count > 0);

    let flags = flags | (search.flags & Flags::STRICT);
    index.family_search(&Search { flags, ..search.clone() }, &mut list)?;
    let (isolated, first_isolated) = rows_where(&list, |count| count == 0);
    let sizes = list.count().iter().map(|&count| count as usize);
    let enough = greater(3.0 * (margin + search.tolerance), 1e-9);
    let settling =
        [1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2].into_iter().find(|&t| t >= enough);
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
        tolerance: match borderline {
            0 => search.tolerance,
            _ => settling.unwrap_or(search.tolerance + 3.0 * margin),
        },
    })
}

/// How many rows have such a count, and the first one's id.
fn rows_where(list: &List, is_such: impl Fn(i32) -> bool) -> (usize, Option<i32>) {
    let rows = list.ids().iter().zip(list.count()).filter(|&(_, &count)| is_such(count));
    (rows.clone().count(), rows.map(|(&id, _)| id).next())
}
