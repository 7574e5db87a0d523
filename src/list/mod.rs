//! The storage of a result. It knows nothing of how pairs are found.
//!
//! A [`Table`] holds the arrays. A search fills it through an [`Output`], which checks the size
//! against a [`Budget`] and hands out a [`Writer`] for each pass over the rows.

mod arrays;
mod budget;
mod output;
mod row_buffer;
mod table;
mod writer;

pub(crate) use arrays::{Arrays, Hit, RowCount};
pub(crate) use budget::{Budget, Entries, Layout};
pub(crate) use output::{Arrival, CallerBuffer, Output};
pub(crate) use row_buffer::RowBuffer;
pub(crate) use table::Table;
pub(crate) use writer::{Pass, Reservation, Writer};
