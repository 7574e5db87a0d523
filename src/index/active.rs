//! The engine in use. Its structure can always be rebuilt from the objects, so nothing that goes
//! wrong in it can fail a change or lose an object.

use std::sync::{PoisonError, RwLock, RwLockReadGuard};

use super::Contents;
use crate::engine::{self, Change, Structure};
use crate::error::Result;
use crate::input::{Engine, Options};

pub(super) struct Active(RwLock<State>);

pub(super) struct State {
    pub engine: Engine,
    pub structure: Box<dyn Structure>,
    /// Whether the structure holds the objects as they are. False while it is being changed.
    is_current: bool,
}

impl Active {
    pub(super) fn new(options: &Options) -> Result<Self> {
        let engine = if options.engine == Engine::Auto { Engine::Grid } else { options.engine };
        Ok(Self(RwLock::new(State {
            engine,
            structure: engine::create(engine, options)?,
            is_current: false,
        })))
    }

    fn read(&self) -> RwLockReadGuard<'_, State> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn state_mut(&mut self) -> &mut State {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    /// The structure, built if need be. Of many searches at once, the first builds it.
    pub(super) fn built(&self, contents: &Contents) -> Result<RwLockReadGuard<'_, State>> {
        if let Some(state) = Some(self.read()).filter(|state| state.is_current) {
            return Ok(state);
        }
        let mut state = self.0.write().unwrap_or_else(PoisonError::into_inner);
        if !state.is_current {
            state.structure.build(&contents.scene(), &contents.pool)?;
            state.is_current = true;
        }
        drop(state);
        Ok(self.read())
    }

    pub(super) fn follow(&mut self, change: Change, contents: &Contents) {
        let state = self.state_mut();
        if std::mem::take(&mut state.is_current) {
            let followed = state.structure.follow(change, &contents.scene(), &contents.pool);
            state.is_current = followed.unwrap_or(false);
        }
    }

    pub(super) fn invalidate(&mut self) {
        self.state_mut().is_current = false;
    }
}
