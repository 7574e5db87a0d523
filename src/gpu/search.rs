//! Launches the kernels of one search:
//!
//! 1. Sort the rows by octree cell, so that the rows of a warp lie close together.
//! 2. Count each row's members.
//! 3. Sum the counts into each row's first place, and search again to write the members.
//! 4. If asked, sort each row, and write its shifts, distances and vectors.

use super::address::Global;
use super::convert::device_plan;
use super::device::{Device, State};
use super::kernels::*;
use super::layout::{BLOCK, Combine, Progress, Scan, Search, Side, Table, WARP};
use super::session::Session;
use super::workspace::Workspace;
use crate::error::Result;
use crate::geometry::{Cell, Pairing};
use crate::host::LockGuard;
use crate::input::Flags;
use crate::list::Arrays;
use crate::search::{Nearest, Plan};

/// A search under way. It has the index's part of the device to itself. Each step is a session of
/// its own, since the caller's code may run between them.
pub(crate) struct Run<'a> {
    device: &'a Device,
    _state: LockGuard<'a, State>,
    space: &'a mut Workspace,
    search: Search,
    kernel: Kernel<Search>,
    flags: Flags,
}

impl<'a> Run<'a> {
    /// Brings the tree up to date, and sends what the search needs. With `stays`, the list is to
    /// stay on the device.
    pub(crate) fn new(
        device: &'a Device,
        host: &Plan,
        nearest: Option<&Nearest>,
        stays: bool,
        space: &'a mut Workspace,
    ) -> Result<Self> {
        let mut state = device.lock();
        let on = device.session()?;
        // Bounded nearest neighbours pass the caller's test, beside the plan's.
        let bound = nearest.and_then(|nearest| nearest.bound);
        let (test, given) = bound.unwrap_or((host.exact.test, host.exact.rows));
        let (plan, rows) = (device_plan(host, nearest, test), host.rows.len());
        let (stored, ids, is_query) =
            (host.view.stored, host.view.ids, test.pairing == Pairing::Query);

        let horizons = space.horizons.upload(&on, given.horizons.unwrap_or_default())?;
        let [slots, ordinals] =
            if is_query { Default::default() } else { state.store.order(&on, ids)? };
        let with_horizons = |side| Side { ordinals, horizons, horizon: given.horizon, ..side };
        let least = Side { ordinals, horizons, horizon: plan.member_horizon, ..Side::default() };
        let padding = (plan.member_horizon < plan.greatest_horizon).then_some((least, plan.test));
        let (tree, objects) = device.prepare(&on, &mut state, stored, ids, padding)?;
        let own = with_horizons(if is_query { space.send_queries(&on, &given)? } else { objects });
        let members = if is_query { objects } else { own };
        let has_sizes =
            [own, members].iter().any(|side| side.shapes.radii.0 | side.shapes.half_widths.0 != 0);
        let kernel = match plan.test.combine {
            _ if plan.k > 0 => SEARCH_NEAREST,
            _ if plan.picks_images => SEARCH_PICKING,
            Combine::Own if !has_sizes => SEARCH_POINTS,
            _ => SEARCH_SIZED,
        };
        let table = Table {
            ids: if stays { space.ids.reserve(&on, rows)? } else { Global::default() },
            first: space.first.reserve(&on, rows + 1)?,
            count: space.count.reserve(&on, rows)?.cast(),
            ..Table::default()
        };
        // Few rows go into small groups, so that each of the device's schedulers gets a warp.
        let warps = (BLOCK / WARP * on.gpu.multiprocessors()) as usize;
        let search = Search {
            plan,
            rules: space.send_rules(&on, &host.exact)?,
            tree,
            // Without objects, nothing has limited the images.
            lattice: if stored.len() == 0 { &Cell::OPEN } else { stored.cell }.into(),
            rows: own,
            members,
            slots,
            table,
            progress: space.progress.reserve(&on, 1)?,
            group: rows.div_ceil(warps).clamp(1, WARP as usize) as u32,
            balanced: device.is_balanced,
            ..Search::default()
        };
        Ok(Self { device, _state: state, space, search, kernel, flags: host.flags })
    }

