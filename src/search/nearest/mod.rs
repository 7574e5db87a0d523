//! The nearest neighbours of each query, as range searches whose radius is found on the way.
//!
//! Any radius that holds `k` objects gives the same answer, so guesses affect the time alone, and
//! an engine needs nothing beyond its candidates.

mod coincident;
mod grouped;
mod list;
mod seek;

use super::{IndexView, Plan};
use crate::error::{Result, refuse};
use crate::geometry::{OUTWARD, PairTest, Size, UNDERFLOW, add, length, lesser};
use crate::input::{Call, Flags, Objects, Search};
use crate::kernel::{ExactTest, Side};

/// The square of a longer distance could overflow.
const LONGEST_RADIUS: f64 = 1e153;

/// The plan of a search for nearest neighbours.
#[derive(Clone)]
pub(crate) struct Nearest<'a> {
    /// For plain searches on centres, out to the longest radius that any query can need.
    pub plan: Plan<'a>,
    /// The members wanted for each query; no more than it can have.
    pub k: usize,
    /// With `BOUNDED`: the caller's test, and the queries with their horizons.
    pub bound: Option<(PairTest, Side<'a>)>,
    /// A guess may not pass this radius, since one that is too long would be refused.
    affordable: f64,
}

impl<'a> Nearest<'a> {
    /// Refuses what is wrong with a call, apart from its numbers and ids.
    pub(crate) fn check(queries: &Objects, k: usize) -> Result {
        if k == 0 {
            refuse!(InvalidArgument, "k is 0; it must be at least 1");
        } else if queries.radii.is_some() || queries.half_widths.is_some() {
            refuse!(
                InvalidArgument,
                "queries: radii and half_widths must be NULL; nearest neighbours go by centres"
            );
        }
        Ok(())
    }

    pub(crate) fn new(
        view: IndexView<'a>,
        queries: Side<'a>,
        k: usize,
        search: &Search<'a>,
    ) -> Result<Self> {
        let test = search.pair_test(Call::Nearest, view.stored.dimension)?;
        let members = Side { largest: Size::default(), ..view.members() };
        let bounded = Side { horizon: search.horizon, horizons: search.horizons, ..queries };
        let bound = search.flags.contains(Flags::BOUNDED).then_some((test, bounded));

        let apart = add(queries.shapes.extremes().farthest, members.shapes.extremes().farthest);
        let (cell, objects) = (view.stored.cell, members.ids.len());
        let every_image = search.flags.contains(Flags::EVERY_IMAGE) && !cell.is_open();
        let mut radius = length(apart) * OUTWARD + UNDERFLOW;
        if every_image && objects > 0 {
            radius += 1.001 * cell.radius_holding(k);
        }
        if bound.is_some() {
            radius = lesser(radius, test.horizon(search.horizon_range(queries.ids.len())?[1], 0.0));
        }
        if radius > LONGEST_RADIUS {
            refuse!(
                LimitExceeded,
                "k is {k}, and so many periodic images reach past the limit of {LONGEST_RADIUS:e}"
            );
        }
        let exact = ExactTest {
            test: PairTest { factor: 1.0, strict: false, ..test },
            rules: None,
            cell,
            periods: [0.0; 3],
            rows: Side { horizon: radius, ..queries },
            members,
        };
        let (rows, images) =
            (search.row_range(queries.ids.len())?, if every_image { k } else { 1 });
        let plan = Plan::with(view, exact, search.flags, rows, [radius; 2], Some(images));
        let each = if every_image { cell.most_images_within(plan.exact.periods) } else { 1.0 };
        let k = k.min(objects.saturating_mul(each as usize));
        Ok(Self { affordable: plan.periodic.affordable(plan.longest_distance()), plan, k, bound })
    }
}
