//! The engine in use. Its structure can always be rebuilt from the objects, so nothing that goes
//! wrong in it can fail a change or lose an object.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use super::Contents;
use super::auto::Auto;
use super::recognition::Recognition;
use crate::engine::{self, Change, Structure};
use crate::error::Result;
use crate::host::Lock;
use crate::input::{Call, Engine, Options};
use crate::kernel::Lattice;

pub(super) struct Active {
    /// Set while the structure holds the objects as they are.
    current: OnceLock<State>,
    /// Otherwise here is its memory, if it has any. Whoever holds the lock is the one to build.
    stale: Lock<Option<State>>,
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
}

impl Active {
    pub(super) fn new(options: &Options) -> Self {
        Self {
            current: OnceLock::new(),
            stale: Lock::default(),
            recognition: Recognition::default(),
            auto: (options.engine == Engine::Auto).then(Auto::default),
            demand: AtomicU8::new(0),
        }
    }

    /// The structure, built if need be. Of many searches at once, the first builds it.
    pub(super) fn built(&self, contents: &Contents) -> Result<&State> {
        self.note_demand(USED);
        if let Some(state) = self.current.get() {
            return Ok(state);
        }
        let mut stale = self.stale.lock();
        if let Some(state) = self.current.get() {
            return Ok(state);
        }
        let engine = self.choose(contents)?;
        let mut structure = match stale.take().filter(|state| state.engine == engine) {
            Some(state) => state.structure,
            None => engine::create(engine, &contents.options)?,
        };
        structure.build(&contents.scene(), &contents.pool)?;
        Ok(self.current.get_or_init(|| State { engine, structure }))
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
        let objects = contents.shapes.len();
        let moves_many = match change {
            // A new cell moves every wrapped position.
            None | Some(Change::Updated(None)) => true,
            Some(Change::Updated(Some(slots))) => slots.len() > objects / 8,
            Some(Change::Inserted(_) | Change::Removed(_)) => false,
        };
        let wanted = self.auto.as_mut().map(|auto| auto.note_change(objects, moves_many));
        // While a skin spares every search, one build at the next is cheaper than following each step.
        let idles = moves_many && std::mem::take(self.demand.get_mut()) == SPARED;
        let Some(mut state) = self.current.take() else { return };
        let mut has_followed = false;
        if !idles && wanted.is_none_or(|wanted| wanted == Some(state.engine)) {
            let follow =
                |change| state.structure.follow(change, &contents.scene(), &contents.pool).ok();
            has_followed = change.and_then(follow).unwrap_or(false);
            if let Some(auto) = &mut self.auto {
                auto.note_outcome(has_followed, state.engine);
            }
        }
        if has_followed {
            self.current = state.into();
        } else {
            *self.stale.get_mut() = Some(state);
        }
    }
}
