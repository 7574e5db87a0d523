//! The engine in use. Its structure can always be rebuilt from the objects, so nothing that goes
//! wrong in it can fail a change or lose an object.

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError, RwLock, RwLockReadGuard};

use super::Contents;
use super::auto::Auto;
use super::recognition::Recognition;
use crate::engine::{self, Change, Structure};
use crate::error::Result;
use crate::input::{Call, Engine, Options};
use crate::kernel::Lattice;

pub(super) struct Active {
    state: RwLock<State>,
    /// Held by whoever builds. A second builder must not queue for `state`: that would block a
    /// stream's callback, which searches while its stream is reading.
    building: Mutex<()>,
    recognition: Recognition,
    /// `None` if the caller chose the engine.
    auto: Option<Auto>,
    /// What has happened since many objects last moved.
    demand: AtomicU8,
}

/// The structure was asked for, or a skin spared a search.
const USED: u8 = 1;
const SPARED: u8 = 2;

pub(super) struct State {
    pub engine: Engine,
    pub structure: Box<dyn Structure>,
    /// Whether the structure holds the objects as they are. False while it is being changed.
    is_current: bool,
}

impl State {
    fn new(engine: Engine, options: &Options) -> Result<Self> {
        Ok(Self { engine, structure: engine::create(engine, options)?, is_current: false })
    }
}

impl Active {
    pub(super) fn new(options: &Options) -> Result<Self> {
        let auto = (options.engine == Engine::Auto).then(Auto::default);
        Ok(Self {
            state: RwLock::new(State::new(options.engine, options)?),
            building: Mutex::new(()),
            recognition: Recognition::default(),
            auto,
            demand: AtomicU8::new(0),
        })
    }

    fn read(&self) -> RwLockReadGuard<'_, State> {
        self.state.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// The structure, built if need be. Of many searches at once, the first builds it.
    pub(super) fn built(&self, contents: &Contents) -> Result<RwLockReadGuard<'_, State>> {
        self.note_demand(USED);
        if let Some(state) = Some(self.read()).filter(|state| state.is_current) {
            return Ok(state);
        }
        let _building = self.building.lock().unwrap_or_else(PoisonError::into_inner);
        if !self.read().is_current {
            let engine = self.choose(contents)?;
            let mut state = self.state.write().unwrap_or_else(PoisonError::into_inner);
            if engine != state.engine {
                *state = State::new(engine, &contents.options)?;
            }
            state.structure.build(&contents.scene(), &contents.pool)?;
            state.is_current = true;
        }
        Ok(self.read())
    }

    fn choose(&self, contents: &Contents) -> Result<Engine> {
        let chosen = contents.options.engine;
        self.auto.as_ref().map_or(Ok(chosen), |auto| auto.choose(&contents.scene()))
    }

    /// Only the grid looks for one: the trees follow small changes without a look at every object.
    pub(super) fn lattice(&self, contents: &Contents) -> Result<Option<&Lattice>> {
        self.recognition.lattice(contents, || Ok(self.choose(contents)? == Engine::Grid))
    }

    /// What it holds beside the structure.
    pub(super) fn bytes(&self) -> usize {
        self.recognition.bytes()
    }

    fn note_demand(&self, what: u8) {
        // Reading first keeps the many threads of a host from passing the cache line around.
        if self.demand.load(Relaxed) & what == 0 {
            self.demand.fetch_or(what, Relaxed);
        }
    }

    pub(super) fn note_spared_search(&self) {
        self.note_demand(SPARED);
    }

    pub(super) fn note_search(&self, call: Call, rows: usize) {
        if let Some(auto) = &self.auto {
            auto.note_search(call, rows);
        }
    }

    /// Has the structure follow a change, or with `None` be built anew.
    pub(super) fn follow(&mut self, change: Option<Change>, contents: &mut Contents) {
        self.recognition.forget();
        if let Some(device) = &mut contents.device {
            device.note(change.as_ref(), &contents.shapes);
        }
        let state = self.state.get_mut().unwrap_or_else(PoisonError::into_inner);
        let (objects, engine) = (contents.shapes.len(), state.engine);
        let moves_many = match change {
            // A new cell moves every wrapped position.
            None | Some(Change::Updated(None)) => true,
            Some(Change::Updated(Some(slots))) => slots.len() > objects / 8,
            Some(Change::Inserted(_) | Change::Removed(_)) => false,
        };
        let stays =
            self.auto.as_mut().is_none_or(|auto| auto.note_change(objects, moves_many, engine));
        // While a skin spares every search, one build at the next is cheaper than following each step.
        let idles = moves_many && std::mem::take(self.demand.get_mut()) == SPARED;
        if std::mem::take(&mut state.is_current) && stays && !idles {
            let follow =
                |change| state.structure.follow(change, &contents.scene(), &contents.pool).ok();
            state.is_current = change.and_then(follow).unwrap_or(false);
            if let Some(auto) = &mut self.auto {
                auto.note_outcome(state.is_current, engine);
            }
        }
    }
}
