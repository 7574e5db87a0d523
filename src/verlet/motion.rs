//! How far objects have moved since a search.
//!
//! Let `A` be the linear map that takes the old cell to the new one. An object that was at `x⁰` is
//! now at `x = A x⁰ - n·cell + c + u`: `n` is whole, and undoes the caller's wrapping; `c` is a
//! drift that all share; `u` is its own motion. Then a pair's vector is `A d⁰ + u_j - u_i`,
//! whichever `n` and `c` are taken, so both are free to be guessed.

use std::ops::Range;

use crate::error::Result;
use crate::geometry::{Cell, Shift, Strain, Vec3, add, dot, greater, length, lesser, sub};
use crate::host::memory::TryGrow;
use crate::host::{Lock, Pool};
use crate::input::{Extremes, Objects};
use crate::store::Shapes;

/// The same objects at the search and now.
pub(crate) struct Moved<'a> {
    pub then: &'a Shapes,
    pub now: Objects<'a>,
    /// Bounds on them now.
    pub extremes: &'a Extremes,
}

#[derive(Clone, Copy)]
pub(super) struct Motion<'a> {
    pub cell: &'a Cell,
    pub strain: Strain,
    pub drift: Vec3,
}

/// The two greatest of some numbers that are not negative.
#[derive(Clone, Copy, Default)]
pub(super) struct TopTwo(pub [f64; 2]);

impl TopTwo {
    #[inline(always)]
    fn with(self, value: f64) -> Self {
        let [first, second] = self.0;
        Self([greater(first, value), greater(second, lesser(first, value))])
    }

    /// Of the squares of `vectors` that exceed `floor`. If that is the second so far, very few do.
    #[inline(always)]
    fn of(floor: f64, vectors: impl Iterator<Item = Vec3>) -> Self {
        vectors
            .map(|u| dot(u, u))
            .filter(|&square| square > floor)
            .fold(Self::default(), Self::with)
    }
}

impl Motion<'_> {
    /// `u`, and the `n` that goes with it.
    #[inline(always)]
    fn own(&self, then: Vec3, now: Vec3) -> (Vec3, Shift) {
        self.beyond(add(self.strain.of(then), self.drift), sub(now, then))
    }

    /// The same, for an object that has moved by `raw`, and was `carried` so far by the cell.
    #[inline(always)]
    fn beyond(&self, carried: Vec3, raw: Vec3) -> (Vec3, Shift) {
        let shift = self.cell.shift_to_nearest(sub(raw, carried));
        (self.cell.separation(carried, raw, shift), shift)
    }

    /// The same, with the drift of a sample of the objects. A box that is scaled about its middle
    /// makes one, and so does a flow.
    pub(super) fn with_drift(self, objects: &Moved) -> Self {
        const SAMPLE: usize = 256;
        let sample = objects
            .positions(0..objects.now.count)
            .step_by(objects.now.count.div_ceil(SAMPLE).max(1));
        let count = sample.len().max(1) as f64;
        let sum = sample.map(|(then, now)| self.own(then, now).0).fold([0.0; 3], add);
        Self { drift: sum.map(|sum| sum / count), ..self }
    }

    /// The two longest `u`. It may stop at any that is longer than `enough`.
    pub(super) fn longest(&self, objects: &Moved, enough: f64, pool: &Pool) -> TopTwo {
        const PIECE: usize = 1 << 13;
        let (found, len) = (Lock::new(TopTwo::default()), objects.now.count);
        let (then, packed) = (objects.then.positions(), objects.now.packed_positions());
        let outcome = pool.team(len).each((0..len).step_by(PIECE), |start| {
            let (TopTwo([first, floor]), piece) = (*found.lock(), start..len.min(start + PIECE));
            if first.sqrt() <= enough {
                let top = match packed
                    .map(|now| then[piece.clone()].iter().zip(&now[piece.clone()]))
                {
                    Some(pairs) if self.strain.is_identity() => TopTwo::of(
                        floor,
                        pairs.map(|(&a, &b)| self.beyond(self.drift, sub(b, a)).0),
                    ),
                    Some(pairs) => TopTwo::of(floor, pairs.map(|(&a, &b)| self.own(a, b).0)),
                    None => {
                        TopTwo::of(floor, objects.positions(piece).map(|(a, b)| self.own(a, b).0))
                    }
                };
                let mut all = found.lock();
                *all = all.with(top.0[0]).with(top.0[1]);
            }
            Ok(())
        });
        outcome.expect("no task fails");
        TopTwo(found.into_inner().0.map(f64::sqrt))
    }

    /// Each object's `n`.
    pub(super) fn unwrapping(&self, objects: &Moved, shifts: &mut Vec<Shift>) -> Result {
        shifts.clear();
        shifts.try_extend(
            objects.positions(0..objects.now.count).map(|(then, now)| self.own(then, now).1),
        )
    }
}

impl<'a> Moved<'a> {
    pub(super) fn new(then: &'a Shapes, now: &'a Shapes) -> Self {
        Self { then, now: now.as_objects(), extremes: now.extremes() }
    }

    /// Where some of them were, and are.
    fn positions(&self, slots: Range<usize>) -> impl ExactSizeIterator<Item = (Vec3, Vec3)> {
        slots.map(|slot| (self.then.position(slot as u32), self.now.position(slot)))
    }

    /// The two greatest distances by which an object's surface has moved from its centre.
    pub(super) fn resizing(&self) -> TopTwo {
        let (radii, half_widths) = self.then.sizes();
        if self.now.has_sizes(radii, half_widths) {
            return TopTwo::default();
        }
        (0..self.now.count).fold(TopTwo::default(), |top, slot| {
            let (then, now) = (self.then.size(slot as u32), self.now.size(slot));
            let widths = sub(now.half_widths, then.half_widths);
            let widths = if widths == [0.0; 3] { 0.0 } else { length(widths) };
            top.with((now.radius - then.radius).abs() + widths)
        })
    }
}
