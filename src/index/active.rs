//! The engine in use. Its structure can always be rebuilt from the objects, so nothing that goes
//! wrong in it can fail a change or lose an object.

use std::sync::{PoisonError, RwLock, RwLockReadGuard};

use super::Contents;
use super::auto::Auto;
use crate::engine::{self, Change, Structure};
use crate::error::Result;
use crate::input::{Engine, Options};

pub(super) struct Active {
    state: RwLock<State>,
    /// `None` if the caller chose the engine.
    auto: Option<Auto>,
}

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
        let mut auto = (options.engine == Engine::Auto).then(Auto::default);
        let engine = auto.as_mut().map_or(options.engine, |auto| auto.after_change(0));
        Ok(Self { state: RwLock::new(State::new(engine, options)?), auto })
    }

    pub(super) fn note_search(&self, rows: usize) {
        if let Some(auto) = &self.auto {
            auto.note_search(rows);
        }
    }

    fn read(&self) -> RwLockReadGuard<'_, State> {
        self.state.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// The state for an index that has just changed, after `Auto` has had its say.
    fn reconsidered(&mut self, contents: &Contents) -> &mut State {
        let state = self.state.get_mut().unwrap_or_else(PoisonError::into_inner);
        let chosen = self.auto.as_mut().map(|auto| auto.after_change(contents.shapes.len()));
        if let Some(engine) = chosen.filter(|&engine| engine != state.engine)
            && let Ok(new) = State::new(engine, &contents.options)
        {
            *state = new;
        }
        state
    }

    /// The structure, built if need be. Of many searches at once, the first builds it.
    pub(super) fn built(&self, contents: &Contents) -> Result<RwLockReadGuard<'_, State>> {
        if let Some(state) = Some(self.read()).filter(|state| state.is_current) {
            return Ok(state);
        }
        let mut state = self.state.write().unwrap_or_else(PoisonError::into_inner);
        if !state.is_current {
            state.structure.build(&contents.scene(), &contents.pool)?;
            state.is_current = true;
        }
        drop(state);
        Ok(self.read())
    }

    pub(super) fn follow(&mut self, change: Change, contents: &Contents) {
        let state = self.reconsidered(contents);
        if std::mem::take(&mut state.is_current) {
            let followed = state.structure.follow(change, &contents.scene(), &contents.pool);
            state.is_current = followed.unwrap_or(false);
        }
    }

    pub(super) fn invalidate(&mut self, contents: &Contents) {
        self.reconsidered(contents).is_current = false;
    }
}
