//! Finds the ranks that need each item: an object as a ghost, or a query to answer it.
//!
//! Every rank learns one box around each other's items. It sends its own patches to the few ranks
//! whose box they reach, and those pick their items by the patches.

use std::ops::Range;

use super::cover::Cover;
use super::link::Link;
use super::reach::{Patch, Reach};
use super::routes::{Routes, Ticket};
use crate::error::Result;
use crate::host::memory::{TryGrow, try_collect};

/// One other rank's patches that reach one of ours.
struct Demand {
    rank: usize,
    outline: Patch,
    patches: Range<usize>,
}

/// Routes each of `items` to the ranks whose `targets` reach it. This rank asks only those ranks
/// for items that `takes_from` allows.
pub(super) fn select(
    link: &mut Link,
    items: &Cover,
    targets: &Cover,
    reach: &Reach,
    takes_from: impl Fn(usize) -> bool,
) -> Result<Routes> {
    let outlines = link.gather(items.outline().to_record())?;
    let (own, mut tickets) = (targets.outline(), Vec::new());
    for (rank, outline) in outlines.iter().map(Patch::from_record).enumerate() {
        let has_both = !own.is_empty() && !outline.is_empty();
        if has_both && takes_from(rank) && reach.meets(&own, &outline) {
            for (k, _) in targets.occupied().filter(|(_, patch)| reach.meets(patch, &outline)) {
                tickets.try_push(Ticket::new(rank, k))?;
            }
        }
    }
    let asks = Routes::new(tickets)?;
    let records = asks.pack(1, |k, records| records.push(targets.patches[k].to_record()))?;
    let (askers, records) = link.post(&asks.sends, &records, 1)?;
    let theirs = try_collect(records.iter().map(Patch::from_record))?;
    let outlines = try_collect(
        askers
            .iter()
            .map(|asker| theirs[asker.range.clone()].iter().fold(Patch::EMPTY, Patch::union)),
    )?;

    let (mut near, mut demands, mut by_patch) = (Vec::new(), Vec::new(), Vec::new());
    by_patch.try_resize(items.patches.len(), 0..0)?;
    for (k, patch) in items.occupied() {
        let first_demand = demands.len();
        for (asker, _) in askers.iter().zip(&outlines).filter(|(_, all)| reach.meets(all, patch)) {
            let first = near.len();
            for target in theirs[asker.range.clone()].iter().filter(|t| reach.meets(t, patch)) {
                near.try_push(*target)?;
            }
            let outline = near[first..].iter().fold(Patch::EMPTY, Patch::union);
            if !outline.is_empty() {
                demands.try_push(Demand {
                    rank: asker.rank,
                    outline,
                    patches: first..near.len(),
                })?;
            }
        }
        by_patch[k] = first_demand..demands.len();
    }

    let mut tickets = Vec::new();
    for (i, &home) in items.homes.iter().enumerate().filter(|_| !demands.is_empty()) {
        let demands = &demands[by_patch[usize::from(home)].clone()];
        if demands.is_empty() {
            continue;
        }
        let item = items.item(i);
        for demand in demands.iter().filter(|demand| reach.meets(&demand.outline, &item)) {
            if near[demand.patches.clone()].iter().any(|target| reach.meets(target, &item)) {
                tickets.try_push(Ticket::new(demand.rank, i))?;
            }
        }
    }
    Routes::new(tickets)
}
