//! The device's copy of the index's objects.
//!
//! While the host has the objects too, changes are only noted, and the next search sends them
//! together. While they are *away* from the host, this is the only copy, and it changes at once.

use super::address::Global;
use super::array::Array;
use super::columns::Columns;
use super::layout::{Scatter, Side};
use super::session::Session;
use crate::engine::Change;
use crate::error::Result;
use crate::geometry::Size;
use crate::host::memory::{TryGrow, try_collect};
use crate::input::{Extremes, Objects};
use crate::store::{Ids, Shapes};

/// Where the objects of a batch go.
#[derive(Clone, Copy)]
pub(crate) enum Slots<'a> {
    From(usize),
    At(&'a [u32]),
    ByOrdinal,
}

/// The changes that the device has not been sent yet.
#[derive(Default)]
struct Backlog {
    everything: bool,
    positions: bool,
    /// Changed slots. They may repeat, or be no longer in use.
    slots: Vec<u32>,
}

#[derive(Default)]
pub(super) struct Store {
    pub columns: Columns,
    /// The objects in `columns`, which are all there are once the backlog is sent.
    len: usize,
    backlog: Backlog,
    /// [`Shapes::resizings`] at the latest change.
    pub resizings: u64,
    /// A batch on its way into the columns, with the slots that it comes from and goes to.
    pub staged: Columns,
    sources: Array<u32>,
    targets: Array<u32>,
    ids: Array<i32>,
    /// Slots by ordinal, and ordinals by slot. Like `ids`, they are null if they just count up.
    slots: Array<u32>,
    ordinals: Array<u32>,
    sent_ids: Option<Global<i32>>,
    sent_order: Option<[Global<u32>; 2]>,
}

impl Store {
    pub(super) fn bytes(&self) -> usize {
        let numbers = [&self.sources, &self.targets, &self.slots, &self.ordinals].map(Array::bytes);
        let arrays = self.columns.bytes() + self.staged.bytes() + self.ids.bytes();
        arrays + numbers.iter().sum::<usize>() + self.backlog.slots.bytes()
    }

    /// Notes a change, after which the host has `shapes`.
    pub(super) fn note(&mut self, change: &Change, shapes: &Shapes) {
        if !matches!(change, Change::Updated(_)) {
            (self.sent_ids, self.sent_order) = (None, None);
        }
        let is_resized =
            std::mem::replace(&mut self.resizings, shapes.resizings()) != self.resizings;
        let Backlog { everything, positions, slots } = &mut self.backlog;
        // Beyond this, sending all is cheaper than gathering some.
        let room = (shapes.len() / 2).saturating_sub(slots.len());
        let mut add = |more: &mut dyn ExactSizeIterator<Item = u32>| {
            *everything = *everything || more.len() > room || slots.try_extend(more).is_err();
        };
        match change {
            _ if shapes.is_away() => self.len = shapes.len(),
            Change::Inserted(new) => add(&mut new.clone()),
            Change::Updated(Some(moved)) => add(&mut moved.iter().copied()),
            Change::Removed(slot) => add(&mut std::iter::once(*slot)),
            Change::Updated(None) if is_resized => *everything = true,
            Change::Updated(None) => *positions = true,
        }
    }

    /// Sends the backlog. After a failure, that is still to be sent.
    pub(super) fn catch_up(&mut self, on: &Session, shapes: &Shapes) -> Result {
        let len = shapes.len();
        if self.backlog.everything {
            self.columns.upload(on, shapes)?;
        } else {
            self.len = self.len.min(len);
            self.columns.grow(on, len, self.len, shapes.extremes().size)?;
            if self.backlog.positions {
                self.columns.positions.upload(on, shapes.positions())?;
            }
            self.send_slots(on, shapes)?;
        }
        (self.len, self.backlog) = (len, Backlog::default());
        Ok(())
    }

    fn send_slots(&mut self, on: &Session, shapes: &Shapes) -> Result {
        let slots = &mut self.backlog.slots;
        slots.retain(|&slot| (slot as usize) < shapes.len());
        slots.sort_unstable();
        slots.dedup();
        if slots.is_empty() {
            return Ok(());
        }
        let positions = try_collect(slots.iter().map(|&slot| shapes.position(slot)))?;
        let radii = try_collect(slots.iter().map(|&slot| shapes.size(slot).radius))?;
        let half_widths = try_collect(slots.iter().map(|&slot| shapes.size(slot).half_widths))?;
        let objects = Objects::from_arrays(&positions, &radii, &half_widths);
        // With the extremes of all, it has the same kinds of size.
        self.staged.upload(on, &Shapes::of(&objects, shapes.extremes())?)?;
        let (count, slots) = (slots.len() as u32, self.targets.upload(on, slots)?);
        self.columns.scatter(on, &self.staged, Scatter { slots, count, ..Scatter::default() })
    }

    /// Stores the `count` objects that are staged, or changes nothing. Needs [`Self::catch_up`].
    pub(super) fn take_staged(
        &mut self,
        on: &Session,
        count: usize,
        to: Slots,
        ids: &Ids,
        largest: Size,
    ) -> Result {
        let (slots, first) = match to {
            Slots::From(first) => (Global::default(), first),
            Slots::At(slots) => (self.targets.upload(on, slots)?, 0),
            Slots::ByOrdinal => (self.order(on, ids)?[0], 0),
        };
        self.columns.grow(on, self.len.max(first + count), self.len, largest)?;
        let places =
            Scatter { slots, first: first as u32, count: count as u32, ..Scatter::default() };
        self.columns.scatter(on, &self.staged, places)
    }

    /// Does to the columns what removing these slots, in descending order, does to the ids.
    /// Returns the extremes of those that are left.
    pub(super) fn remove(&mut self, on: &Session, removed: &[u32]) -> Result<Extremes> {
        let left = self.len - removed.len();
        // Which object each of the last slots holds, as others take the places of those that go.
        let mut tail = try_collect(left as u32..self.len as u32)?;
        let holes = &removed[removed.partition_point(|&slot| slot as usize >= left)..];
        for &slot in &removed[..removed.len() - holes.len()] {
            tail.swap_remove(slot as usize - left);
        }
        tail.reverse();
        let (sources, slots) = (self.sources.upload(on, &tail)?, self.targets.upload(on, holes)?);
        let places = Scatter { sources, slots, count: holes.len() as u32, ..Scatter::default() };
        self.columns.scatter(on, &self.columns, places)?;
        self.columns.measure(on, left)
    }

    /// The objects, without horizons or ordinals.
    pub(super) fn side(&mut self, on: &Session, ids: &Ids) -> Result<Side> {
        let first_id = ids.counting_from();
        if self.sent_ids.is_none() {
            self.sent_ids =
                Some(self.ids.upload(on, if first_id.is_some() { &[] } else { ids.by_slot() })?);
        }
        let (ids, first_id) = (self.sent_ids.unwrap_or_default(), first_id.unwrap_or(0));
        Ok(Side { shapes: self.columns.shapes(), ids, first_id, ..Side::default() })
    }

    /// Slots by ordinal, and ordinals by slot.
    pub(super) fn order(&mut self, on: &Session, ids: &Ids) -> Result<[Global<u32>; 2]> {
        if self.sent_order.is_none() {
            let order = ids.ordinals()?;
            let slots = order.slots().unwrap_or_default();
            let ordinals = try_collect((0..slots.len() as u32).map(|slot| order.ordinal(slot)))?;
            self.sent_order =
                Some([self.slots.upload(on, slots)?, self.ordinals.upload(on, &ordinals)?]);
        }
        Ok(self.sent_order.unwrap_or_default())
    }
}
