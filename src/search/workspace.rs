//! The working memory of a search on an engine. It lives in the list, so that many threads can
//! search one index, and a repeated search allocates nothing.

use super::Plan;
use crate::engine::{Grid, Groups, Runs};
use crate::geometry::Pairing;
use crate::kernel::{self, GroupRow, Ranking, Snapshot, Tiles};
use crate::list::{Hit, RowBuffer};
use crate::store::Stamp;

#[derive(Default)]
pub(crate) struct Workspace {
    pub(super) snapshots: Snapshots,
    pub(super) workers: Vec<Worker>,
}

impl Workspace {
    /// From now on it serves one plan, as a stream's does, so its snapshots are taken only once.
    pub(crate) fn pin(&mut self) {
        (self.snapshots.is_pinned, self.snapshots.is_taken) = (true, false);
    }
}

/// For searches that go through the vector kernel.
#[derive(Default)]
pub(super) struct Snapshots {
    pub members: Snapshot,
    pub queries: Snapshot,
    /// Puts queries into groups.
    pub query_grid: Grid,
    pub groups: Groups,
    is_pinned: bool,
    /// The state of the index that the latest plan searched, if its snapshots depend on no more.
    stamp: Option<Stamp>,
    pub is_taken: bool,
    /// The work that has gone into single rows for want of them.
    pub steps_without: usize,
}

impl Snapshots {
    /// Forgets them, unless they serve this plan too. That is so for one range of rows after another.
    pub(super) fn begin(&mut self, plan: &Plan) {
        let is_plain =
            plan.exact.test.pairing != Pairing::Query && plan.exact.rows.horizons.is_none();
        let stamp = is_plain.then_some(plan.view.stamp);
        if !self.is_pinned && (stamp.is_none() || stamp != self.stamp) {
            (self.stamp, self.is_taken, self.steps_without) = (stamp, false, 0);
        }
    }
}

/// One thread's part. The alignment keeps two threads off one cache line.
#[derive(Default)]
#[repr(align(128))]
pub(super) struct Worker {
    pub kernel: kernel::Workspace,
    pub rows: Vec<GroupRow>,
    pub labels: Vec<i32>,
    /// The first `kept` hold hit masks from the counting pass; the rest are spare memory.
    pub tiles: Vec<Tiles>,
    pub kept: usize,
    pub runs: [Runs; 3],
    pub hits: Vec<Hit>,
    pub buffer: RowBuffer,
    pub ranking: Ranking,
    /// The rows of a group that still lack their nearest neighbours.
    pub unsettled: Vec<u32>,
    /// What the latest search for nearest neighbours needed.
    pub radius: f64,
}
