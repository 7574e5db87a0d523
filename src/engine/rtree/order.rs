//! The order of a packed tree. From the top down, each set of objects is cut across its longest
//! side, between whole subtrees.

use std::cmp::Ordering;

use super::{Chart, FAN};
use crate::engine::Scene;
use crate::error::Result;
use crate::geometry::{Bounds, Vec3, greater, largest, lesser, sub};
use crate::host::Team;
use crate::host::memory::TryGrow;

/// The objects from which a set's shape is judged.
const SAMPLES: usize = 16;

#[derive(Clone, Copy, Default)]
struct Item {
    /// Its centre, in a frame that the items of one set share.
    key: [f32; 3],
    slot: u32,
}

/// Memory that is kept between builds.
#[derive(Default)]
pub(super) struct Scratch {
    items: Vec<Item>,
}

impl Scratch {
    /// The slots, such that each subtree's are consecutive.
    pub(super) fn order(
        &mut self,
        chart: &Chart,
        scene: &Scene,
        team: &Team,
    ) -> Result<impl ExactSizeIterator<Item = u32>> {
        self.items.clear();
        self.items.try_extend((0..scene.len() as u32).map(|slot| Item { key: [0.0; 3], slot }))?;
        self.items.trim();
        let cutter = Cutter { chart, scene };
        // A set is cut in the same way whichever thread has it.
        let mut sets = Vec::new();
        sets.try_push(&mut self.items[..])?;
        while team.size() > 1 && sets.len() < 4 * team.size() {
            team.each(sets.iter_mut(), |set| {
                cutter.cut(set);
                Ok(())
            })?;
            for set in std::mem::take(&mut sets) {
                let (low, high) = set.split_at_mut(middle(set.len()));
                sets.try_extend([low, high].into_iter())?;
            }
        }
        team.each(sets.into_iter(), |set| {
            cutter.arrange(set);
            Ok(())
        })?;
        Ok(self.items.iter().map(|item| item.slot))
    }

    pub(super) fn bytes(&self) -> usize {
        self.items.bytes()
    }
}

/// Where a set is cut: after half of the largest subtrees that it has more than one of.
fn middle(len: usize) -> usize {
    if len <= FAN {
        return len;
    }
    let subtree = FAN.pow((len - 1).ilog(FAN));
    len.div_ceil(subtree) / 2 * subtree
}

/// Items spread over a set, at no fixed stride that a lattice could share.
fn samples(set: &[Item]) -> impl Iterator<Item = &Item> {
    (0..SAMPLES as u32).map(|k| {
        let share = u64::from(k.wrapping_mul(0x9e37_79b9));
        &set[((share * set.len() as u64) >> 32) as usize]
    })
}

struct Cutter<'a> {
    chart: &'a Chart,
    scene: &'a Scene<'a>,
}

impl Cutter<'_> {
    /// Halving bounds the depth of this recursion by about the logarithm of the length.
    fn arrange(&self, set: &mut [Item]) {
        if set.len() > FAN {
            self.cut(set);
            let (low, high) = set.split_at_mut(middle(set.len()));
            self.arrange(low);
            self.arrange(high);
        }
    }

    fn cut(&self, set: &mut [Item]) {
        if set.len() <= FAN {
            return;
        }
        let axis = longest_side(set).unwrap_or_else(|| {
            self.reframe(set);
            longest_side(set).unwrap_or(0)
        });
        set.select_nth_unstable_by(middle(set.len()), |a, b| {
            a.key[axis].partial_cmp(&b.key[axis]).unwrap_or(Ordering::Equal)
        });
    }

    /// Gives a set keys that resolve most of it, however far away it or a few of its objects lie.
    fn reframe(&self, set: &mut [Item]) {
        let place = |item: &Item| self.chart.place(self.scene, item.slot);
        let mut places = [[0.0; 3]; SAMPLES];
        places.iter_mut().zip(samples(set)).for_each(|(to, item)| *to = place(item));
        let origin: Vec3 = std::array::from_fn(|m| {
            places.select_nth_unstable_by(SAMPLES / 2, |a, b| a[m].total_cmp(&b[m])).1[m]
        });
        let mut distances = places.map(|at| largest(sub(at, origin).map(f64::abs)));
        distances.sort_unstable_by(f64::total_cmp);
        let typical = distances[SAMPLES / 2..].iter().find(|&&distance| distance > 0.0);
        let scale = greater(*typical.unwrap_or(&1.0), 1e-150).recip();
        for item in set {
            let key = |x: f64| lesser(greater(x * scale, -1e30), 1e30) as f32;
            item.key = sub(place(item), origin).map(key);
        }
    }
}

/// The axis along which a set is longest, unless its keys are too coarse to tell.
fn longest_side(set: &[Item]) -> Option<usize> {
    let points = samples(set).map(|item| Bounds::point(item.key.map(f64::from)));
    let bounds = points.fold(Bounds::EMPTY, |all, one| all.union(&one));
    let widths = bounds.widths();
    let coarseness = 1e-4 * largest(bounds.low.map(f64::abs)) + 1e-30;
    widths.iter().position(|&width| width == largest(widths) && width > coarseness)
}
