//! An R-tree node: its own box in `f64`, and its children's boxes in 16-bit integers.
//!
//! Their unit, the *step*, is a power of two chosen for each node, so the precision suits the
//! objects at any position and scale. The integers wrap after a *turn* of 2¹⁶ steps. A period is a
//! whole number of turns, so wrapping subtraction gives the minimum image at no cost. Where a turn
//! is shorter than the period, or the axis is open, boxes a turn apart seem to overlap. That only
//! adds candidates, and seldom, because a turn is many times as wide as the node.

use super::torus::{Cuboid, Torus};
use crate::geometry::{Vec3, greater, lesser, nearest_whole};
use crate::host::memory::prefetch;

/// The most children of a node. A node above leaves then holds about one ideal group.
pub(super) const FAN: usize = 32;

/// One bit for each lane.
pub(super) type Mask = u32;

/// A node's radius is at most this many steps when it is fitted, unless a turn is the period.
const RADIUS_STEPS: f64 = 1024.0;

const TURN: f64 = 65536.0;

/// What a search reads comes first.
#[derive(Clone, Default)]
#[repr(C, align(64))]
pub(super) struct Node {
    centres: [[i16; FAN]; 3],
    /// A radius of `i16::MAX` overlaps everything.
    radii: [[i16; FAN]; 3],
    /// Steps in a unit of each coordinate.
    scale: Vec3,
    /// The lanes in use.
    pub len: u32,
    /// The lanes whose objects were outside the enlarged box at the last refit.
    pub escaped: Mask,
    pub bounds: Cuboid,
    /// For each lane, one bit for each axis along which its centre is past one half.
    pub sides: [u8; FAN],
}

/// A box in the steps of one node.
pub(super) struct Steps {
    centre: [i16; 3],
    radius: [i16; 3],
}

impl Steps {
    /// Whether it is so large along some axis that the node's lanes cannot tell where it ends.
    #[inline(always)]
    pub(super) fn is_unbounded(&self) -> bool {
        self.radius.contains(&i16::MAX)
    }
}

/// The scale that suits a node with these bounds.
#[inline]
fn scale_for(bounds: &Cuboid, torus: &Torus) -> Vec3 {
    const EXPONENT: u64 = f64::INFINITY.to_bits();
    /// No centre is more steps than this from the origin, so that its low bits are exact.
    const MAX_STEPS: f64 = (1u64 << 44) as f64;
    std::array::from_fn(|m| {
        let wraps = torus.wraps(m);
        let farthest = if wraps { 1.0 } else { bounds.centre[m].abs() };
        let step = greater(bounds.radius[m] / RADIUS_STEPS, farthest / MAX_STEPS);
        let scale = f64::from_bits(greater(step, 1e-150).recip().to_bits() & EXPONENT);
        if wraps { greater(scale, TURN) } else { scale }
    })
}

impl Node {
    /// The scale is a power of two, so each of two centres and two radii is off by half a step at
    /// most. Widening each box by two leaves steps to spare for `Torus::contains`.
    #[inline(always)]
    pub(super) fn steps(&self, of: &Cuboid) -> Steps {
        let mut steps = Steps { centre: [0; 3], radius: [0; 3] };
        for m in 0..3 {
            let radius = lesser(greater(of.radius[m] * self.scale[m], -32000.0), 32765.0);
            steps.radius[m] = nearest_whole(radius) as i16 + 2;
            steps.centre[m] = nearest_whole(of.centre[m] * self.scale[m]) as i16;
        }
        steps
    }

    #[inline(always)]
    pub(super) fn set_lane(&mut self, lane: usize, child: &Cuboid) {
        let steps = self.steps(child);
        self.sides[lane] = 0;
        for m in 0..3 {
            (self.centres[m][lane], self.radii[m][lane]) = (steps.centre[m], steps.radius[m]);
            self.sides[lane] |= u8::from(child.centre[m] > 0.5) << m;
        }
    }

    pub(super) fn copy_lane(&mut self, from: usize, to: usize) {
        self.centres.iter_mut().chain(&mut self.radii).for_each(|lanes| lanes[to] = lanes[from]);
        self.sides[to] = self.sides[from];
    }

