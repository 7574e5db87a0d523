//! A stable radix sort of a group's candidates by id.

use super::lanes::{ID, Lanes};
use crate::error::Result;
use crate::host::memory::TryGrow;
use crate::store::counting_sort;

const MAX_DIGIT_BITS: u32 = 11;

#[derive(Default)]
pub(super) struct Sorter {
    /// An id less the least one, above a candidate's place.
    keys: [Vec<u64>; 2],
    starts: Vec<u32>,
}

impl Sorter {
    /// Sorts the first `carried` of `fields` fields. The result is not padded.
    pub(super) fn sort(
        &mut self,
        from: &Lanes,
        fields: usize,
        carried: usize,
        into: &mut Lanes,
    ) -> Result {
        let len = from.len();
        let ids = from.field(ID)[..len].iter().map(|id| id.to_bits());
        let (least, greatest) =
            ids.clone().fold((u32::MAX, 0), |(a, b), id| (a.min(id), b.max(id)));
        let [keys, spare] = &mut self.keys;
        keys.clear();
        keys.try_extend(
            ids.enumerate().map(|(place, id)| u64::from(id - least) << 32 | place as u64),
        )?;
        spare.try_resize(len, 0)?;

        let bits = u32::BITS - greatest.saturating_sub(least).leading_zeros();
        let passes = bits.div_ceil(len.max(16).ilog2().min(MAX_DIGIT_BITS));
        for pass in 0..passes {
            let digit_bits = bits.div_ceil(passes);
            let digit =
                |key: u64| (key >> (32 + pass * digit_bits)) as usize & ((1 << digit_bits) - 1);
            self.starts.try_resize((1 << digit_bits) + 1, 0)?;
            counting_sort(keys.iter().map(|&key| (digit(key), key)), &mut self.starts, spare);
            std::mem::swap(keys, spare);
        }

        into.reset(fields, len)?;
        into.set_len(len);
        for (field, to) in into.fields_mut().into_iter().enumerate().take(carried) {
            let from = from.field(field);
            to.iter_mut().zip(keys.iter()).for_each(|(to, &key)| *to = from[key as u32 as usize]);
        }
        Ok(())
    }
}
