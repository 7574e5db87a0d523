//! The launches of one search: order the rows, count their members, then write them.

use super::address::Global;
use super::device::{Device, State};
use super::job::{Job, Workspace};
use super::kernels::*;
use super::layout::{BLOCK, Combine, Progress, Scan, Search, Side, Table, WARP};
use super::session::Session;
use crate::error::Result;
use crate::geometry::Cell;
use crate::host::LockGuard;
use crate::input::Flags;
use crate::list::Arrays;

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
    /// Brings the tree up to date, and sends what the search needs.
    pub(crate) fn new(device: &'a Device, job: &Job, space: &'a mut Workspace) -> Result<Self> {
        let mut state = device.lock();
        let on = device.session()?;
        let (plan, rows) = (job.plan, job.plan.row_count as usize);
        let horizons = space.horizons.upload(&on, job.horizons)?;
        let [slots, ordinals] = match job.queries {
            None => state.store.order(&on, job.ids)?,
            Some(_) => Default::default(),
        };
        let horizons = Side { ordinals, horizons, horizon: job.horizon, ..Side::default() };
        let is_padded = plan.member_horizon < plan.greatest_horizon;
        let padding =
            is_padded.then_some((Side { horizon: plan.member_horizon, ..horizons }, plan.test));
        let (tree, objects) = device.prepare(&on, &mut state, job.stored, job.ids, padding)?;
        let with_horizons = |side: Side| Side {
            shapes: side.shapes,
            ids: side.ids,
            first_id: side.first_id,
            ..horizons
        };
        let (own, members) = match &job.queries {
            None => (with_horizons(objects), with_horizons(objects)),
            Some(queries) => (with_horizons(space.send_queries(&on, queries)?), objects),
        };
        let has_sizes =
            [own, members].iter().any(|side| side.shapes.radii.0 | side.shapes.half_widths.0 != 0);
        let kernel = match plan.test.combine {
            _ if plan.k > 0 => SEARCH_NEAREST,
            _ if plan.picks_images => SEARCH_PICKING,
            Combine::Own if !has_sizes => SEARCH_POINTS,
            _ => SEARCH_SIZED,
        };
        let table = Table {
            ids: if job.stays { space.ids.reserve(&on, rows)? } else { Global::default() },
            first: space.first.reserve(&on, rows + 1)?,
            count: space.count.reserve(&on, rows)?.cast(),
            ..Table::default()
        };
        // Few rows go into small groups, so that each of the device's schedulers gets a warp.
        let warps = (BLOCK / WARP * on.gpu.multiprocessors()) as usize;
        let search = Search {
            plan,
            rules: space.send_rules(&on, &job.rules)?,
            tree,
            // Without objects, nothing has limited the images.
            lattice: if job.stored.len() == 0 { &Cell::OPEN } else { job.stored.cell }.into(),
            rows: own,
            members,
            slots,
            table,
            hits: Global::default(),
            order: Global::default(),
            seats: Global::default(),
            cell_rows: Global::default(),
            cell_first: Global::default(),
            progress: space.progress.reserve(&on, 1)?,
            most_entries: u64::MAX,
            group: rows.div_ceil(warps).clamp(1, WARP as usize) as u32,
            balanced: device.is_balanced,
            fills: false,
        };
        Ok(Self { device, _state: state, space, search, kernel, flags: job.flags })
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
        search.seats = space.seats.reserve(on, rows)?;
        search.order = space.order.reserve(on, rows)?;
        search.cell_rows = space.cell_rows.zeros(on, cells)?;
        search.cell_first = space.cell_first.reserve(on, cells + 1)?;
        on.launch(SEAT_ROWS, rows, search)?;
        self.sum(on, self.search.cell_rows, cells, self.search.cell_first)?;
        on.launch(ORDER_ROWS, rows, &self.search)
    }

    fn sum(&mut self, on: &Session, counts: Global<u32>, len: usize, sums: Global<i64>) -> Result {
        let blocks = on.resident_blocks(len).max(1);
        let scan = Scan {
            counts,
            sums,
            partials: self.space.partials.reserve(on, blocks)?,
            len: len as u32,
        };
        if blocks > 1 {
            on.launch_blocks(SUM_STRETCHES, blocks, &scan)?;
        }
        on.launch_blocks(SCAN_STRETCHES, blocks, &scan)
    }

    fn pass(&self, on: &Session) -> Result {
        self.space.progress.fill(on, 0..1, 0)?;
        on.launch_warps(self.kernel, self.rows().div_ceil(self.search.group as usize), &self.search)
    }

    /// Lays the rows in order and writes their members, which were counted to be `entries`. Returns
    /// the arrays, which are complete.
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

    pub(crate) fn read_entries(
        &self,
        Arrays { members, shifts, distances, vectors }: Arrays,
    ) -> Result {
        let on = &self.device.session()?;
        self.space.members.download(on, members)?;
        self.space.shifts.download(on, shifts)?;
        self.space.distances.download(on, distances)?;
        self.space.vectors.download(on, vectors)
    }
}
