//! The lock for all data that threads share, on top of parking_lot's.
//!
//! It waits by trying again, and never parks. Parking goes through a table that the whole process
//! shares: a child of `fork` could find that locked for ever, and growing it aborts when memory
//! runs out. Most locks here are held for nanoseconds, and the rest while a structure is built.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::thread::{sleep, yield_now};
use std::time::Duration;

pub(crate) use parking_lot::MutexGuard as LockGuard;

/// A waiter yields this many times before it begins to sleep between tries.
const YIELDS: u32 = 64;
const NAP: Duration = Duration::from_micros(50);

#[derive(Default)]
pub(crate) struct Lock<T>(parking_lot::Mutex<T>);

// As with the standard library's lock, so that `Index` may cross a `catch_unwind`.
impl<T> UnwindSafe for Lock<T> {}
impl<T> RefUnwindSafe for Lock<T> {}

impl<T> Lock<T> {
    pub(crate) const fn new(value: T) -> Self {
        Self(parking_lot::Mutex::new(value))
    }

    pub(crate) fn lock(&self) -> LockGuard<'_, T> {
        let mut yields = 0..YIELDS;
        loop {
            match self.0.try_lock() {
                Some(guard) => return guard,
                None if yields.next().is_some() => yield_now(),
                None => sleep(NAP),
            }
        }
    }

    pub(crate) fn get_mut(&mut self) -> &mut T {
        self.0.get_mut()
    }

    pub(crate) fn into_inner(self) -> T {
        self.0.into_inner()
    }
}
