//! Orders the objects for packing. From the top down, each set of objects is cut across its longest
//! side, at a place that leaves whole subtrees on both sides.
//!
//! One large object would swell a leaf of small ones and every node above it. So objects are first
//! put into *classes* by size, and a cut reorders only the class in which it falls.

use std::cmp::Ordering;

use super::{FAN, Frame};
use crate::engine::divide::{bisect, move_to_front};
use crate::error::Result;
use crate::geometry::{Bounds, Vec3, greater, largest, lesser, sub};
use crate::host::Team;
use crate::host::memory::TryGrow;
use crate::store::StoredObjects;

/// The objects from which a set's shape is estimated.
const SAMPLES: usize = 16;

const MAX_CLASSES: usize = 8;

#[derive(Clone, Copy, Default)]
pub(super) struct Item {
    /// Its centre, in a frame that the items of one class in one set share.
    key: [f32; 3],
    pub slot: u32,
}

/// The items of some whole subtrees.
struct Set<'a> {
    /// The place of the first in the whole order.
    start: usize,
    items: &'a mut [Item],
}

/// Fills `items` with all objects, in an order in which each subtree's are consecutive.
pub(super) fn arrange(
    items: &mut Vec<Item>,
    frame: &Frame,
    stored: &StoredObjects,
    team: &Team,
) -> Result {
    items.clear();
    items.try_extend((0..stored.len() as u32).map(|slot| Item { key: [0.0; 3], slot }))?;
    items.trim();
    let mut cutter = Cutter { frame, stored, classes: [stored.len(); MAX_CLASSES + 1] };
    cutter.classify(items);
    // A set is cut in the same way whichever thread has it.
    bisect(Set { start: 0, items }, team, |set| cutter.cut(set))
}

struct Cutter<'a> {
    frame: &'a Frame,
    stored: &'a StoredObjects<'a>,
    /// Where each class starts, and where the last one ends.
    classes: [usize; MAX_CLASSES + 1],
}

impl Cutter<'_> {
    /// Each class takes the remaining objects of typical size, or no larger than a leaf of them.
    fn classify(&mut self, items: &mut [Item]) {
        let extent = |item: &Item| largest(self.stored.size(item.slot).extent());
        let mut start = 0;
        for class in 0..MAX_CLASSES {
            self.classes[class] = start;
            let rest = &mut items[start..];
            if rest.len() <= FAN || self.stored.is_points() {
                return;
            }
            let leaves = (rest.len() / FAN) as f64;
            let leaf = self.spread(rest).1 / leaves.powf(1.0 / self.stored.dimension as f64);
            let limit = greater(leaf, 4.0 * median(samples(rest).map(extent)));
            start += move_to_front(rest, |item| extent(item) <= limit);
        }
    }

    /// Halves a set, unless it fits a leaf. The cut comes after half of the largest subtrees that
    /// it has more than one of, so a set is cut only about as often as the logarithm of its length.
    fn cut<'s>(&self, set: Set<'s>) -> Option<[Set<'s>; 2]> {
        let len = set.items.len();
        let subtree = (len > FAN).then(|| FAN.pow((len - 1).ilog(FAN)))?;
        let middle = len.div_ceil(subtree) / 2 * subtree;
        let class = self.classes.partition_point(|&start| start <= set.start + middle) - 1;
        let [first, end] =
            [class, class + 1].map(|class| self.classes[class].saturating_sub(set.start).min(len));
        let items = &mut set.items[first..end];
        let axis = longest_side(items).unwrap_or_else(|| {
            self.rescale_keys(items);
            longest_side(items).unwrap_or(0)
        });
        items.select_nth_unstable_by(middle - first, |a, b| {
            a.key[axis].partial_cmp(&b.key[axis]).unwrap_or(Ordering::Equal)
        });
        let (low, high) = set.items.split_at_mut(middle);
        Some([Set { start: set.start, items: low }, Set { start: set.start + middle, items: high }])
    }

    /// The median position of the items, and their typical distance from it.
    fn spread(&self, items: &[Item]) -> (Vec3, f64) {
        let places = samples(items).map(|item| self.frame.place(self.stored, item.slot));
        let origin = [0, 1, 2].map(|m| median(places.map(|at| at[m])));
        let distances = places.map(|at| largest(sub(at, origin).map(f64::abs)));
        let typical = median(distances);
        (origin, if typical > 0.0 { typical } else { distances.into_iter().fold(0.0, greater) })
    }

    /// Gives items new keys that tell most of them apart, however far out all or a few of them lie.
    fn rescale_keys(&self, items: &mut [Item]) {
        let (origin, typical) = self.spread(items);
        let scale = greater(typical, 1e-150).recip();
        for item in items {
            let key = |x: f64| lesser(greater(x * scale, -1e30), 1e30) as f32;
            item.key = sub(self.frame.place(self.stored, item.slot), origin).map(key);
        }
    }
}

/// Some of the items, at no fixed stride that a lattice could share.
fn samples(items: &[Item]) -> [&Item; SAMPLES] {
    std::array::from_fn(|k| {
        let share = u64::from((k as u32).wrapping_mul(0x9e37_79b9));
        &items[((share * items.len() as u64) >> 32) as usize]
    })
}

fn median(mut values: [f64; SAMPLES]) -> f64 {
    *values.select_nth_unstable_by(SAMPLES / 2, f64::total_cmp).1
}

/// The axis along which the items are spread most, unless their keys are too coarse to tell.
fn longest_side(items: &[Item]) -> Option<usize> {
    let bounds = Bounds::of(samples(items).into_iter().map(|item| item.key.map(f64::from)));
    let widths = bounds.widths();
    let coarseness = 1e-4 * largest(bounds.low.map(f64::abs)) + 1e-30;
    widths.iter().position(|&width| width == largest(widths) && width > coarseness)
}
