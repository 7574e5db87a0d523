//! What the library takes from the process that it lives in: memory and threads.

mod available;
mod cpus;
pub(crate) mod memory;
pub(crate) mod pages;
mod pool;
pub(crate) mod quiet;
mod room;

pub(crate) use available::available_memory;
pub(crate) use cpus::{cpu_mask, default_threads, usable_cpus};
pub(crate) use pool::{Pool, Team};
