//! The halo exchange: copies the solver's values from owners to ghosts, or sums them back.

use std::ops::AddAssign;

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use super::DistributedIndex;
use super::agreement::Collective;
use crate::error::{Result, refuse};
use crate::host::memory::TryGrow;

impl DistributedIndex {
    /// Copies each owned object's `width` values to its ghosts, on whatever ranks they are.
    ///
    /// `values` runs by local number, and needs room for the owned objects and the ghosts of the
    /// latest family search.
    pub fn copy_to_ghosts<T: Pod>(&mut self, width: usize, values: &mut [T]) -> Result<()> {
        let bytes = width.saturating_mul(size_of::<T>());
        let values: &mut [u8] = cast_slice_mut(values);
        self.prepare(Collective::CopyToGhosts, bytes, 1, values.len())?;
        let Self { link, state, buffer } = self;
        let (halo, owned) = (state.halo.as_ref().expect("checked"), state.owned);
        for (to, &i) in buffer.chunks_exact_mut(bytes).zip(&halo.exports.items) {
            to.copy_from_slice(&values[i as usize * bytes..][..bytes]);
        }
        let ghosts = &mut values[owned * bytes..];
        link.transfer(&halo.exports.sends, buffer, &halo.imports, ghosts, bytes)?;
        for (&source, image) in halo.sources().iter().zip(owned + halo.imported()..) {
            let from = source as usize * bytes;
            values.copy_within(from..from + bytes, image * bytes);
        }
        Ok(())
    }

    /// Adds each ghost's `width` values to its owner's, and sets the ghosts' to zero. The order of
    /// the sum does not depend on timing. `values` is as for [`Self::copy_to_ghosts`].
    pub fn sum_to_owners<T: Pod + AddAssign>(&mut self, width: usize, values: &mut [T]) -> Result {
        let bytes = width.saturating_mul(size_of::<T>());
        self.prepare(Collective::SumToOwners, width, size_of::<T>(), values.len())?;
        let Self { link, state, buffer } = self;
        let (halo, owned) = (state.halo.as_ref().expect("checked"), state.owned);
        for (&source, image) in halo.sources().iter().zip(owned + halo.imported()..) {
            for k in 0..width {
                let term = values[image * width + k];
                values[source as usize * width + k] += term;
            }
        }
        let (values, ghosts) = values[..state.objects.len() * width].split_at_mut(owned * width);
        link.transfer(&halo.imports, cast_slice(ghosts), &halo.exports.sends, buffer, bytes)?;
        ghosts.fill(T::zeroed());
        for (terms, &i) in buffer.chunks_exact(bytes).zip(&halo.exports.items) {
            let sums = &mut values[i as usize * width..][..width];
            for (sum, term) in sums.iter_mut().zip(terms.chunks_exact(size_of::<T>())) {
                *sum += bytemuck::pod_read_unaligned(term);
            }
        }
        Ok(())
    }

    /// Agrees on an exchange of `width` values of `bytes` each, in an array of `len` values.
    fn prepare(&mut self, call: Collective, width: usize, bytes: usize, len: usize) -> Result {
        let Self { link, state, buffer } = self;
        link.attempt(call, |link| {
            let Some(halo) = &state.halo else {
                refuse!(
                    InvalidArgument,
                    "there are no ghosts: a family search must come first, and again after objects \
                     have been inserted, removed or migrated"
                );
            };
            let (objects, record) = (state.objects.len(), width.saturating_mul(bytes));
            if record == 0 {
                refuse!(InvalidArgument, "an object's values must take at least one byte");
            } else if len / width < objects {
                refuse!(
                    InvalidArgument,
                    "values has room for {} objects, but the rank owns {} and has {} ghosts",
                    len / width,
                    state.owned,
                    objects - state.owned
                );
            }
            buffer.try_resize(halo.exports.items.len().saturating_mul(record), 0)?;
            let settings = [
                ("the number of bytes for each object", Some(record as f64)),
                ("the number of bytes in one value", Some(bytes as f64)),
            ];
            link.compare(&settings, []).map(drop)
        })
    }
}
