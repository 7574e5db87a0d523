//! One index across the MPI ranks of a parallel solver. `docs/mpi.md` is the user's guide.
//!
//! Each rank owns some objects, and keeps them in an ordinary [`Index`] together with *ghosts*:
//! copies of the other ranks' objects that are within the horizon of its own. A ghost has exactly
//! its owner's coordinates, and that local index decides every pair. So the pairs are the same as
//! those of one index that held everything.
//!
//! `family` and `query` are the searches, `change` and `migrate` change the objects, and `exchange`
//! is the halo exchange. All of them communicate through `link`.

#![forbid(unsafe_code)]

mod agreement;
mod balance;
mod change;
mod directory;
mod domain_boxes;
mod exchange;
mod family;
mod halo;
mod images;
mod link;
mod migrate;
mod objects;
mod partition;
mod query;
mod reach;
mod request;
mod routes;
mod rows;
mod select;
mod state;
mod transport;

pub use transport::{Message, Reduction, Transport};

use agreement::Collective;
use link::Link;
use state::RankState;

use crate::error::Result;
use crate::host::{check_headroom, cpu_mask, default_threads, usable_cpus};
use crate::{Index, Options};

/// One rank's part of an index that spans several.
///
/// Every method that takes `&mut self` is collective: all ranks must call it, and it succeeds on
/// all or returns the same error on all. A failed call changes no object.
///
/// Objects have a 64-bit *global id*, and on each rank a *local number*. Local numbers count from
/// the options' `first_id`: first the owned objects, then the ghosts. Slices run in that order.
pub struct DistributedIndex {
    link: Link,
    state: RankState,
    /// The send or receive buffer of a halo exchange.
    buffer: Vec<u8>,
}

impl DistributedIndex {
    /// An empty index in open space. Unless the options name a number of threads, ranks that share
    /// CPUs divide them.
    pub fn new(transport: impl Transport + 'static, options: &Options) -> Result<Self> {
        Self::connect(transport, Ok(options.clone()))
    }

    /// As [`Self::new`], on a rank that may have failed already.
    pub(crate) fn connect(
        transport: impl Transport + 'static,
        options: Result<Options>,
    ) -> Result<Self> {
        let mut link = Link::open(transport, options.as_ref().map(drop).map_err(Clone::clone))?;
        let state = link.run(Collective::Create, |link| {
            let mut options = options?;
            let settings = [
                ("options: dimension", Some(options.dimension as f64)),
                ("options: first_id", Some(options.first_id.into())),
                ("transport: message_limit", Some(link.message_limit() as f64)),
            ];
            link.compare(&settings, [])?;
            let fair = fair_threads(link)?;
            if options.threads == 0 {
                options.threads = fair;
            }
            let state = RankState::new(options)?;
            check_headroom().map(|()| state)
        })?;
        Ok(Self { link, state, buffer: Vec::new() })
    }

    /// Runs `work`, which reads the arguments of a collective call. If it fails, that call fails on
    /// all other ranks too.
    pub(crate) fn read_arguments<R>(&mut self, work: impl FnOnce(&Self) -> Result<R>) -> Result<R> {
        let outcome = link::without_panic(|| work(self));
        // Every collective call starts with the same reduction, so a failed rank can join it
        // whichever call the others have entered.
        self.link.attempt(Collective::Agree, |_| outcome)
    }

    /// Returns the error of any rank that has failed. All the others must call this too.
    pub(crate) fn agree(&mut self) -> Result {
        self.link.run(Collective::Agree, |_| Ok(()))
    }

    pub(crate) fn dimension(&self) -> usize {
        self.state.options.dimension
    }

    /// The number of objects that this rank owns.
    pub fn owned(&self) -> usize {
        self.state.owned
    }

    /// The number of ghosts. They come from the latest family search, and last until an object is
    /// inserted, removed or migrated on any rank.
    pub fn ghosts(&self) -> usize {
        self.state.objects.len() - self.state.owned
    }

    /// The global id of each owned object and ghost.
    pub fn global_ids(&self) -> &[i64] {
        self.state.objects.global_ids()
    }

    /// The rank that owns each.
    pub fn owners(&self) -> &[i32] {
        self.state.objects.owners()
    }

    /// After a search with [`Flags::GHOST_IMAGES`](crate::Flags::GHOST_IMAGES), the shift of each,
    /// one number for each axis.
    pub fn shifts(&self) -> Option<&[i32]> {
        Some(&self.state.halo.as_ref()?.images.as_ref()?.shifts)
    }

    /// The coordinates of each. A ghost has its owner's at the time of the search, unshifted.
    pub fn positions(&self) -> &[f64] {
        self.columns()[0].unwrap_or_default()
    }

    /// The radius of each, if radii have been given.
    pub fn radii(&self) -> Option<&[f64]> {
        self.columns()[1]
    }

    /// The half widths of each, if they have been given.
    pub fn half_widths(&self) -> Option<&[f64]> {
        self.columns()[2]
    }

    fn columns(&self) -> [Option<&[f64]>; 3] {
        self.state.objects.columns(0..self.state.objects.len())
    }

    /// The bytes of each owned object, from [`Self::migrate`] until an insert or a removal.
    pub fn data(&self) -> &[u8] {
        self.state.data.bytes()
    }

    /// The global ids, ascending, of the objects that the latest range query found. The members of
    /// its list are places in this slice, counted from `first_id`.
    pub fn found_ids(&self) -> &[i64] {
        &self.state.found.global_ids
    }

    /// The rank that owns each of [`Self::found_ids`].
    pub fn found_owners(&self) -> &[i32] {
        &self.state.found.owners
    }

    /// The index of the owned objects and ghosts, as the latest search left it, for calls that take
    /// an index with its list. Its ids are the local numbers.
    pub fn local(&self) -> &Index {
        &self.state.local
    }
}

/// This rank's part of the CPUs that it shares with others on its node.
fn fair_threads(link: &mut Link) -> Result<usize> {
    let (nodes, mask) = (link.gather(link.node() as u64)?, cpu_mask());
    let masks = link.gather(mask)?;
    let overlaps = |other: &[u64; 16]| mask.iter().zip(other).any(|(a, b)| a & b != 0);
    let is_here = |rank: &usize| nodes[*rank] == nodes[link.rank()] && overlaps(&masks[*rank]);
    let sharers = (0..link.ranks()).filter(is_here).count().max(1);
    Ok(default_threads().min(usable_cpus() / sharers).max(1))
}

impl std::fmt::Debug for DistributedIndex {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut index = f.debug_struct("DistributedIndex");
        index.field("rank", &self.link.rank()).field("owned", &self.owned()).finish_non_exhaustive()
    }
}
