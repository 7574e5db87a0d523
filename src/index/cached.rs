//! A value that follows from the objects, and is made by the first search that needs it.

use std::sync::OnceLock;

use crate::error::Result;
use crate::host::Lock;

pub(super) struct Cached<T> {
    /// Set while the value describes the objects as they are.
    current: OnceLock<T>,
    /// Otherwise here is the last one, for its memory. Whoever holds the lock makes the next.
    stale: Lock<Option<T>>,
}

impl<T> Default for Cached<T> {
    fn default() -> Self {
        Self { current: OnceLock::new(), stale: Lock::new(None) }
    }
}

impl<T> Cached<T> {
    /// `make` gets the stale value, if there is one. Of many threads at once, one calls it.
    pub(super) fn get(&self, make: impl FnOnce(Option<T>) -> Result<T>) -> Result<&T> {
        if let Some(value) = self.current.get() {
            return Ok(value);
        }
        let mut stale = self.stale.lock();
        if let Some(value) = self.current.get() {
            return Ok(value);
        }
        let value = make(stale.take())?;
        Ok(self.current.get_or_init(|| value))
    }

    /// After the objects have changed: the value goes stale, unless `follow` brings it up to date.
    pub(super) fn follow(&mut self, follow: impl FnOnce(&mut T) -> bool) {
        if let Some(mut value) = self.current.take() {
            if follow(&mut value) {
                self.current = value.into();
            } else {
                *self.stale.get_mut() = Some(value);
            }
        }
    }

    /// The bytes of the value, whether current or stale.
    pub(super) fn bytes(&self, of: impl Fn(&T) -> usize) -> usize {
        self.current.get().or(self.stale.lock().as_ref()).map_or(0, of)
    }
}
