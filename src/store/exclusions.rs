//! Pairs of objects that are left out of the list.

use super::Ids;
use crate::error::{Result, refuse};
use crate::host::memory::TryGrow;
use crate::input::Search;

/// The other end of an excluded pair: twice its id, plus 1 if it counts as the pair's lower id.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub(crate) struct Partner(u32);

impl Partner {
    #[inline(always)]
    pub(crate) fn id(self) -> i32 {
        (self.0 >> 1) as i32
    }

    pub(crate) fn is_lower(self) -> bool {
        self.0 & 1 == 1
    }
}

/// For each slot, its partners by ascending id. Without any pair it holds nothing.
#[derive(Default)]
pub(crate) struct Exclusions {
    first: Vec<usize>,
    partners: Vec<Partner>,
}

impl Exclusions {
    pub(crate) fn new(search: &Search, ids: &Ids) -> Result<Self> {
        let (pairs, Self { mut first, mut partners }) = (search.excluded, Self::default());
        if pairs.is_empty() {
            return Ok(Self::default());
        }
        // Each slot's number is first where its partners end, and moves down as they are placed.
        first.try_resize(ids.by_slot().len() + 1, 0)?;
        for (place, pair) in pairs.iter().enumerate() {
            for id in *pair {
                let Some(slot) = ids.slot(id) else {
                    refuse!(
                        InvalidArgument,
                        "search: excluded pair {place} (counting from 0) is {pair:?}, but {id} is \
                         an unknown id: it is not in the index"
                    );
                };
                first[slot as usize] += 1;
            }
        }
        (1..first.len()).for_each(|slot| first[slot] += first[slot - 1]);
        partners.try_resize(2 * pairs.len(), Partner::default())?;
        for &[a, b] in pairs {
            let is_ascending = search.excluded_are_oriented || a < b;
            for (id, partner, is_lower) in [(a, b, !is_ascending), (b, a, is_ascending)] {
                let next = &mut first[ids.slot(id).expect("checked above") as usize];
                *next -= 1;
                partners[*next] = Partner((partner as u32) << 1 | u32::from(is_lower));
            }
        }
        first.windows(2).for_each(|ends| partners[ends[0]..ends[1]].sort_unstable());
        Ok(Self { first, partners })
    }

    /// Twice the pairs.
    pub(crate) fn entries(&self) -> usize {
        self.partners.len()
    }

    /// Where each slot's partners begin, and the partners.
    pub(crate) fn arrays(&self) -> (&[usize], &[Partner]) {
        (&self.first, &self.partners)
    }

    #[inline(always)]
    pub(crate) fn of(&self, slot: u32) -> &[Partner] {
        match self.first.get(slot as usize..) {
            Some(&[start, end, ..]) => &self.partners[start..end],
            _ => &[],
        }
    }
}
