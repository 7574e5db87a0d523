//! Recursive bisection: finds cuts that give each rank exactly its share, without moving objects.
//!
//! The cuts of one level of the partition are found together:
//!
//! 1. Choose the axis along which each domain's objects spread most.
//! 2. Sum a histogram of their coordinates over the ranks, and keep the bucket that must hold the
//!    cut. Repeat within that bucket until the count below the cut is exact.
//! 3. If all remaining objects have the same coordinate, do the same with their global ids.

use std::ops::Range;

use bytemuck::{Pod, cast_slice_mut};

use super::agreement::{from_ordered, ordered};
use super::link::Link;
use super::partition::{Centre, Cut, Partition, middle};
use super::transport::Reduction;
use crate::error::{Result, refuse};
use crate::geometry::{Cell, Size};
use crate::host::memory::{TryGrow, try_collect};

const BUCKETS: usize = 64;

/// Coordinates are summed as whole numbers up to this, which leaves room for 2⁴¹ objects.
const LEVELS: f64 = (1 << 22) as f64;

/// Some ranks, and the search for the cut between their halves.
struct Node {
    ranks: Range<usize>,
    /// This rank's centres in the node's domain.
    own: Range<usize>,
    /// The part of `own` that may yet fall on either side. Those before it lie below the cut.
    open: Range<usize>,
    /// How many of all ranks' open centres must lie below the cut; 0 once it is found.
    wanted: i64,
    cut: Cut,
    /// Whether all open centres lie in the plane of the cut, so that ids must divide them.
    by_id: bool,
}

pub(super) fn balance(
    link: &mut Link,
    cell: &Cell,
    mut centres: Vec<Centre>,
    weight: f64,
) -> Result<Partition> {
    let all = link.gather([weight, centres.len() as f64])?;
    let bounds = objects_before(&all)?;
    let (mut cuts, mut level) = (Vec::new(), Vec::new());
    cuts.try_resize(all.len(), Cut::default())?;
    Node::add(&mut level, 0..all.len(), 0..centres.len())?;
    while !level.is_empty() {
        let counts = |node: &Node| bounds[node.ranks.end] - bounds[node.ranks.start];
        choose_axes(link, cell, &mut level, &centres, counts)?;
        for node in &mut level {
            let lower = node.ranks.start..middle(&node.ranks);
            node.wanted = bounds[lower.end] - bounds[lower.start];
            // Even an empty domain must belong to ranks that have some weight.
            if node.wanted == counts(node) && all[lower].iter().any(|&[weight, _]| weight > 0.0) {
                (node.wanted, node.open.start, node.cut.at) = (0, node.own.end, f64::INFINITY);
            }
        }
        while level.iter().any(|node| node.wanted > 0) {
            let ranges =
                reduce(link, Reduction::Max, &level, |_, node| key_range(node.keys(&centres)))?;
            let histogram = |k: usize, node: &Node| node.histogram(&centres, ranges[k]);
            let histograms = reduce(link, Reduction::Sum, &level, histogram)?;
            for (k, node) in level.iter_mut().enumerate().filter(|(_, node)| node.wanted > 0) {
                node.narrow(&mut centres, ranges[k], &histograms[k]);
            }
        }
        for node in std::mem::take(&mut level) {
            let (middle, split) = (middle(&node.ranks), node.open.start);
            cuts[middle] = node.cut;
            Node::add(&mut level, node.ranks.start..middle, node.own.start..split)?;
            Node::add(&mut level, middle..node.ranks.end, split..node.own.end)?;
        }
    }
    Ok(Partition(cuts))
}

/// For each rank and for the end, how many objects go to the ranks before it.
fn objects_before(weights_and_counts: &[[f64; 2]]) -> Result<Vec<i64>> {
    let sum = |k: usize| weights_and_counts.iter().fold(0.0, |sum, both| sum + both[k]);
    let (weights, objects) = (sum(0), sum(1));
    if !(weights > 0.0 && weights.is_finite()) {
        refuse!(
            InvalidArgument,
            "the weights add up to {weights:?}; that must be positive and finite"
        );
    }
    let mut before = 0.0;
    try_collect((0..weights_and_counts.len() + 1).map(|rank| {
        let bound = (before / weights * objects).round() as i64;
        before += weights_and_counts.get(rank).map_or(0.0, |[weight, _]| *weight);
        bound
    }))
}

/// Reduces some whole numbers for each node.
fn reduce<T: Pod>(
    link: &mut Link,
    reduction: Reduction,
    level: &[Node],
    own: impl Fn(usize, &Node) -> T,
) -> Result<Vec<T>> {
    let mut values = try_collect(level.iter().enumerate().map(|(k, node)| own(k, node)))?;
    link.reduce(reduction, cast_slice_mut(&mut values))?;
    Ok(values)
}

/// The complement of the least key, and the greatest, so that one reduction finds both.
fn key_range(keys: impl Iterator<Item = i64>) -> [i64; 2] {
    keys.fold([i64::MIN; 2], |[least, greatest], key| [least.max(!key), greatest.max(key)])
}

