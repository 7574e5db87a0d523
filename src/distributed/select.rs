//! Finds the ranks that need each item: an object as a ghost, or a query to answer it.
//!
//! Every rank learns one box around each other's items. It sends its own boxes to the few ranks
//! whose box they reach, and those pick their items by the boxes.

use std::ops::Range;

use super::domain_boxes::DomainBoxes;
use super::link::Link;
use super::reach::{BoundingBox, Reach};
use super::routes::{Routes, Ticket};
use crate::error::Result;
use crate::host::memory::{TryGrow, try_collect};

/// One other rank's boxes that reach one of ours.
struct Demand {
    rank: usize,
    group_bounds: BoundingBox,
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
    let group_bounds = link.gather(items.group_bounds().to_record())?;
    let (own, mut tickets) = (targets.group_bounds(), Vec::new());
    for (rank, group_bounds) in group_bounds.iter().map(BoundingBox::from_record).enumerate() {
        let has_both = !own.is_empty() && !group_bounds.is_empty();
        if has_both && takes_from(rank) && reach.meets(&own, &group_bounds) {
            for (k, _) in targets
                .occupied()
                .filter(|(_, bounding_box)| reach.meets(bounding_box, &group_bounds))
            {
                tickets.try_push(Ticket::new(rank, k))?;
            }
        }
    }
    let asks = Routes::new(tickets)?;
    let records = asks.pack(1, |k, records| records.push(targets.boxes[k].to_record()))?;
    let (askers, records) = link.post(&asks.sends, &records, 1)?;
    let theirs = try_collect(records.iter().map(BoundingBox::from_record))?;
    let group_bounds = try_collect(askers.iter().map(|asker| {
        theirs[asker.range.clone()].iter().fold(BoundingBox::EMPTY, BoundingBox::union)
    }))?;

    let (mut near, mut demands, mut by_box) = (Vec::new(), Vec::new(), Vec::new());
    by_box.try_resize(items.boxes.len(), 0..0)?;
    for (k, bounding_box) in items.occupied() {
        let first_demand = demands.len();
        for (asker, _) in
            askers.iter().zip(&group_bounds).filter(|(_, all)| reach.meets(all, bounding_box))
        {
            let first = near.len();
            for target in
                theirs[asker.range.clone()].iter().filter(|t| reach.meets(t, bounding_box))
            {
                near.try_push(*target)?;
            }
            let group_bounds = near[first..].iter().fold(BoundingBox::EMPTY, BoundingBox::union);
            if !group_bounds.is_empty() {
                demands.try_push(Demand {
                    rank: asker.rank,
                    group_bounds,
                    boxes: first..near.len(),
                })?;
            }
        }
        by_box[k] = first_demand..demands.len();
    }

    let mut tickets = Vec::new();
    for (i, &home) in items.homes.iter().enumerate().filter(|_| !demands.is_empty()) {
        let demands = &demands[by_box[usize::from(home)].clone()];
        if demands.is_empty() {
            continue;
        }
        let item = items.item(i);
        for demand in demands.iter().filter(|demand| reach.meets(&demand.group_bounds, &item)) {
            if near[demand.boxes.clone()].iter().any(|target| reach.meets(target, &item)) {
                tickets.try_push(Ticket::new(demand.rank, i))?;
            }
        }
    }
    Routes::new(tickets)
}
