//! The error that every call returns: a kind, and a message that names the cause.

use std::borrow::Cow;
use std::collections::TryReserveError;
use std::fmt::{self, Write};

/// Why a call failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument makes no sense, such as a NaN or an unknown id.
    InvalidArgument,
    /// The call needs more memory than the machine, or the memory limit, allows.
    OutOfMemory,
    /// The input is past one of the documented limits.
    LimitExceeded,
    /// This build or this machine lacks what was asked for.
    Unavailable,
    /// A fault in the library.
    Internal,
}

/// A failed call. Its message names the argument, the object and the value.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: Cow<'static, str>,
}

impl Error {
    /// It never aborts for want of memory, which may be the very thing to report.
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: fmt::Arguments<'_>) -> Self {
        struct Fallible(String);
        impl Write for Fallible {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                self.0.try_reserve(text.len()).map_err(|_| fmt::Error)?;
                self.0.write_str(text)
            }
        }
        let mut text = Fallible(String::new());
        let message = match text.write_fmt(message) {
            Ok(()) => Cow::Owned(text.0),
            Err(_) => Cow::Borrowed("out of memory, with none left for a fuller message"),
        };
        Self { kind, message }
    }

    pub(crate) fn from_panic(panic: &(dyn std::any::Any + Send)) -> Self {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
        Self::new(ErrorKind::Internal, format_args!("internal error: {text}"))
    }

    pub(crate) fn message(&self) -> &str {
        &self.message
    }

    /// The kind of failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl From<TryReserveError> for Error {
    fn from(cause: TryReserveError) -> Self {
        Error::new(ErrorKind::OutOfMemory, format_args!("out of memory: {cause}"))
    }
}

pub(crate) type Result<T = ()> = std::result::Result<T, Error>;

/// Returns an error of the given kind, with a formatted message.
macro_rules! refuse {
    ($kind:ident, $($message:tt)+) => {
        return Err($crate::error::Error::new($crate::error::ErrorKind::$kind, format_args!($($message)+)))
    };
}
pub(crate) use refuse;
