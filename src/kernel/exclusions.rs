//! Pairs of objects that are never listed.

use crate::error::{Result, refuse};
use crate::host::memory::TryGrow;
use crate::store::Ids;

/// For each slot, the ids of its partners, ascending. Without any pair it holds nothing.
#[derive(Default)]
pub(crate) struct Exclusions {
    first: Vec<usize>,
    partners: Vec<i32>,
}

impl Exclusions {
    pub(crate) fn new(pairs: &[[i32; 2]], ids: &Ids) -> Result<Self> {
        let Self { mut first, mut partners } = Self::default();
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
        partners.try_resize(2 * pairs.len(), 0)?;
        for (id, partner) in pairs.iter().flat_map(|&[a, b]| [(a, b), (b, a)]) {
            let next = &mut first[ids.slot(id).expect("checked above") as usize];
            *next -= 1;
            partners[*next] = partner;
        }
        first.windows(2).for_each(|ends| partners[ends[0]..ends[1]].sort_unstable());
        Ok(Self { first, partners })
    }

    /// Twice the pairs.
    pub(crate) fn entries(&self) -> usize {
        self.partners.len()
    }

    /// Where each slot's partners begin, and the partners.
    pub(crate) fn arrays(&self) -> (&[usize], &[i32]) {
        (&self.first, &self.partners)
    }

    #[inline(always)]
    pub(crate) fn of(&self, slot: u32) -> &[i32] {
        match self.first.get(slot as usize..) {
            Some(&[start, end, ..]) => &self.partners[start..end],
            _ => &[],
        }
    }
}
