//! Converts between ids, slots and ordinals, and checks the ids that a caller gives.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::error::{Result, refuse};
use crate::host::memory::{TryGrow, try_collect};
use crate::input::Role;

#[derive(Default)]
pub(crate) struct Ids {
    by_slot: Vec<i32>,
    /// `None` while the ids count up by one, which is the usual case and needs no map.
    slots: Option<FxHashMap<i32, u32>>,
    /// Whether ids may fail to ascend with the slots.
    shuffled: bool,
    /// No live id is above this.
    ceiling: i32,
    /// Sorted on first need, when shuffled.
    order: OnceLock<Order>,
    /// One bit a slot, all clear between calls, for finding repeats.
    seen: Vec<u64>,
}

struct Order {
    slots: Vec<u32>,
    ordinals: Vec<u32>,
}

/// Converts between slots and ordinals. The default is the identity.
#[derive(Clone, Copy, Default)]
pub(crate) struct Ordinals<'a>(Option<&'a Order>);

impl<'a> Ordinals<'a> {
    #[inline]
    pub(crate) fn ordinal(&self, slot: u32) -> u32 {
        self.0.map_or(slot, |order| order.ordinals[slot as usize])
    }

    #[inline]
    pub(crate) fn slot(&self, ordinal: u32) -> u32 {
        self.0.map_or(ordinal, |order| order.slots[ordinal as usize])
    }

    /// The slots by ordinal, unless they are the ordinals themselves.
    pub(crate) fn slots(&self) -> Option<&'a [u32]> {
        self.0.map(|order| &order.slots[..])
    }
}

fn counts_up_from(first: i64, ids: &[i32]) -> bool {
    ids.iter().zip(first..).all(|(&id, expected)| i64::from(id) == expected)
}

impl Ids {
    pub(crate) fn by_slot(&self) -> &[i32] {
        &self.by_slot
    }

    /// The id in slot 0, if the ids count up from it.
    pub(crate) fn counting_from(&self) -> Option<i32> {
        self.by_slot.first().copied().filter(|_| self.slots.is_none())
    }

    pub(crate) fn bytes(&self) -> usize {
        let map = self.slots.as_ref().map_or(0, |slots| slots.capacity() * 8 / 7 * 9);
        let order =
            self.order.get().map_or(0, |order| order.slots.bytes() + order.ordinals.bytes());
        self.by_slot.bytes() + self.seen.bytes() + map + order
    }

    #[inline]
    pub(crate) fn slot(&self, id: i32) -> Option<u32> {
        if let Some(slots) = &self.slots {
            return slots.get(&id).copied();
        }
        let slot = u32::try_from(id.checked_sub(*self.by_slot.first()?)?).ok()?;
        ((slot as usize) < self.by_slot.len()).then_some(slot)
    }

    /// The slot of `ids[place]`, which is `id`.
    #[inline]
    pub(crate) fn known_slot(&self, place: usize, id: i32) -> Result<u32> {
        match self.slot(id) {
            Some(slot) => Ok(slot),
            None => refuse!(
                InvalidArgument,
                "ids[{place}] is {id}, an unknown id: it is not in the index"
            ),
        }
    }

