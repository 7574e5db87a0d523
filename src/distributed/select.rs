//! Finds the ranks that need each item: an object as a ghost, or a query to answer it.
//!
//! 1. Every rank learns the bounding box of each other rank's items.
//! 2. It sends its own small boxes to the few ranks whose bounding box they reach.
//! 3. Those ranks match the boxes received with their own, and then test the items in each match.

use std::ops::Range;

use super::domain_boxes::DomainBoxes;
use super::link::Link;
use super::reach::{BoundingBox, Reach};
use super::routes::{Destination, Routes};
use super::transport::Message;
use crate::error::Result;
use crate::host::memory::{TryGrow, try_collect};

/// One other rank's boxes that reach one of ours.
struct NearBoxes {
    rank: usize,
    bounds: BoundingBox,
    boxes: Range<usize>,
}

/// Routes each of `items` to the ranks whose `targets` reach it. This rank asks only those ranks
/// for items that `takes_from` allows.
pub(super) fn select(
    link: &mut Link,
    items: &DomainBoxes,
    targets: &DomainBoxes,
    reach: &Reach,
    takes_from: impl Fn(usize) -> bool,
) -> Result<Routes> {
    let all_bounds = link.gather(items.bounds().to_record())?;
    let (own, mut destinations) = (targets.bounds(), Vec::new());
    for (rank, other) in all_bounds.iter().map(BoundingBox::from_record).enumerate() {
        if !own.is_empty() && !other.is_empty() && takes_from(rank) && reach.reaches(&own, &other) {
            for (k, _) in targets.occupied().filter(|(_, target)| reach.reaches(target, &other)) {
                destinations.try_push(Destination::new(rank, k))?;
            }
        }
    }
    let asks = Routes::new(destinations)?;
    let records = asks.pack(1, |k, records| records.push(targets.boxes[k].to_record()))?;
    let (askers, records) = link.send(&asks.sends, &records, 1)?;
    let theirs = try_collect(records.iter().map(BoundingBox::from_record))?;
    let boxes_of = |asker: &Message| theirs[asker.range.clone()].iter();
    let around = try_collect(askers.iter().map(|asker| BoundingBox::around(boxes_of(asker))))?;

    let (mut near, mut demands, mut by_box) = (Vec::new(), Vec::new(), Vec::new());
    by_box.try_resize(items.boxes.len(), 0..0)?;
    for (k, own) in items.occupied() {
        let first_demand = demands.len();
        for (asker, _) in askers.iter().zip(&around).filter(|(_, all)| reach.reaches(all, own)) {
            let first = near.len();
            for target in boxes_of(asker).filter(|target| reach.reaches(target, own)) {
                near.try_push(*target)?;
            }
            let bounds = BoundingBox::around(near[first..].iter());
            if !bounds.is_empty() {
                demands.try_push(NearBoxes {
                    rank: asker.rank,
                    bounds,
                    boxes: first..near.len(),
                })?;
            }
        }
        by_box[k] = first_demand..demands.len();
    }

    let mut destinations = Vec::new();
    for (i, &number) in items.box_numbers.iter().enumerate().filter(|_| !demands.is_empty()) {
        let demands = &demands[by_box[usize::from(number)].clone()];
        if demands.is_empty() {
            continue;
        }
        let item = items.item(i);
        for demand in demands.iter().filter(|demand| reach.reaches(&demand.bounds, &item)) {
            if near[demand.boxes.clone()].iter().any(|target| reach.reaches(target, &item)) {
                destinations.try_push(Destination::new(demand.rank, i))?;
            }
        }
    }
    Routes::new(destinations)
}
