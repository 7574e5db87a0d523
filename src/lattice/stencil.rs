//! The offsets between sites at which a point can have neighbours.
//!
//! Two points `k` sites apart on an axis are between `|k|s - deviation` and `|k|s + deviation`
//! apart on it. The sums of those squares bound the square of their distance. The pair test's own
//! sum, and the sums here, are each off by a dozen roundings at most, which [`MARGIN`] covers. So
//! an offset whose upper bound is below the least horizon passes for every pair, strictly; one
//! whose lower bound is above the greatest fails for every pair; and the exact test gets the rest.

use super::Lattice;
use crate::error::Result;
use crate::geometry::{PairTest, Pairing, greater};
use crate::host::memory::TryGrow;

const MARGIN: f64 = 1e-14;

/// A horizon that spans more sites is left to the engine.
const MOST_OFFSETS: usize = 1 << 16;

/// The sites of a segment.
pub(super) const WIDTH: usize = 8;

/// Up to [`WIDTH`] adjacent sites, as seen from a point's own.
#[derive(Clone, Copy)]
pub(crate) struct Segment {
    /// Of the first.
    pub(super) offset: [i32; 3],
    /// A bit for each site whose point may be a neighbour.
    pub(super) possible: u8,
    /// Those of them that the exact test must decide.
    pub(super) doubtful: u8,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    Passes,
    Doubtful,
    Fails,
}

#[derive(Clone, Copy)]
pub(crate) struct Stencil<'a> {
    pub(super) lattice: &'a Lattice,
    /// No neighbour is more sites away.
    pub(super) reach: [i32; 3],
    pub(super) has_doubts: bool,
    /// Of the least and the greatest horizon.
    squares: [f64; 2],
    /// Whether only later sites can hold members.
    looks_forward: bool,
}

impl<'a> Stencil<'a> {
    /// `None` if the engine would be quicker, or if rows must be `sorted` and would not be.
    pub(crate) fn new(
        lattice: &'a Lattice,
        test: &PairTest,
        horizons: [f64; 2],
        sorted: bool,
    ) -> Option<Self> {
        let horizons = horizons.map(|horizon| test.horizon(horizon, horizon));
        let reach = lattice.axes.map(|axis| match axis.sites {
            1 => 0,
            sites => {
                let steps = (horizons[1] + axis.deviation) * axis.per_length * (1.0 + MARGIN);
                (steps as usize).min(sites - 1) as i32
            }
        });
        let offsets: f64 = reach.iter().map(|&reach| 2.0 * f64::from(reach) + 1.0).product();
        if offsets > MOST_OFFSETS as f64 || (sorted && !lattice.is_ordered) {
            return None;
        }
        let stencil = Self {
            lattice,
            reach,
            has_doubts: false,
            squares: horizons.map(|horizon| horizon * horizon),
            looks_forward: test.pairing == Pairing::Half && lattice.is_ordered,
        };
        let mut tally = [0; 3];
        for [y, z] in stencil.lines() {
            (-reach[0]..=reach[0]).for_each(|x| tally[stencil.outcome([x, y, z]) as usize] += 1);
        }
        // The exact test takes about as long for one pair as the filter does for three.
        let [sure, doubtful, _] = tally;
        (doubtful <= 12 + sure / 2).then_some(Self { has_doubts: doubtful > 0, ..stencil })
    }

    fn lines(&self) -> impl Iterator<Item = [i32; 2]> {
        let [_, y, z] = self.reach;
        (-z..=z).flat_map(move |z| (-y..=y).map(move |y| [y, z]))
    }

    fn outcome(&self, offset @ [x, y, z]: [i32; 3]) -> Outcome {
        if offset == [0; 3] || (self.looks_forward && [z, y, x] < [0; 3]) {
            return Outcome::Fails;
        }
        let (mut least, mut greatest) = (0.0, 0.0);
        for (axis, steps) in self.lattice.axes.iter().zip(offset) {
            let length = f64::from(steps.abs()) * axis.spacing;
            let (near, far) = (greater(length - axis.deviation, 0.0), length + axis.deviation);
            (least, greatest) = (least + near * near, greatest + far * far);
        }
        if greatest * (1.0 + MARGIN) < self.squares[0] {
            Outcome::Passes
        } else if least * (1.0 - MARGIN) > self.squares[1] {
            Outcome::Fails
        } else {
            Outcome::Doubtful
        }
    }

    /// Replaces `segments` with those of a point far from every border, in the order of the sites.
    pub(crate) fn cut(&self, segments: &mut Vec<Segment>) -> Result {
        segments.clear();
        for [y, z] in self.lines() {
            for x in -self.reach[0]..=self.reach[0] {
                let outcome = self.outcome([x, y, z]);
                if outcome == Outcome::Fails {
                    continue;
                }
                let covers = |segment: &Segment| {
                    segment.offset[1..] == [y, z] && x - segment.offset[0] < WIDTH as i32
                };
                if !segments.last().is_some_and(covers) {
                    segments.try_push(Segment { offset: [x, y, z], possible: 0, doubtful: 0 })?;
                }
                let segment = segments.last_mut().expect("there is one that covers the site");
                let bit = 1 << (x - segment.offset[0]);
                segment.possible |= bit;
                segment.doubtful |= if outcome == Outcome::Doubtful { bit } else { 0 };
            }
        }
        Ok(())
    }
}