    /// Whether a lane is what [`Self::set_lane`] makes of `child`.
    pub(super) fn lane_is(&self, lane: usize, child: &Cuboid) -> bool {
        let steps = self.steps(child);
        steps.centre == self.centres.each_ref().map(|lanes| lanes[lane])
            && steps.radius == self.radii.each_ref().map(|lanes| lanes[lane])
    }

    /// Makes this the smallest node around children with these boxes.
    #[inline]
    pub(super) fn fit(&mut self, children: &[Cuboid], torus: &Torus) {
        self.len = children.len() as u32;
        self.bounds = torus.enclose(children);
        self.scale = scale_for(&self.bounds, torus);
        for (lane, child) in (0..FAN).zip(children) {
            self.set_lane(lane, child);
        }
    }

    /// Whether the node has grown so much since it was fitted that it needs longer steps.
    pub(super) fn has_outgrown_its_steps(&self, torus: &Torus) -> bool {
        scale_for(&self.bounds, torus).iter().zip(self.scale).any(|(due, own)| own > 2.0 * due)
    }

    /// The steps from a lane's centre to the minimum image of another.
    #[inline(always)]
    fn distance(&self, axis: usize, lane: usize, to: &Steps) -> i16 {
        let step = self.centres[axis][lane].wrapping_sub(to.centre[axis]);
        step.max(0i16.saturating_sub(step))
    }

    /// Whether the node might be smaller without this lane. A flat axis has no faces.
    pub(super) fn is_at_a_face(&self, lane: usize) -> bool {
        /// More steps than rounding can put between a face and the box that sets it.
        const NEAR: i16 = 4;
        let own = self.steps(&self.bounds);
        (0..3).filter(|&m| own.radius[m] > NEAR).any(|m| {
            self.distance(m, lane, &own).saturating_add(self.radii[m][lane]) > own.radius[m] - NEAR
        })
    }

    /// The lanes whose boxes may touch `window`.
    #[inline(always)]
    pub(super) fn touching(&self, window: &Steps) -> Mask {
        let mut touches = [0u8; FAN];
        for lane in 0..FAN {
            let axis = |m: usize| {
                let gap = self.distance(m, lane, window).saturating_sub(window.radius[m]);
                gap <= self.radii[m][lane]
            };
            touches[lane] = u8::from(axis(0) & axis(1) & axis(2));
        }
        // The product gathers the low bits of eight bytes in its top byte.
        let bits = |bytes: &[u8; 8]| u64::from_le_bytes(*bytes).wrapping_mul(0x0102_0408_1020_4080);
        let bytes = touches.as_chunks().0.iter().rev();
        let mask = bytes.fold(0, |mask, bytes| mask << 8 | bits(bytes) >> 56);
        (mask & ((1 << self.len) - 1)) as Mask
    }

    /// Guttman's choice: the lane that would grow least in volume to hold `new`, then the smallest.
    pub(super) fn best_lane(&self, new: &Cuboid) -> usize {
        let new = self.steps(new);
        let (mut volumes, mut grown) = ([1.0f32; FAN], [1.0f32; FAN]);
        for m in 0..3 {
            let other = f32::from(new.radius[m]);
            for lane in 0..FAN {
                let own = f32::from(self.radii[m][lane]);
                let apart = 0.5 * (f32::from(self.distance(m, lane, &new)) + own + other);
                volumes[lane] *= own;
                grown[lane] *= apart.max(own).max(other);
            }
        }
        // Neither is negative, so their bits ascend with them.
        let cost = |&lane: &usize| {
            let growth = grown[lane] - volumes[lane];
            u64::from(growth.to_bits()) << 32 | u64::from(volumes[lane].to_bits())
        };
        (0..self.len as usize).min_by_key(cost).expect("a node above others has a child")
    }

    /// Starts to fetch what a search reads.
    #[inline(always)]
    pub(super) fn prefetch(&self) {
        for offset in (0..std::mem::offset_of!(Self, bounds)).step_by(64) {
            prefetch(std::ptr::from_ref(self).wrapping_byte_add(offset));
        }
    }
}

/// The lanes in a mask, ascending.
#[inline(always)]
pub(super) fn lanes(mut mask: Mask) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lane
    })
}