    fn rows(&self) -> usize {
        self.search.plan.row_count as usize
    }

    /// Counts each row's members, unless all come to more than `most_entries`.
    pub(crate) fn count(&mut self, most_entries: u64) -> Result<Progress> {
        let (on, rows) = (&self.device.session()?, self.rows());
        if self.search.group > 1 {
            self.order_rows(on)?;
        }
        if self.search.plan.k > 0 {
            let heaps = rows.saturating_mul(self.search.plan.k as usize);
            self.search.hits = self.space.hits.reserve(on, heaps)?;
        }
        self.search.most_entries = most_entries;
        self.pass(on)?;
        self.space.progress.first(on)
    }

    fn order_rows(&mut self, on: &Session) -> Result {
        let (rows, cells) = (self.rows(), self.search.tree.cells as usize);
        let Self { space, search, .. } = self;
        search.row_bins = space.row_bins.reserve(on, rows)?;
        search.order = space.order.reserve(on, rows)?;
        search.cell_rows = space.cell_rows.zeros(on, cells)?;
        search.cell_first = space.cell_first.reserve(on, cells + 1)?;
        on.launch(BIN_ROWS, rows, search)?;
        self.sum(on, self.search.cell_rows, cells, self.search.cell_first)?;
        on.launch(ORDER_ROWS, rows, &self.search)
    }

    fn sum(&mut self, on: &Session, counts: Global<u32>, len: usize, sums: Global<i64>) -> Result {
        let blocks = on.resident_blocks(len).max(1);
        let partials = self.space.partials.reserve(on, blocks)?;
        let scan = Scan { counts, sums, partials, len: len as u32 };
        if blocks > 1 {
            on.launch_blocks(SUM_CHUNKS, blocks, &scan)?;
        }
        on.launch_blocks(SCAN_CHUNKS, blocks, &scan)
    }

    fn pass(&self, on: &Session) -> Result {
        self.space.progress.fill(on, 0..1, 0)?;
        on.launch_warps(self.kernel, self.rows().div_ceil(self.search.group as usize), &self.search)
    }

    /// Gives the rows their places and writes their `entries` members. Returns the finished arrays.
    pub(crate) fn fill(&mut self, entries: usize) -> Result<Table> {
        let on = &self.device.session()?;
        self.sum(on, self.search.table.count, self.rows(), self.search.table.first)?;
        if !self.flags.contains(Flags::COUNT_ONLY) {
            self.write(on, entries)?;
        }
        on.wait().map(|()| self.search.table)
    }

    fn write(&mut self, on: &Session, entries: usize) -> Result {
        let Self { space, search, flags, .. } = self;
        let (table, numbers) = (&mut search.table, entries * search.tree.dimension as usize);
        table.members = space.members.reserve(on, entries)?;
        if flags.contains(Flags::SHIFTS) {
            table.shifts = space.shifts.reserve(on, numbers)?;
        }
        if flags.contains(Flags::DISTANCES) {
            table.distances = space.distances.reserve(on, entries)?;
        }
        if flags.contains(Flags::VECTORS) {
            table.vectors = space.vectors.reserve(on, numbers)?;
        }
        if entries == 0 {
            return Ok(());
        } else if search.plan.k == 0 {
            if flags.intersects(Flags::DETAILS) {
                search.hits = space.hits.reserve(on, entries)?;
            }
            search.fills = true;
            self.pass(on)?;
        }
        match (self.search.hits.0, self.search.plan.sorted) {
            (0, false) => Ok(()),
            (0, true) => on.launch_warps(SORT_ROWS, self.rows(), &self.search),
            _ => on.launch_warps(WRITE_ROWS, self.rows(), &self.search),
        }
    }

    pub(crate) fn read_counts(&self, counts: &mut [i32]) -> Result {
        self.space.count.download(&self.device.session()?, counts)
    }

    pub(crate) fn read_entries(&self, to: Arrays) -> Result {
        let on = &self.device.session()?;
        self.space.members.download(on, to.members)?;
        self.space.shifts.download(on, to.shifts)?;
        self.space.distances.download(on, to.distances)?;
        self.space.vectors.download(on, to.vectors)
    }
}
