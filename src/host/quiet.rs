//! Keeps a panic in the library off the host's standard error. It reaches the caller as an error.

use std::cell::Cell;
use std::panic::{self, PanicHookInfo};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

thread_local! {
    static QUIET: Cell<bool> = const { Cell::new(false) };
}

type Hook = Box<dyn Fn(&PanicHookInfo<'_>) + Sync + Send>;

/// Installs, once, a panic hook that is silent within [`quietly`] and otherwise as before.
///
/// It allocates nothing, so it can neither fail nor leak at `dlclose`. Nor does it wait for another
/// thread that is installing it, since after `fork` that thread may be gone.
pub(crate) fn install_hook() {
    static IS_CLAIMED: AtomicBool = AtomicBool::new(false);
    static PREVIOUS: OnceLock<Hook> = OnceLock::new();
    if IS_CLAIMED.load(Relaxed) || IS_CLAIMED.swap(true, Relaxed) {
        return;
    }
    PREVIOUS.get_or_init(panic::take_hook);
    panic::set_hook(Box::new(|info| {
        if let Some(previous) = PREVIOUS.get().filter(|_| !QUIET.get()) {
            previous(info);
        }
    }));
}

/// Runs `work`, which must not unwind, with this thread's panics unprinted.
pub(crate) fn quietly<R>(work: impl FnOnce() -> R) -> R {
    let before = QUIET.replace(true);
    let result = work();
    QUIET.set(before);
    result
}