/// Chooses for each node the axis with the greatest mean absolute deviation. The longest side of
/// the bounding box would be decided by a cluster's few outliers.
fn choose_axes(
    link: &mut Link,
    cell: &Cell,
    level: &mut [Node],
    centres: &[Centre],
    counts: impl Fn(&Node) -> i64,
) -> Result {
    let along =
        |node: &Node, m: usize| centres[node.own.clone()].iter().map(move |centre| centre.at[m]);
    let axes = [0, 1, 2];
    let ranges = reduce(link, Reduction::Max, level, |_, node| {
        axes.map(|m| key_range(along(node, m).map(ordered)))
    })?;
    let low_and_width = |k: usize, m: usize| {
        let low = from_ordered(!ranges[k][m][0]);
        (low, from_ordered(ranges[k][m][1]) - low)
    };
    let levels = |k: usize, node: &Node, m: usize| {
        let (low, width) = low_and_width(k, m);
        along(node, m).map(move |at| ((at - low) / width * LEVELS) as i64)
    };
    let sums: Vec<[i64; 3]> =
        reduce(link, Reduction::Sum, level, |k, node| axes.map(|m| levels(k, node, m).sum()))?;
    let deviations: Vec<[i64; 3]> = reduce(link, Reduction::Sum, level, |k, node| {
        let means = sums[k].map(|sum| sum / counts(node).max(1));
        axes.map(|m| levels(k, node, m).map(|at| (at - means[m]).abs()).sum())
    })?;
    let per_length = cell.fractional_extent(&Size { radius: 1.0, half_widths: [0.0; 3] });
    for (k, node) in level.iter_mut().enumerate() {
        let spread = |m: usize| deviations[k][m] as f64 * low_and_width(k, m).1 / per_length[m];
        node.cut.axis = (1..3).fold(0, |best, m| if spread(m) > spread(best) { m } else { best });
    }
    Ok(())
}

/// Equal buckets over a range of keys.
struct Buckets {
    least: i64,
    /// Each bucket spans `2^bits` keys.
    bits: u32,
}

impl Buckets {
    fn new([least, greatest]: [i64; 2]) -> Self {
        let bits = u64::BITS - greatest.abs_diff(!least).leading_zeros();
        Self { least: !least, bits: bits.saturating_sub(BUCKETS.ilog2()) }
    }

    fn of(&self, key: i64) -> usize {
        (key.abs_diff(self.least) >> self.bits) as usize
    }

    fn first_key(&self, bucket: usize) -> i64 {
        self.least.wrapping_add_unsigned((bucket as u64) << self.bits)
    }
}

impl Node {
    fn add(level: &mut Vec<Self>, ranks: Range<usize>, own: Range<usize>) -> Result {
        let cut = Cut { axis: 0, at: f64::NEG_INFINITY, id: i64::MIN };
        let node = Self { ranks, open: own.clone(), own, wanted: 0, cut, by_id: false };
        if node.ranks.len() > 1 { level.try_push(node) } else { Ok(()) }
    }

    fn key(&self, centre: &Centre) -> i64 {
        if self.by_id { centre.id } else { ordered(centre.at[self.cut.axis]) }
    }

    fn keys(&self, centres: &[Centre]) -> impl Iterator<Item = i64> {
        let open = if self.wanted > 0 { &centres[self.open.clone()] } else { &[] };
        open.iter().map(|centre| self.key(centre))
    }

    fn histogram(&self, centres: &[Centre], range: [i64; 2]) -> [i64; BUCKETS] {
        let (buckets, mut counts) = (Buckets::new(range), [0; BUCKETS]);
        self.keys(centres).for_each(|key| counts[buckets.of(key)] += 1);
        counts
    }

    /// Narrows the search to the bucket that holds the first centre above the cut.
    fn narrow(&mut self, centres: &mut [Centre], range: [i64; 2], histogram: &[i64; BUCKETS]) {
        if !range[0] == range[1] {
            assert!(!self.by_id, "two objects have the global id {}", range[1]);
            (self.cut.at, self.by_id) = (from_ordered(range[1]), true);
            return;
        }
        let (buckets, mut bucket) = (Buckets::new(range), 0);
        while self.wanted >= histogram[bucket] {
            self.wanted -= histogram[bucket];
            bucket += 1;
        }
        let open = &mut centres[self.open.clone()];
        let below = move_to_front(open, |centre| buckets.of(self.key(centre)) < bucket);
        let within =
            move_to_front(&mut open[below..], |centre| buckets.of(self.key(centre)) == bucket);
        self.open = self.open.start + below..self.open.start + below + within;
        if self.by_id {
            self.cut.id = buckets.first_key(bucket);
        } else {
            self.cut.at = from_ordered(buckets.first_key(bucket));
        }
    }
}

/// Returns how many are chosen.
fn move_to_front(centres: &mut [Centre], is_chosen: impl Fn(&Centre) -> bool) -> usize {
    let mut chosen = 0;
    for k in 0..centres.len() {
        if is_chosen(&centres[k]) {
            centres.swap(chosen, k);
            chosen += 1;
        }
    }
    chosen
}