    pub(crate) fn ordinals(&self) -> Result<Ordinals<'_>> {
        if self.shuffled && self.order.get().is_none() {
            let keyed = self.by_slot.iter().enumerate();
            let mut keys = try_collect(keyed.map(|(slot, &id)| (id as u64) << 32 | slot as u64))?;
            keys.sort_unstable();
            let slots = try_collect(keys.iter().map(|&key| key as u32))?;
            let mut ordinals = try_collect(slots.iter().map(|_| 0))?;
            slots.iter().zip(0..).for_each(|(&slot, ordinal)| ordinals[slot as usize] = ordinal);
            // Another search may have got there first, with the same answer.
            let _ = self.order.set(Order { slots, ordinals });
        }
        Ok(Ordinals(self.order.get()))
    }

    /// Finds the slots of `ids`, which must be live and distinct.
    pub(crate) fn find(&mut self, ids: &[i32], slots: &mut Vec<u32>) -> Result {
        slots.clear();
        slots.make_room(ids.len())?;
        self.seen.try_resize(self.by_slot.len().div_ceil(64), 0)?;
        let found = ids.iter().enumerate().try_for_each(|(place, &id)| {
            let slot = self.known_slot(place, id)?;
            let (word, bit) = (&mut self.seen[slot as usize / 64], 1 << (slot % 64));
            if *word & bit != 0 {
                return repeated(ids, place);
            }
            *word |= bit;
            slots.push(slot);
            Ok(())
        });
        slots.iter().for_each(|&slot| self.seen[slot as usize / 64] = 0);
        found
    }

    /// Gives the next slots to `ids`, or changes nothing.
    pub(crate) fn append(&mut self, ids: &[i32]) -> Result {
        if let Some(place) = ids.iter().position(|&id| id < 0) {
            refuse!(InvalidArgument, "ids[{place}] is {}; an id must not be negative", ids[place]);
        }
        let Some(&first) = ids.first() else { return Ok(()) };
        let last = self.by_slot.last().copied();
        self.by_slot.make_room(ids.len())?;
        let next = last.map_or(i64::from(first), |last| i64::from(last) + 1);
        if self.slots.is_some() || !counts_up_from(next, ids) {
            let start = self.by_slot.len() as u32;
            let slots = self.map(ids.len())?;
            for (place, &id) in ids.iter().enumerate() {
                if let Some(&slot) = slots.get(&id) {
                    ids[..place].iter().for_each(|id| _ = slots.remove(id));
                    if slot >= start {
                        return repeated(ids, place);
                    }
                    refuse!(InvalidArgument, "ids[{place}] is {id}, which is already in the index");
                }
                slots.insert(id, start + place as u32);
            }
            self.shuffled |= last > Some(first) || !ids.is_sorted();
        }
        self.ceiling = ids.iter().fold(self.ceiling, |ceiling, &id| ceiling.max(id));
        self.by_slot.extend_from_slice(ids);
        self.order.take();
        Ok(())
    }

    /// Gives the next slots to `count` ids above all that live, or changes nothing.
    pub(crate) fn append_automatic(&mut self, count: usize, first_id: i32) -> Result {
        let first = self.highest().map_or(0, |id| i64::from(id) + 1).max(first_id.into());
        let end = first + count as i64;
        check_automatic(Role::Objects, first, count)?;
        // Small batches, such as Monte Carlo moves, allocate nothing.
        let mut few = [0; 16];
        if let Some(few) = few.get_mut(..count) {
            few.iter_mut().zip(first..end).for_each(|(id, value)| *id = value as i32);
            return self.append(few);
        }
        self.append(&try_collect((0..count).map(|i| (first + i as i64) as i32))?)
    }

    fn highest(&mut self) -> Option<i32> {
        let nearby = (self.ceiling - 64..=self.ceiling).rev().find(|&id| self.slot(id).is_some());
        self.ceiling = nearby.or_else(|| self.by_slot.iter().copied().max())?;
        Some(self.ceiling)
    }

    /// The map from ids to slots, made if need be, with room for `more`.
    fn map(&mut self, more: usize) -> Result<&mut FxHashMap<i32, u32>> {
        if self.slots.is_none() {
            self.slots = Some(self.new_map(more)?);
        }
        let slots = self.slots.as_mut().expect("made above");
        slots.try_reserve(more)?;
        Ok(slots)
    }

    fn new_map(&self, more: usize) -> Result<FxHashMap<i32, u32>> {
        let mut slots = FxHashMap::default();
        slots.try_reserve(self.by_slot.len() + more)?;
        slots.extend(self.by_slot.iter().copied().zip(0..));
        Ok(slots)
    }

    /// Allocates what removing these distinct slots, in descending order, needs.
    pub(crate) fn prepare_removal(&mut self, slots: &[u32]) -> Result {
        let kept = self.by_slot.len() - slots.len();
        if slots.iter().any(|&slot| (slot as usize) < kept) {
            self.map(0)?;
        }
        Ok(())
    }

    /// Moves the last id into `slot`. Needs [`Self::prepare_removal`].
    pub(crate) fn swap_remove(&mut self, slot: u32) {
        let id = self.by_slot.swap_remove(slot as usize);
        self.order.take();
        if let Some(slots) = &mut self.slots {
            slots.remove(&id);
            if let Some(moved) = self.by_slot.get(slot as usize) {
                *slots.get_mut(moved).expect("every live id is mapped") = slot;
                self.shuffled = true;
            }
        }
    }

    /// Gives back memory after removals.
    pub(crate) fn trim(&mut self) {
        if self.by_slot.is_empty() {
            (self.slots, self.shuffled) = (None, false);
        }
        self.by_slot.trim();
        self.seen.truncate(self.by_slot.len().div_ceil(64));
        self.seen.trim();
        if self.slots.as_ref().is_some_and(|slots| slots.capacity() / 8 > slots.len().max(512))
            && let Ok(smaller) = self.new_map(0)
        {
            self.slots = Some(smaller);
        }
    }
}

#[cold]
fn repeated(ids: &[i32], place: usize) -> Result {
    let id = ids[place];
    let earlier = ids.iter().position(|&other| other == id).unwrap_or(place);
    refuse!(InvalidArgument, "ids[{place}] is {id}, a repeated id: so is ids[{earlier}]")
}

/// Refuses `count` automatic ids from `first` unless all fit 32 bits.
pub(crate) fn check_automatic(role: Role, first: i64, count: usize) -> Result {
    if first + count as i64 - 1 > i32::MAX.into() {
        refuse!(
            LimitExceeded,
            "{}: {count} automatic ids from {first} would pass the limit of {}",
            role.plural(),
            i32::MAX
        );
    }
    Ok(())
}
