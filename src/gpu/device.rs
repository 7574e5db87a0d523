//! What one index keeps on a GPU: its objects and its tree, which each search brings up to date.
//!
//! Objects are *away* when they came by device pointer, and the host has no copy of them.

use std::sync::{Arc, OnceLock};

use super::columns::Columns;
use super::driver::Gpu;
use super::layout::Side;
use super::session::Session;
use super::store::Store;
use super::tree::{Input, Tree};
use super::{Slots, Stream, Workspace, layout};
use crate::engine::{Change, Statistics};
use crate::error::Result;
use crate::geometry::MAX_LENGTH;
use crate::host::{Lock, LockGuard, Pool};
use crate::input::{Extremes, Objects, Options, Role};
use crate::store::{Ids, Shapes, StoredObjects};

pub(crate) struct Device {
    gpu: Arc<Gpu>,
    pub stream: Stream,
    expansion: f64,
    pub(super) is_balanced: bool,
    /// Only one search uses it at a time.
    state: Lock<State>,
    /// A copy of objects that are away, once the host has asked for them.
    fetched: OnceLock<Shapes>,
}

#[derive(Default)]
pub(super) struct State {
    pub store: Store,
    tree: Tree,
    /// Whether the tree has followed the objects, and whether its bounds are theirs, unpadded.
    has_followed: bool,
    is_fitted: bool,
}

impl Device {
    pub(crate) fn open(options: &Options) -> Result<Self> {
        Ok(Self {
            gpu: Arc::new(Gpu::open(options.device)?),
            stream: Stream::default(),
            expansion: options.expansion,
            is_balanced: std::env::var_os("NEARKIN_CUDA_BALANCING")
                .is_none_or(|value| value != "0"),
            state: Lock::default(),
            fetched: OnceLock::new(),
        })
    }

    /// The bytes that the device has in all.
    pub(crate) fn memory(&self) -> u64 {
        self.gpu.memory()
    }

    pub(super) fn session(&self) -> Result<Session<'_>> {
        Session::new(&self.gpu, self.stream)
    }

    pub(super) fn lock(&self) -> LockGuard<'_, State> {
        self.state.lock()
    }

    /// Notes a change, or with `None` a new periodic cell. It asks nothing of the GPU.
    pub(crate) fn note(&mut self, change: Option<&Change>, shapes: &Shapes) {
        let state = self.state.get_mut();
        (state.has_followed, state.is_fitted) = (false, false);
        if let Some(change) = change {
            state.store.note(change, shapes);
            self.fetched.take();
        }
    }

    /// Brings the store and the tree up to date. `padding` has the horizons of [`layout::Update`].
    pub(super) fn prepare(
        &self,
        on: &Session,
        state: &mut State,
        stored: StoredObjects,
        ids: &Ids,
        padding: Option<(Side, layout::PairTest)>,
    ) -> Result<(layout::Tree, Side)> {
        if !state.has_followed {
            state.store.catch_up(on, stored.shapes)?;
        }
        let (own, (horizons, test)) = (state.store.side(on, ids)?, padding.unwrap_or_default());
        let objects = Side { shapes: own.shapes, ids: own.ids, first_id: own.first_id, ..horizons };
        let has_sizes = state.store.columns.has_sizes();
        let input = Input { on, stored, expansion: self.expansion, objects, test, has_sizes };
        if !state.has_followed {
            state.tree.follow(&input)?;
            state.has_followed = true;
        }
        if !std::mem::take(&mut state.is_fitted) || padding.is_some() {
            state.tree.refit(&input)?;
        }
        state.is_fitted = padding.is_none();
        Ok((state.tree.arrays(&input), own))
    }

    pub(crate) fn statistics(&self, stored: StoredObjects, ids: &Ids) -> Result<Statistics> {
        let mut state = self.lock();
        let on = self.session()?;
        self.prepare(&on, &mut state, stored, ids, None)?;
        on.wait()?;
        let (tree, fetched) =
            (state.tree.statistics(), self.fetched.get().map_or(0, Shapes::bytes));
        Ok(Statistics { bytes: tree.bytes + state.store.bytes() + fetched, ..tree })
    }
}

/// For objects in the caller's device memory, which the host does not see.
impl Device {
    /// Copies and checks a batch for [`Self::store_staged`].
    pub(crate) fn stage(
        &self,
        objects: &Objects,
        stored: StoredObjects,
        pool: &Pool,
    ) -> Result<Extremes> {
        let (store, on) = (&mut self.lock().store, self.session()?);
        store.catch_up(&on, stored.shapes)?;
        load(&on, &mut store.staged, objects, Role::Objects, stored, pool)
    }

    /// Copies and checks queries for a search in `space`.
    pub(crate) fn stage_queries(
        &self,
        queries: &Objects,
        stored: StoredObjects,
        pool: &Pool,
        space: &mut Workspace,
    ) -> Result<Extremes> {
        load(&self.session()?, &mut space.queries, queries, Role::Queries, stored, pool)
    }

    /// Stores the staged batch, or changes nothing. Returns all objects then, as away.
    pub(crate) fn store_staged(
        &self,
        count: usize,
        batch: &Extremes,
        to: Slots,
        shapes: &Shapes,
        ids: &Ids,
    ) -> Result<Shapes> {
        let mut state = self.lock();
        // Even if the change is refused after this, the store may have gained a kind of size.
        state.is_fitted = false;
        let (store, on) = (&mut state.store, self.session()?);
        store.take_staged(&on, count, to, ids, shapes.extremes().max(batch).size)?;
        let len = shapes.len().max(if let Slots::From(first) = to { first + count } else { 0 });
        Ok(Shapes::away(len, store.columns.measure(&on, len)?))
    }

    /// Removes slots, in descending order, from objects that are away, or changes nothing. Returns
    /// the extremes of the rest.
    pub(crate) fn remove(&self, slots: &[u32]) -> Result<Extremes> {
        let (store, on) = (&mut self.lock().store, self.session()?);
        store.remove(&on, slots)
    }

    /// The numbers of objects that are away.
    pub(crate) fn fetch(&self, away: &Shapes) -> Result<&Shapes> {
        let state = self.lock();
        if let Some(shapes) = self.fetched.get() {
            return Ok(shapes);
        }
        let copied = state.store.columns.download(&self.session()?, away.len())?;
        let shapes = Shapes::of(&copied.objects(3), away.extremes())?.after(away, None);
        Ok(self.fetched.get_or_init(|| shapes))
    }

    /// Gives objects that are away back to the host.
    pub(crate) fn bring_home(&mut self, shapes: &mut Shapes) -> Result {
        self.fetch(shapes)?;
        *shapes = self.fetched.take().expect("just fetched");
        self.lock().store.resizings = shapes.resizings();
        Ok(())
    }
}

fn load(
    on: &Session,
    into: &mut Columns,
    objects: &Objects,
    role: Role,
    stored: StoredObjects,
    pool: &Pool,
) -> Result<Extremes> {
    let extremes = into.load(on, objects, role)?;
    let Extremes { farthest, size } = extremes;
    let mut lengths = farthest.into_iter().chain(size.half_widths).chain([size.radius]);
    if lengths.all(|length| (0.0..=MAX_LENGTH).contains(&length)) && stored.cell.can_hold(farthest)
    {
        return Ok(extremes);
    }
    // The host finds the object that is at fault, and names it.
    let copied = into.download(on, objects.count)?;
    let mut on_host = copied.objects(stored.dimension);
    on_host.ids = objects.ids;
    on_host.check(role, stored.dimension, stored.cell, pool)
}
