//! The one place where errors and panics become a status and a message.

use std::cell::UnsafeCell;
use std::ffi::c_char;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::constants::*;
use super::float_mode::in_default_mode;
use crate::error::{Error, ErrorKind, Result};
use crate::host::quiet::{install_hook, quietly};

const MESSAGE_BYTES: usize = 1024;

thread_local! {
    /// A plain array needs no destructor, so it still works while a thread or the process ends.
    static MESSAGE: UnsafeCell<[u8; MESSAGE_BYTES]> = const { UnsafeCell::new([0; MESSAGE_BYTES]) };
}

pub(super) fn guard(call: impl FnOnce() -> Result) -> nearkin_status {
    install_hook();
    let outcome = in_default_mode(|| quietly(|| catch_unwind(AssertUnwindSafe(call))));
    let error = match outcome {
        Ok(Ok(())) => return NEARKIN_OK,
        Ok(Err(error)) => error,
        Err(panic) => Error::from_panic(&*panic),
    };
    remember(error.message());
    match error.kind() {
        ErrorKind::InvalidArgument => NEARKIN_INVALID_ARGUMENT,
        ErrorKind::OutOfMemory => NEARKIN_OUT_OF_MEMORY,
        ErrorKind::LimitExceeded => NEARKIN_LIMIT_EXCEEDED,
        ErrorKind::Unavailable => NEARKIN_UNAVAILABLE,
        ErrorKind::Internal => NEARKIN_INTERNAL_ERROR,
    }
}

fn remember(message: &str) {
    let len = message.len().min(MESSAGE_BYTES - 1);
    MESSAGE.with(|stored| {
        // SAFETY: the array is this thread's, and no other reference to it is alive.
        let stored = unsafe { &mut *stored.get() };
        stored[..len].copy_from_slice(&message.as_bytes()[..len]);
        stored[len] = 0;
    });
}

/// The message of this thread's latest failed call, or "" if none has failed. It names the
/// argument, the object and the value. The library owns it, and the next failure replaces it.
///
/// Shared. Constant time.
#[unsafe(no_mangle)]
pub extern "C" fn nearkin_last_error() -> *const c_char {
    MESSAGE.with(|stored| stored.get().cast_const().cast())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn last_error() -> String {
        // SAFETY: the message ends with a zero, and is copied before the next call.
        unsafe { std::ffi::CStr::from_ptr(nearkin_last_error()) }.to_string_lossy().into()
    }

    #[test]
    fn a_panic_becomes_a_status_and_keeps_its_message() {
        assert_eq!(guard(|| panic!("row {} is lost", 7)), NEARKIN_INTERNAL_ERROR);
        assert_eq!(last_error(), "internal error: row 7 is lost");
    }

    #[test]
    fn a_panic_in_a_worker_reaches_the_caller() {
        let pool = crate::host::Pool::new(2);
        let status = guard(|| pool.team(usize::MAX).each(0..64, |_| panic!("in a task")));
        assert_eq!(
            (status, last_error().as_str()),
            (NEARKIN_INTERNAL_ERROR, "internal error: in a task")
        );
    }

    #[test]
    fn a_long_message_is_cut() {
        guard(|| Err(Error::new(ErrorKind::InvalidArgument, format_args!("{:5000}", "x"))));
        assert_eq!(last_error().len(), MESSAGE_BYTES - 1);
    }
}
