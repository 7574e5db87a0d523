//! The library's own division of the objects: splits space, and moves them to their domains.

use bytemuck::{cast_slice, cast_slice_mut};

use super::DistributedIndex;
use super::agreement::Collective;
use super::balance::balance;
use super::held::runs_between;
use super::link::Link;
use super::partition::{Partition, Place};
use super::routes::{Routes, Ticket, arrivals};
use super::share::Share;
use crate::error::{Result, refuse};
use crate::host::memory::{TryGrow, try_collect};

impl DistributedIndex {
    /// Splits space anew, so that each rank's domain holds its `weight`'s share of the objects'
    /// centres. A weight may be 0. No object moves until [`Self::migrate`].
    pub fn balance(&mut self, weight: f64) -> Result<()> {
        let share = &mut self.share;
        let partition = self.link.run(Collective::Balance, |link| {
            if !(0.0..f64::INFINITY).contains(&weight) {
                refuse!(
                    InvalidArgument,
                    "weight is {weight:?}; it must be finite and not negative"
                );
            }
            share.split(link, weight)
        })?;
        (share.partition, share.weight) = (Some(partition), weight);
        Ok(())
    }

    /// Moves each object to the rank whose domain it overlaps most, after splitting space evenly if
    /// [`Self::balance`] has not been called. Objects that stay keep their order, and arrivals follow.
    ///
    /// `data` holds `bytes` for each owned object, which travel with it: see [`Self::data`]. If this
    /// rank would own more than `capacity` objects, none moves anywhere.
    pub fn migrate(&mut self, bytes: usize, data: &[u8], capacity: Option<usize>) -> Result<()> {
        let (share, rank) = (&mut self.share, self.link.rank());
        let (split, gone, senders, records, any) =
            self.link.attempt(Collective::Migrate, |link| {
                if Some(data.len()) != bytes.checked_mul(share.owned) {
                    let (len, owned) = (data.len(), share.owned);
                    refuse!(
                        InvalidArgument,
                        "data has length {len}; expected {bytes} for each of {owned}"
                    );
                }
                let settings = [("the number of bytes for each object", Some(bytes as f64))];
                let sizes = link.compare(&settings, share.held.sizes().map(f64::from))?;
                share.held.make_room(0, sizes.map(|any| any > 0.0))?;
                let split = share
                    .partition
                    .is_none()
                    .then(|| share.split(link, share.weight))
                    .transpose()?;
                let partition =
                    split.as_ref().or(share.partition.as_ref()).expect("one or the other");
                let (routes, gone) = share.departures(partition, rank)?;

                let width = share.held.words() + bytes.div_ceil(8);
                let records = routes.pack(width, |i, records| {
                    share.held.pack(i, records);
                    let start = records.len();
                    records.resize(start + bytes.div_ceil(8), 0);
                    cast_slice_mut(&mut records[start..])[..bytes]
                        .copy_from_slice(&data[i * bytes..][..bytes]);
                })?;
                let (senders, records) = link.post(&routes.sends, &records, width)?;

                let owned = share.owned - gone.len() + records.len() / width;
                if let Some(capacity) = capacity.filter(|&capacity| owned > capacity) {
                    refuse!(
                        LimitExceeded,
                        "it is full: it would own {owned} objects, and its capacity is {capacity}; \
                     balance the ranks, or give it more room"
                    );
                }
                share.held.make_room(owned, [false; 2])?;
                let kept = runs_between(&gone, share.owned)
                    .map(|run| &data[run.start * bytes..run.end * bytes]);
                let words = share.held.words();
                let arrived = records
                    .chunks_exact(width)
                    .map(|record| &cast_slice(&record[words..])[..bytes]);
                let (next, mut end) = (share.spare_data.resize(owned.saturating_mul(bytes))?, 0);
                for piece in kept.chain(arrived) {
                    next[end..][..piece.len()].copy_from_slice(piece);
                    end += piece.len();
                }
                let any = link.any(!gone.is_empty())?;
                Ok((split, gone, senders, records, any))
            })?;
        if any {
            share.renumber();
            share.held.remove(&gone);
            for (_, record) in arrivals(&senders, &records, share.held.words() + bytes.div_ceil(8))
            {
                share.held.unpack(record, rank);
            }
            share.owned = share.held.len();
        }
        share.partition = split.or(share.partition.take());
        std::mem::swap(&mut share.data, &mut share.spare_data);
        Ok(())
    }
}

impl Share {
    #[inline]
    fn place(&self, i: usize) -> Place {
        Place::new(&self.cell, self.held.position(i), self.held.global_ids()[i])
    }

    fn split(&self, link: &mut Link, weight: f64) -> Result<Partition> {
        balance(link, &self.cell, try_collect((0..self.owned).map(|i| self.place(i)))?, weight)
    }

    /// Where objects go that leave this rank, and the same objects ascending.
    fn departures(&self, partition: &Partition, rank: usize) -> Result<(Routes, Vec<u32>)> {
        let (mut tickets, mut gone, mut overlaps) = (Vec::new(), Vec::new(), Vec::new());
        for i in 0..self.owned {
            let owner =
                partition.owner(&self.cell, &self.place(i), &self.held.size(i), &mut overlaps)?;
            if owner != rank {
                tickets.try_push(Ticket::new(owner, i))?;
                gone.try_push(i as u32)?;
            }
        }
        Ok((Routes::new(tickets)?, gone))
    }
}
