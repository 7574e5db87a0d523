//! Send lists: which items go to which ranks, and the packing of their send buffer.

use super::transport::Message;
use crate::error::Result;
use crate::host::memory::{TryGrow, try_collect};

/// A rank, and an item to send to it. They sort by rank, then by item.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Destination(u64);

impl Destination {
    pub(super) fn new(rank: usize, item: usize) -> Self {
        Self((rank as u64) << 32 | item as u64)
    }

    fn rank(self) -> usize {
        (self.0 >> 32) as usize
    }
}

pub(super) struct Routes {
    /// By rank, and then ascending.
    pub items: Vec<u32>,
    /// The part of `items` for each rank that gets any.
    pub sends: Vec<Message>,
}

impl Routes {
    pub(super) fn new(mut destinations: Vec<Destination>) -> Result<Self> {
        destinations.sort_unstable();
        let (mut sends, mut end) = (Vec::new(), 0);
        for group in destinations.chunk_by(|a, b| a.rank() == b.rank()) {
            sends.try_push(Message { rank: group[0].rank(), range: end..end + group.len() })?;
            end += group.len();
        }
        Ok(Self {
            items: try_collect(destinations.iter().map(|destination| destination.0 as u32))?,
            sends,
        })
    }

    /// One record for each item in turn. `write` must add `width` numbers.
    pub(super) fn pack<T>(
        &self,
        width: usize,
        mut write: impl FnMut(usize, &mut Vec<T>),
    ) -> Result<Vec<T>> {
        let mut records = Vec::new();
        records.make_room(self.items.len().saturating_mul(width))?;
        self.items.iter().for_each(|&item| write(item as usize, &mut records));
        debug_assert_eq!(records.len(), self.items.len() * width);
        Ok(records)
    }
}

/// The records that have arrived, each with the rank that sent it.
pub(super) fn arrivals<'a, T>(
    receives: &'a [Message],
    records: &'a [T],
    width: usize,
) -> impl Iterator<Item = (usize, &'a [T])> {
    let senders = receives.iter().flat_map(|message| message.range.clone().map(|_| message.rank));
    senders.zip(records.chunks_exact(width))
}
