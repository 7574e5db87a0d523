//! The test for members with a size or a horizon of their own.
//!
//! Every variant of the pair test compares a signed distance with a reach `T`. With `e` the excess
//! of `|d|` over the half widths on each axis, that distance is `|max(e, 0)| + min(0, greatest e)`.
//! Call the difference `g`: a pair passes if `g < 0` and fails if `g > 0`, strict or not.
//!
//! # The error band
//!
//! All lengths are in the [`Frame`], and `u` = 2⁻²⁴. A member may be far larger than the frame, so
//! each has its own bound. Let `m` be 1 plus its radius, horizon and greatest half width. In a pair
//! with `g` near or below zero, every coordinate, difference, half width and reach is at most `2m`.
//!
//! An excess takes 7 roundings of such numbers, at most `14um` in all. The signed distance changes
//! by no more than the length of the change in `e`, under `25um`, and computing it adds `3u` of its
//! value, `6um`. `T` and the subtraction take 8 roundings more, `16um`. The `f64` roundings and
//! underflow in `f32` add under `um`, and wrapping the rounding bound. So `ε = 64um + rounding`
//! bounds the error of `g`, with room for the roundings of the margin `g/ε - 1`, whose band is 2.
//! For a pair further apart, the error grows by a few `u` of the distance, which cannot change its
//! sign.
//!
//! Sizes are clamped at 2⁴⁰ and coordinates at 2⁴², so nothing overflows. A member with a clamped
//! coordinate alone is still out of reach. For one with a clamped size, the term `m²/2³²` added to
//! `ε` exceeds any `g`, and leaves all its pairs to the exact test.

use super::form::{Form, Node};
use super::frame::{Frame, U};
use super::lanes::{Block, ERROR, FIELDS, HALF_WIDTH, HORIZON, Lanes, RADIUS, X};
use crate::geometry::Combine;
use crate::simd::Vector;

pub(super) struct Sized<const BOXES: bool>;

pub(super) const MAX_SIZE: f32 = (1u64 << 40) as f32;

#[derive(Clone, Copy, Default)]
pub(super) struct Probe {
    centre: [f32; 3],
    half_widths: [f32; 3],
    radius: f32,
    /// The member's horizon is clamped between these two, which gives the greater or the lesser.
    horizons: [f32; 2],
    /// 1 where the member's size helps it to pass, and -1 where it must fit within the row's.
    sign: f32,
}

impl Probe {
    #[inline(always)]
    fn new(frame: &Frame, centre: [f32; 3], size: &[f32; FIELDS], spread: [f32; 3]) -> Self {
        let mut half_widths = spread;
        for axis in 0..3 {
            // An axis that does not exist must never hold the greatest excess.
            half_widths[axis] +=
                if axis < frame.test.dimension { size[HALF_WIDTH + axis] } else { 4.0 };
        }
        let own = size[HORIZON];
        let horizons =
            if frame.test.combine == Combine::Min { [0.0, own] } else { [own, f32::MAX] };
        Self { centre, half_widths, radius: size[RADIUS], horizons, sign: 1.0 }
    }

    /// `g`, with the row's half widths if `ROW_BOX` and the members' if `BOXES`.
    #[inline(always)]
    fn gap<V: Vector, const ROW_BOX: bool, const BOXES: bool>(&self, v: V, c: &Block<V>) -> V::F {
        let zero = v.splat(0.0);
        let (mut sum, mut greatest) = (zero, v.splat(f32::MIN));
        for axis in 0..3 {
            let mut excess = v.sub(c[X + axis], v.splat(self.centre[axis]));
            if ROW_BOX {
                excess = v.sub(v.abs(excess), v.splat(self.half_widths[axis]));
                if BOXES {
                    excess = v.mul_add(c[HALF_WIDTH + axis], v.splat(-self.sign), excess);
                }
                greatest = v.max(greatest, excess);
                excess = v.max(excess, zero);
            }
            sum = v.mul_add(excess, excess, sum);
        }
        let distance =
            if ROW_BOX { v.add(v.sqrt(sum), v.min(greatest, zero)) } else { v.sqrt(sum) };
        let horizon =
            v.min(v.max(c[HORIZON], v.splat(self.horizons[0])), v.splat(self.horizons[1]));
        let radii = v.mul_add(c[RADIUS], v.splat(self.sign), v.splat(self.radius));
        v.sub(distance, v.add(horizon, radii))
    }
}

impl<const BOXES: bool> Form for Sized<BOXES> {
    const FIELDS: usize = if BOXES { FIELDS } else { HALF_WIDTH };
    const CARRIED: usize = Self::FIELDS;
    type Probe = Probe;

    #[inline(always)]
    fn admit<V: Vector>(v: V, frame: &Frame, c: &mut Block<V>) {
        let mut m = v.splat(0.0);
        for axis in 0..3 {
            c[X + axis] =
                v.min(v.max(c[X + axis], v.splat(-4.0 * MAX_SIZE)), v.splat(4.0 * MAX_SIZE));
            m = v.max(m, c[HALF_WIDTH + axis]);
        }
        m = v.add(v.add(m, v.splat(1.0)), v.add(c[RADIUS], c[HORIZON]));
        let per_size = v.mul_add(m, v.splat(1.0 / (1u64 << 32) as f32), v.splat(64.0 * U));
        c[ERROR] = v.mul_add(m, per_size, v.splat(frame.rounding));
    }

    /// The node is one row that covers all of its own. What lies within a row also overlaps it.
    #[inline(always)]
    fn reachable<V: Vector>(v: V, frame: &Frame, node: &Node, c: &Block<V>) -> V::F {
        let centre = [node.middle(X), node.middle(X + 1), node.middle(X + 2)];
        let spread = [node.half(X), node.half(X + 1), node.half(X + 2)];
        let cover = Probe::new(frame, centre, &node.high, spread);
        v.mul_add(c[ERROR], v.splat(-2.0), cover.gap::<V, true, BOXES>(v, c))
    }

    #[inline(always)]
    fn prepare<V: Vector>(v: V, _: &Frame, _: &Node, _: &mut Lanes, candidates: &mut Lanes) -> f32 {
        candidates.rewrite(
            v,
            ERROR + 1,
            [ERROR],
            #[inline(always)]
            |c| [v.div(v.splat(1.0), c[ERROR])],
        );
        2.0
    }

    #[inline(always)]
    fn probe(frame: &Frame, row: &[f32; FIELDS]) -> Probe {
        let probe = Probe::new(frame, [row[X], row[X + 1], row[X + 2]], row, [0.0; 3]);
        Probe { sign: if frame.test.within { -1.0 } else { 1.0 }, ..probe }
    }

    #[inline(always)]
    fn margin<V: Vector>(v: V, row: &Probe, c: &Block<V>) -> V::F {
        v.mul_add(row.gap::<V, BOXES, BOXES>(v, c), c[ERROR], v.splat(-1.0))
    }
}
