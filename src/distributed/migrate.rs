//! Load balancing and migration: splits space into domains, and moves objects to their ranks.

use bytemuck::{cast_slice, cast_slice_mut};

use super::DistributedIndex;
use super::agreement::Collective;
use super::balance::balance;
use super::link::Link;
use super::objects::runs_between;
use super::partition::{Centre, Partition};
use super::routes::{Destination, Routes, arrivals};
use super::state::RankState;
use crate::error::{Result, refuse};
use crate::host::memory::{TryGrow, try_collect};

impl DistributedIndex {
    /// Splits space anew, so that each rank's domain holds its `weight`'s share of the objects'
    /// centres. A weight may be 0. No object moves until [`Self::migrate`].
    pub fn balance(&mut self, weight: f64) -> Result<()> {
        let state = &mut self.state;
        let partition = self.link.run(Collective::Balance, |link| {
            if !(0.0..f64::INFINITY).contains(&weight) {
                refuse!(
                    InvalidArgument,
                    "weight is {weight:?}; it must be finite and not negative"
                );
            }
            state.split(link, weight)
        })?;
        (state.partition, state.weight) = (Some(partition), weight);
        Ok(())
    }

    /// Moves each object to the rank whose domain it overlaps most, after splitting space evenly if
    /// [`Self::balance`] has not been called. Those that stay keep their order; arrivals follow.
    ///
    /// `data` holds `bytes` for each owned object, which travel with it: see [`Self::data`]. If
    /// this rank would own more than `capacity` objects, none moves anywhere.
    pub fn migrate(&mut self, bytes: usize, data: &[u8], capacity: Option<usize>) -> Result<()> {
        let (state, rank) = (&mut self.state, self.link.rank());
        let exchange = |link: &mut Link| {
            let (len, owned) = (data.len(), state.owned);
            if Some(len) != bytes.checked_mul(owned) {
                refuse!(
                    InvalidArgument,
                    "data has length {len}; expected {bytes} for each of {owned}"
                );
            }
            let settings = [("the number of bytes for each object", Some(bytes as f64))];
            let sizes = link.compare(&settings, state.objects.sizes().map(f64::from))?;
            state.objects.make_room(0, sizes.map(|any| any > 0.0))?;
            let mut split = None;
            let partition = match &state.partition {
                Some(partition) => partition,
                None => split.insert(state.split(link, state.weight)?),
            };
            let (routes, gone) = state.departures(partition, rank)?;

            let words = state.objects.words();
            let width = words + bytes.div_ceil(8);
            let records = routes.pack(width, |i, records| {
                let start = records.len();
                state.objects.pack(i, records);
                records.resize(start + width, 0);
                let to = cast_slice_mut(&mut records[start + words..]);
                to[..bytes].copy_from_slice(&data[i * bytes..][..bytes]);
            })?;
            let (senders, records) = link.send(&routes.sends, &records, width)?;

            let after = owned - gone.len() + records.len() / width;
            if let Some(capacity) = capacity.filter(|&capacity| after > capacity) {
                refuse!(
                    LimitExceeded,
                    "it is full: it would own {after} objects, and its capacity is {capacity}; \
                     balance the ranks, or give it more room"
                );
            }
            state.objects.make_room(after, [false; 2])?;
            let kept =
                runs_between(&gone, owned).map(|run| &data[run.start * bytes..run.end * bytes]);
            let arrived = records.chunks_exact(width).map(|it| &cast_slice(&it[words..])[..bytes]);
            let (next, mut end) = (state.spare_data.resize(after.saturating_mul(bytes))?, 0);
            for piece in kept.chain(arrived) {
                next[end..][..piece.len()].copy_from_slice(piece);
                end += piece.len();
            }
            link.any(!gone.is_empty()).map(|any| (split, gone, senders, records, width, any))
        };
        let (split, gone, senders, records, width, any) =
            self.link.attempt(Collective::Migrate, exchange)?;
        if any {
            state.forget_numbers();
            state.objects.remove(&gone);
            for (_, record) in arrivals(&senders, &records, width) {
                state.objects.unpack(record, rank);
            }
            state.owned = state.objects.len();
        }
        state.partition = split.or(state.partition.take());
        std::mem::swap(&mut state.data, &mut state.spare_data);
        Ok(())
    }
}

impl RankState {
    #[inline]
    fn centre(&self, i: usize) -> Centre {
        Centre::new(&self.cell, self.objects.position(i), self.objects.global_ids()[i])
    }

    fn split(&self, link: &mut Link, weight: f64) -> Result<Partition> {
        balance(link, &self.cell, try_collect((0..self.owned).map(|i| self.centre(i)))?, weight)
    }

    /// Where objects go that leave this rank, and the same objects ascending.
    fn departures(&self, partition: &Partition, rank: usize) -> Result<(Routes, Vec<u32>)> {
        let (mut destinations, mut gone, mut overlaps) = (Vec::new(), Vec::new(), Vec::new());
        for i in 0..self.owned {
            let (centre, size) = (self.centre(i), self.objects.size(i));
            let owner = partition.owner(&self.cell, &centre, &size, &mut overlaps)?;
            if owner != rank {
                destinations.try_push(Destination::new(owner, i))?;
                gone.try_push(i as u32)?;
            }
        }
        Ok((Routes::new(destinations)?, gone))
    }
}
