//! The [`Form`] trait: all that the vector kernel does differently for points, spheres and boxes.

use super::frame::Frame;
use super::lanes::{Block, FIELDS, HALF_WIDTH, HORIZON, Lanes, RADIUS, X};
use crate::simd::Vector;

/// Where padding lies along the first axis: out of every reach, yet with a finite square.
pub(super) const FAR: f32 = (1u64 << 50) as f32;

/// The least and the greatest value of each field, over some rows.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub low: [f32; FIELDS],
    pub high: [f32; FIELDS],
}

impl Node {
    #[inline(always)]
    pub(super) fn middle(&self, field: usize) -> f32 {
        0.5 * (self.low[field] + self.high[field])
    }

    #[inline(always)]
    pub(super) fn half(&self, field: usize) -> f32 {
        0.5 * (self.high[field] - self.low[field])
    }

    /// The greatest of the three half widths of the box around the centres.
    #[inline(always)]
    pub(super) fn spread(&self) -> f32 {
        self.half(X).max(self.half(X + 1)).max(self.half(X + 2))
    }

    /// How far a row reaches from its centre along an axis.
    #[inline(always)]
    pub(super) fn reach(&self) -> f32 {
        let widths = &self.high[HALF_WIDTH..];
        self.high[RADIUS] + self.high[HORIZON] + widths[0].max(widths[1]).max(widths[2])
    }
}

/// One way to approximate the pair test.
///
/// A *margin* is a number for each pair. If its sign bit is clear, the pair surely fails. If it is
/// below minus the leaf's *band*, the pair surely passes. Between the two, the exact test decides.
pub(super) trait Form {
    /// The fields of a row, and of a candidate in a leaf.
    const FIELDS: usize;
    /// The fields that a candidate brings with it.
    const CARRIED: usize;
    /// What [`Self::margin`] needs to know of a row.
    type Probe: Copy + Default;

    /// Completes candidates that have just been moved into the frame.
    fn admit<V: Vector>(v: V, frame: &Frame, candidates: &mut Block<V>);

    /// Negative for every candidate that can be a neighbour of one of the node's rows.
    fn reachable<V: Vector>(v: V, frame: &Frame, node: &Node, candidates: &Block<V>) -> V::F;

    /// Readies a leaf's rows, and the candidates reachable from it. Returns the band.
    fn prepare<V: Vector>(
        v: V,
        frame: &Frame,
        leaf: &Node,
        rows: &mut Lanes,
        candidates: &mut Lanes,
    ) -> f32;

    /// A row's centre, measured as a leaf's candidates are, if all of them are points.
    #[inline(always)]
    fn point(_row: &Self::Probe) -> Option<[f32; 3]> {
        None
    }

    fn probe(frame: &Frame, row: &[f32; FIELDS]) -> Self::Probe;

    fn margin<V: Vector>(v: V, row: &Self::Probe, candidates: &Block<V>) -> V::F;
}

/// Pads candidates with ones that nothing reaches.
#[inline(always)]
pub(super) fn pad_candidates<V: Vector, F: Form>(v: V, candidates: &mut Lanes) {
    for field in 0..F::CARRIED {
        candidates.pad(v, field, if field == X { FAR } else { 0.0 });
    }
}
