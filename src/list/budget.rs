//! How much memory a result takes, and may take.

use std::fmt::{self, Arguments};
use std::sync::OnceLock;

use crate::error::{Error, ErrorKind, Result};
use crate::host::available_memory;
use crate::host::memory::{Bytes, SMALL_REQUEST};
use crate::input::Flags;

/// The shape of a result.
#[derive(Clone, Copy, Default)]
pub(crate) struct Layout {
    pub flags: Flags,
    pub dimension: usize,
    pub rows: usize,
}

impl Layout {
    /// The numbers that each entry has in the members, shifts, distances and vectors.
    #[inline]
    pub(super) fn widths(&self) -> [usize; 4] {
        let has = |flag| usize::from(self.flags.contains(flag));
        let shifts = has(Flags::SHIFTS) * self.dimension;
        [
            1 - has(Flags::COUNT_ONLY),
            shifts,
            has(Flags::DISTANCES),
            has(Flags::VECTORS) * self.dimension,
        ]
    }

    /// The entries that fit arrays of these lengths.
    pub(super) fn capacity(&self, lens: [usize; 4]) -> u64 {
        let fits = lens.into_iter().zip(self.widths()).filter_map(|(len, w)| len.checked_div(w));
        fits.min().unwrap_or(0) as u64
    }

    pub(crate) fn bytes_per_entry(&self) -> u64 {
        let [members, shifts, distances, vectors] = self.widths();
        (4 * (members + shifts) + 8 * (distances + vectors)) as u64
    }

    /// For each row's id, first and count.
    fn bytes_for_rows(&self) -> u64 {
        16 * self.rows as u64
    }

    pub(crate) fn bytes(&self, entries: u64) -> u64 {
        entries.saturating_mul(self.bytes_per_entry()).saturating_add(self.bytes_for_rows())
    }
}

/// What is known of a result's entries. None is ever an overestimate: rows differ too much for a
/// part of them to foretell the rest.
#[derive(Clone, Copy)]
pub(crate) enum Entries {
    Exactly(u64),
    AtLeast(f64),
    /// The entries of that many rows, after which counting stopped.
    InRows(u64, usize),
}

impl Entries {
    pub(crate) fn least(self) -> f64 {
        match self {
            Self::Exactly(entries) | Self::InRows(entries, _) => entries as f64,
            Self::AtLeast(entries) => entries,
        }
    }
}

impl fmt::Display for Entries {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exactly(entries) => write!(f, "exactly {entries} entries"),
            Self::AtLeast(entries) => write!(f, "at least {entries:.0} entries"),
            Self::InRows(entries, rows) => {
                write!(f, "at least {entries} entries (those of {rows} rows alone)")
            }
        }
    }
}

pub(crate) struct Budget {
    pub layout: Layout,
    /// The caller's limit, or 0.
    limit: u64,
    /// What the list holds already, and would give back to grow.
    held: u64,
    /// Asking the system takes tens of microseconds, so it is done once, and only for a large result.
    available: OnceLock<u64>,
}

impl Budget {
    pub(crate) fn new(layout: Layout, limit: u64, held: u64) -> Self {
        Self { layout, limit, held, available: OnceLock::new() }
    }

    fn limit(&self) -> u64 {
        match self.limit {
            0 => *self.available.get_or_init(|| available_memory().saturating_add(self.held)),
            limit => limit,
        }
    }

    #[inline]
    pub(crate) fn allows(&self, entries: u64) -> bool {
        let bytes = self.layout.bytes(entries);
        (self.limit == 0 && bytes <= self.held.max(SMALL_REQUEST)) || bytes <= self.limit()
    }

    /// Refuses a result that it does not allow.
    #[inline]
    pub(crate) fn check(&self, entries: Entries) -> Result {
        if self.allows(entries.least() as u64) {
            return Ok(());
        }
        let source = if self.limit == 0 { "the memory available" } else { "memory_limit" };
        Err(self.too_large(entries, format_args!("{source} is {}", Bytes(self.limit() as f64))))
    }

    #[cold]
    pub(crate) fn too_large(&self, entries: Entries, cause: Arguments<'_>) -> Error {
        let Self { layout, .. } = self;
        let bytes =
            entries.least() * layout.bytes_per_entry() as f64 + layout.bytes_for_rows() as f64;
        Error::new(
            ErrorKind::OutOfMemory,
            format_args!(
                "the result is too large for memory: {} rows with {entries} would take {bytes:.0} \
                 bytes ({}), but {cause}; check the horizon and its unit, or search a range of rows \
                 at a time",
                layout.rows,
                Bytes(bytes)
            ),
        )
    }
}
