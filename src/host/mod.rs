//! Memory and threads, taken in ways that cannot harm the host process.

mod cgroup;
mod cpus;
mod lock;
pub(crate) mod memory;
mod pages;
mod pool;
pub(crate) mod quiet;
mod room;

pub(crate) use cgroup::available_memory;
pub(crate) use cpus::{cpu_mask, default_threads, usable_cpus};
pub(crate) use lock::{Lock, LockGuard};
pub(crate) use pages::populate;
pub(crate) use pool::{Pool, Team};
pub(crate) use room::check_headroom;
