//! The test for members that are points, where the row alone sets the reach `R`.
//!
//! With `p` and `c` measured from the middle of the leaf, `|c - p|² - R²` is
//! `|c|² + (|p|² - R²) - 2p·c`: one addition and three multiply-adds for each vector of pairs.
//!
//! # The error band
//!
//! All lengths are in the [`Frame`], and `u` = 2⁻²⁴. Let `ρ` be the exact distance between the
//! stored `p` and `c`, and `D` the length of the pair test's `d`.
//!
//! *Positions.* A pair that passes the test, or that has `ρ ≤ R`, lies within ±1, so rounding each
//! end to `f32` moves it by at most `u` on an axis. Subtracting the middle adds at most `2u` for
//! `c` and `u` for `p`. That is `5u` on an axis and `5√3 u < 9u` in length. Rounding `R` adds `u`.
//! The `f64` roundings, here and in the test, add under `u`, and wrapping and underflow at most the
//! rounding bound. So with `δ = 16u + rounding`, the pair passes if `ρ ≤ R - δ` and fails if
//! `ρ ≥ R + δ`, whether the test is strict or not. In squares, `|ρ² - R²| ≥ 2Rδ + δ²` settles it.
//!
//! *Arithmetic.* Let `P` bound `|p|`. A candidate that reached the leaf has `|c| ≤ A = P + R + 3δ`.
//! The terms of the margin `s = ρ² - R² - E` have magnitudes that add up to at most
//! `(A + P)² + R² + E`, and none passes through more than 9 roundings, even without fused
//! multiply-add. So `s` is off by less than `10u` times that sum. Underflow adds under 2⁻¹⁴⁰.
//!
//! Take `E = 2Rδ + δ² + 12u((A + P)² + R²)` with the leaf's greatest `R`. It exceeds both errors
//! together; the spare `5u` in `δ` and `2u` in the last term cover `10uE` and the rounding of `E`
//! itself. So `s ≥ 0` proves that the pair fails and `s < -2E` that it passes: the band is `2E`.
//!
//! With types, `R` depends on the candidate too. Its square is then taken from `|c|²` and not from
//! `|p|²`, which changes neither the terms nor the most roundings that one passes through.

use super::form::{Form, Node};
use super::frame::{Frame, U};
use super::lanes::{Block, FIELDS, Lanes, RADIUS, X};
use crate::simd::Vector;

pub(super) struct Points;

/// In a leaf, this field holds `|c|²`, or `|p|² - R² - E`.
const SQUARE: usize = RADIUS;

#[inline(always)]
pub(super) fn delta(frame: &Frame) -> f32 {
    16.0 * U + frame.rounding * (1.0 + 64.0 * U)
}

/// A position from `middle`, and its square.
#[inline(always)]
fn from_middle<V: Vector>(v: V, block: &Block<V>, middle: [f32; 3]) -> [V::F; 4] {
    let x = v.sub(block[X], v.splat(middle[0]));
    let y = v.sub(block[X + 1], v.splat(middle[1]));
    let z = v.sub(block[X + 2], v.splat(middle[2]));
    [x, y, z, v.mul_add(z, z, v.mul_add(y, y, v.mul(x, x)))]
}

/// Gives each prepared candidate its own horizon, for rows that were prepared with none. A pair
/// with a negative horizon never surely passes.
#[inline(always)]
pub(super) fn set_horizons<V: Vector>(
    v: V,
    frame: &Frame,
    candidates: &mut Lanes,
    horizons: impl Iterator<Item = f64>,
) {
    for (to, horizon) in candidates.fields_mut()[SQUARE].iter_mut().zip(horizons) {
        *to = (horizon * frame.test.factor * frame.scale) as f32;
        *to = if horizon < 0.0 { -1.0 } else { *to };
    }
    candidates.rewrite(
        v,
        Points::FIELDS,
        [SQUARE],
        #[inline(always)]
        |c| [v.sub(from_middle(v, c, [0.0; 3])[3], v.mul(c[SQUARE], v.abs(c[SQUARE])))],
    );
}

impl Form for Points {
    const FIELDS: usize = RADIUS + 1;
    const CARRIED: usize = RADIUS;
    /// `-2p`, then `|p|² - R² - E`.
    type Probe = [f32; 4];

    #[inline(always)]
    fn admit<V: Vector>(_: V, _: &Frame, _: &mut Block<V>) {}

    /// The distance to the node's box is at most `ρ`, and is computed to well within another `δ`.
    #[inline(always)]
    fn reachable<V: Vector>(v: V, frame: &Frame, node: &Node, candidates: &Block<V>) -> V::F {
        let reach = node.high[RADIUS] + 2.0 * delta(frame);
        let mut sum = v.splat(-reach * reach);
        for axis in X..X + 3 {
            let c = candidates[axis];
            let gap = v.sub(c, v.min(v.max(c, v.splat(node.low[axis])), v.splat(node.high[axis])));
            sum = v.mul_add(gap, gap, sum);
        }
        sum
    }

    #[inline(always)]
    fn prepare<V: Vector>(
        v: V,
        frame: &Frame,
        leaf: &Node,
        rows: &mut Lanes,
        candidates: &mut Lanes,
    ) -> f32 {
        let (r, delta) = (leaf.high[RADIUS], delta(frame));
        let half = [leaf.half(X), leaf.half(X + 1), leaf.half(X + 2)];
        let p = (half[0] * half[0] + half[1] * half[1] + half[2] * half[2]).sqrt() + 4.0 * U;
        let a = p + r + 3.0 * delta;
        let error = (2.0 * r + delta) * delta + 12.0 * U * ((a + p) * (a + p) + r * r);

        let middle = [leaf.middle(X), leaf.middle(X + 1), leaf.middle(X + 2)];
        let changed = [X, X + 1, X + 2, SQUARE];
        candidates.rewrite(
            v,
            3,
            changed,
            #[inline(always)]
            |c| from_middle(v, c, middle),
        );
        rows.rewrite(
            v,
            Self::FIELDS,
            changed,
            #[inline(always)]
            |row| {
                let ([x, y, z, square], twice) = (from_middle(v, row, middle), v.splat(-2.0));
                let reach = v.mul_add(row[RADIUS], row[RADIUS], v.splat(error));
                [v.mul(x, twice), v.mul(y, twice), v.mul(z, twice), v.sub(square, reach)]
            },
        );
        2.0 * error
    }

    #[inline(always)]
    fn point(&[x, y, z, _]: &[f32; 4]) -> Option<[f32; 3]> {
        Some([-0.5 * x, -0.5 * y, -0.5 * z])
    }

    #[inline(always)]
    fn probe(_: &Frame, row: &[f32; FIELDS]) -> [f32; 4] {
        [row[X], row[X + 1], row[X + 2], row[SQUARE]]
    }

    #[inline(always)]
    fn margin<V: Vector>(v: V, row: &[f32; 4], candidates: &Block<V>) -> V::F {
        let mut sum = v.add(candidates[SQUARE], v.splat(row[3]));
        for axis in 0..3 {
            sum = v.mul_add(v.splat(row[axis]), candidates[X + axis], sum);
        }
        sum
    }
}
