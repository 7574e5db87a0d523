//! The coordinates in which the `f32` work for one group is done.

use crate::geometry::{Bounds, Combine, PairTest, Size, Vec3, greater, largest, sub, zip};

/// The unit roundoff of `f32`: a rounding changes a number by at most this share of it.
pub(super) const U: f32 = f32::EPSILON / 2.0;

/// Centred on a group, and scaled so that its rows, with their sizes and their own horizons, lie
/// within ±1 on every axis. Errors then depend on the size of the group, not on where it is.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub origin: Vec3,
    pub scale: f64,
    /// How far the pair test may be from real geometry, in this frame; at most 1.
    pub rounding: f32,
    pub test: PairTest,
}

/// The shares of one side's horizon that go into its `RADIUS` and its `HORIZON`.
#[derive(Clone, Copy)]
pub(super) struct Shares {
    pub radius: f64,
    pub horizon: f64,
}

impl Shares {
    /// Those of a row, then those of a member.
    pub(super) fn of(test: &PairTest) -> [Self; 2] {
        let shares = match test.combine {
            Combine::Own => [(1.0, 0.0), (0.0, 0.0)],
            Combine::Mean => [(0.5, 0.0); 2],
            Combine::Max | Combine::Min => [(0.0, 1.0); 2],
        };
        shares.map(|(radius, horizon)| Self {
            radius: radius * test.factor,
            horizon: horizon * test.factor,
        })
    }
}

/// Bounds on the rows of a group.
#[derive(Clone, Copy)]
pub(crate) struct GroupBounds {
    pub centres: Bounds,
    pub size: Size,
    pub horizon: f64,
}

impl Frame {
    pub(super) fn around(group: &GroupBounds, test: PairTest, rounding: f64) -> Self {
        let Bounds { low, high } = group.centres;
        let origin = group.centres.centre();
        let [row, _] = Shares::of(&test);
        let reach = group.size.widened(group.horizon * (row.radius + row.horizon) + rounding);
        let spread = zip(sub(high, origin), sub(origin, low), greater);
        let scale = 1.0 / largest(zip(spread, reach.extent(), |spread, extent| spread + extent));
        Self { origin, scale, rounding: (rounding * scale) as f32, test }
    }
}
