//! The working memory of a search. It lives in the list, so that many threads can search one
//! index, and a repeated search allocates nothing.

use super::Outbox;
use crate::engine::{Grid, Groups, Runs, cuda};
use crate::kernel::{
    GroupRow, Hit, LatticeRows, Ranking, RowCount, Segment, Snapshot, Tiles, Workspace,
};
use crate::store::Shapes;

#[derive(Default)]
pub(crate) struct Scratch {
    pub queries: Queries,
    pub batch: Batch,
    pub workers: Vec<Worker>,
}

#[derive(Default)]
pub(crate) struct Queries {
    pub shapes: Shapes,
    /// The ids of those that came without.
    pub numbers: Vec<i32>,
}

/// For searches that go through the vector kernel.
#[derive(Default)]
pub(crate) struct Batch {
    pub members: Snapshot,
    pub queries: Snapshot,
    /// Puts queries into groups.
    pub query_grid: Grid,
    pub groups: Groups,
    /// What a search on a lattice has in place of these.
    pub segments: Vec<Segment>,
    /// What a search on a GPU has in place of these.
    pub device: cuda::Workspace,
    /// Whether it serves a single plan, and so needs filling only once.
    pub is_pinned: bool,
    pub is_filled: bool,
}

/// One thread's part. The alignment keeps two threads off one cache line.
#[derive(Default)]
#[repr(align(128))]
pub(crate) struct Worker {
    pub kernel: Workspace,
    pub lattice: LatticeRows,
    pub rows: Vec<GroupRow>,
    pub labels: Vec<i32>,
    pub counts: Vec<RowCount>,
    /// The first `kept` hold verdicts from the counting pass; the rest are spare memory.
    pub tiles: Vec<Tiles>,
    pub kept: usize,
    pub runs: [Runs; 3],
    pub hits: Vec<Hit>,
    pub outbox: Outbox,
    pub ranking: Ranking,
    /// The rows of a group that still lack their nearest neighbours.
    pub unsettled: Vec<u32>,
    /// What the latest search for nearest neighbours needed.
    pub radius: f64,
}
