//! Boxes as a centre and a radius along each axis, where an axis may wrap with a period of 1.

use crate::geometry::{ROUNDER, Vec3, greater, lesser};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub(super) struct Cuboid {
    /// Half widths. Along an axis that wraps, one half covers everything.
    pub radius: Vec3,
    /// From 0 to 1 along an axis that wraps.
    pub centre: Vec3,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Torus {
    /// 1 for an axis that wraps, and 0 for an open one.
    period: Vec3,
    /// The radius that covers an axis.
    whole: Vec3,
}

/// Keeps radii, and their rounding errors, clear of subnormal numbers.
const LEAST_RADIUS: f64 = 1e-200;

/// The nearest whole number below 2⁵¹, and some finite number beyond.
#[inline(always)]
fn round(x: f64) -> f64 {
    (x + ROUNDER) - ROUNDER
}

impl Torus {
    /// The first `periodic_axes` axes wrap.
    pub(super) fn new(periodic_axes: usize) -> Self {
        let choose =
            |wraps: f64, open: f64| [0, 1, 2].map(|m| if m < periodic_axes { wraps } else { open });
        Self { period: choose(1.0, 0.0), whole: choose(0.5, f64::INFINITY) }
    }

    #[inline(always)]
    pub(super) fn wraps(&self, axis: usize) -> bool {
        self.period[axis] > 0.0
    }

    /// From the centre of `a` to the minimum image of the centre of `b`.
    #[inline(always)]
    pub(super) fn step(&self, axis: usize, a: &Cuboid, b: &Cuboid) -> f64 {
        let step = b.centre[axis] - a.centre[axis];
        step - round(step) * self.period[axis]
    }

    /// How far apart two boxes are along an axis; negative if they overlap there.
    #[inline(always)]
    pub(super) fn gap(&self, axis: usize, a: &Cuboid, b: &Cuboid) -> f64 {
        self.step(axis, a, b).abs() - (a.radius[axis] + b.radius[axis])
    }

    /// It may err by a rounding of the radius and one of the period, which a node's steps cover.
    #[inline(always)]
    pub(super) fn contains(&self, outer: &Cuboid, inner: &Cuboid) -> bool {
        let axis = |m: usize| {
            let needed = self.step(m, outer, inner).abs() + inner.radius[m];
            lesser(needed, self.whole[m]) <= outer.radius[m]
        };
        axis(0) & axis(1) & axis(2)
    }

    /// A box around all of `boxes`, each in its image nearest to the first, rounded outward.
    ///
    /// A face rounds twice at the scale of the width and once at that of the period. The centre
    /// rounds once more at each, and once at its own; the radius twice. We allow 4 ulps of each.
    #[inline]
    pub(super) fn enclose(&self, boxes: &[Cuboid]) -> Cuboid {
        let Some(first) = boxes.first() else { return Cuboid::default() };
        let (mut low, mut high) = ([0.0; 3], [0.0; 3]);
        for next in boxes {
            for m in 0..3 {
                let step = self.step(m, first, next);
                low[m] = lesser(low[m], step - next.radius[m]);
                high[m] = greater(high[m], step + next.radius[m]);
            }
        }
        let mut all = Cuboid::default();
        for m in 0..3 {
            let (centre, width) = (first.centre[m] + 0.5 * (low[m] + high[m]), high[m] - low[m]);
            let error = 4.0 * f64::EPSILON * (centre.abs() + width + self.period[m]);
            all.centre[m] = centre - round(centre - 0.5) * self.period[m];
            all.radius[m] = lesser(0.5 * width + error + LEAST_RADIUS, self.whole[m]);
        }
        all
    }
}
