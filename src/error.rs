//! The one error type.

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
    message: String,
}

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: String) -> Self {
        Self { kind, message }
    }

    pub(crate) fn message(&self) -> &str {
        &self.message
    }

    /// The kind of failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

pub(crate) type Result<T = ()> = std::result::Result<T, Error>;

/// Returns an error of the given kind, with a formatted message.
macro_rules! refuse {
    ($kind:ident, $($message:tt)+) => {
        return Err($crate::error::Error::new($crate::error::ErrorKind::$kind, format!($($message)+)))
    };
}
pub(crate) use refuse;
