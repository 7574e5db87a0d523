//! Pairs of objects that are left out of the list.

use super::{Ids, counting_sort};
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
        for (place, pair) in pairs.iter().enumerate() {
            if let Some(id) = pair.iter().find(|&&id| ids.slot(id).is_none()) {
                refuse!(
                    InvalidArgument,
                    "search: excluded pair {place} (counting from 0) is {pair:?}, but {id} is an \
                     unknown id: it is not in the index"
                );
            }
        }
        first.try_resize(ids.by_slot().len() + 1, 0)?;
        partners.try_resize(2 * pairs.len(), Partner::default())?;
        let end = |id, partner: i32, is_lower: bool| {
            let slot = ids.slot(id).expect("checked above");
            (slot as usize, Partner((partner as u32) << 1 | u32::from(is_lower)))
        };
        let ends = pairs.iter().flat_map(|&[a, b]| {
            let is_ascending = search.excluded_are_oriented || a < b;
            [end(a, b, !is_ascending), end(b, a, is_ascending)]
        });
        counting_sort(ends, &mut first, &mut partners);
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
