//! The back ends on the CPU: the engine in use, and the lattice if the objects lie on one.
//!
//! Both can always be rebuilt from the objects, so nothing that goes wrong in them can fail a change
//! or lose an object.

use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::Relaxed};

use super::auto::Auto;
use super::cached::Cached;
use crate::engine::{self, Change, Statistics, Structure};
use crate::error::Result;
use crate::host::memory::try_collect;
use crate::input::{Call, Engine, Options};
use crate::lattice::Lattice;
use crate::search::IndexView;
use crate::store::StoredObjects;

#[derive(Default)]
pub(super) struct Engines {
    built: Cached<(Engine, Box<dyn Structure>)>,
    lattice: Cached<Option<Lattice>>,
    /// `None` if the caller chose the engine.
    auto: Option<Auto>,
    /// What has happened since many objects last moved.
    demand: AtomicU8,
    /// Whether the lattice served the latest family search.
    pub used_lattice: AtomicBool,
}

/// The structure was asked for, or a skin spared a search.
const USED: u8 = 1;
const SPARED: u8 = 2;

impl Engines {
    pub(super) fn new(options: &Options) -> Self {
        Self { auto: (options.engine == Engine::Auto).then(Auto::default), ..Self::default() }
    }

    fn choose(&self, view: &IndexView) -> Result<Engine> {
        self.auto.as_ref().map_or(Ok(view.options.engine), |auto| auto.choose(&view.stored))
    }

    fn built(&self, view: &IndexView) -> Result<&(Engine, Box<dyn Structure>)> {
        self.note_demand(USED);
        self.built.get(|old| {
            let engine = self.choose(view)?;
            let mut structure = match old.filter(|(old, _)| *old == engine) {
                Some((_, structure)) => structure,
                None => engine::create(engine, view.options)?,
            };
            structure.build(&view.stored, view.pool).map(|()| (engine, structure))
        })
    }

    /// The engine's structure, built if need be.
    pub(super) fn structure(&self, view: &IndexView) -> Result<&dyn Structure> {
        Ok(&*self.built(view)?.1)
    }

    /// A structure for one search, in which each object is larger by its `padding`.
    pub(super) fn padded(
        &self,
        view: &IndexView,
        padding: impl ExactSizeIterator<Item = f64>,
    ) -> Result<Box<dyn Structure>> {
        let mut structure = engine::create(self.choose(view)?, view.options)?;
        let stored = StoredObjects { padding: Some(&try_collect(padding)?), ..view.stored };
        structure.build(&stored, view.pool).map(|()| structure)
    }

    /// Only the cell list looks for one: the trees follow small changes without a look at every object.
    pub(super) fn lattice(&self, view: &IndexView) -> Result<Option<&Lattice>> {
        let IndexView { stored, ids, pool, .. } = *view;
        let found = self.lattice.get(|old| match ids.counting_from() {
            Some(first_id)
                if stored.cell.is_open()
                    && stored.is_points()
                    && self.choose(view)? == Engine::Grid =>
            {
                Lattice::find(stored.shapes.positions(), first_id, pool, old.flatten())
            }
            _ => Ok(None),
        });
        found.map(Option::as_ref)
    }

    /// The engine in use, and its statistics. It builds the structure if need be.
    pub(super) fn statistics(&self, view: &IndexView) -> Result<(Engine, Statistics)> {
        let (engine, structure) = self.built(view)?;
        let mut statistics = structure.statistics();
        statistics.bytes += self.lattice.bytes(|found| found.as_ref().map_or(0, Lattice::bytes));
        Ok((*engine, statistics))
    }

    fn note_demand(&self, what: u8) {
        // Reading first keeps the many threads of a host from passing the cache line around.
        if self.demand.load(Relaxed) & what == 0 {
            self.demand.fetch_or(what, Relaxed);
        }
    }

    /// Notes a call that listed that many rows, or that a skin spared its search.
    pub(super) fn note_search(&self, call: Call, rows: Option<usize>) {
        match (rows, &self.auto) {
            (None, _) => self.note_demand(SPARED),
            (Some(rows), Some(auto)) => auto.note_search(call, rows),
            (Some(_), None) => {}
        }
    }

    /// Has the structure follow a change, or with `None` be built anew.
    pub(super) fn follow(&mut self, change: Option<Change>, view: &IndexView) {
        self.lattice.follow(|_| false);
        let objects = view.stored.len();
        let moves_many = match change {
            // A new cell moves every wrapped position.
            None | Some(Change::Updated(None)) => true,
            Some(Change::Updated(Some(slots))) => slots.len() > objects / 8,
            Some(Change::Inserted(_) | Change::Removed(_)) => false,
        };
        let wanted = self.auto.as_mut().map(|auto| auto.note_change(objects, moves_many));
        // While a skin spares every search, one build at the next is cheaper than following each step.
        let idles = moves_many && std::mem::take(self.demand.get_mut()) == SPARED;
        self.built.follow(|(engine, structure)| {
            if idles || wanted.is_some_and(|wanted| wanted != Some(*engine)) {
                return false;
            }
            let follow = |change| structure.follow(change, &view.stored, view.pool).ok();
            let has_followed = change.and_then(follow).unwrap_or(false);
            if let Some(auto) = &mut self.auto {
                auto.note_outcome(has_followed, *engine);
            }
            has_followed
        });
    }
}
