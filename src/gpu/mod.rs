//! The host's side of the ML-octree on a GPU; `docs/cuda.md` describes it.
//!
//! Unlike the CPU engines it decides pairs and writes results itself, in the kernels of `cuda/`.
//! The index tells its [`Device`] of each change. A search (`listing`) sends the changed objects
//! (`store`), updates the octree (`tree`), and launches the search kernels (`search`).

mod address;
mod array;
mod columns;
mod convert;
mod device;
#[cfg_attr(not(feature = "cuda"), path = "absent.rs")]
mod driver;
mod kernels;
// The kernels read what the host only writes, and have constants that it does not need.
#[allow(dead_code)]
mod layout;
mod listing;
mod search;
mod session;
mod store;
mod stream;
mod tree;
mod workspace;

pub(crate) use device::Device;
pub(crate) use listing::DeviceList;
pub(crate) use store::Slots;
pub(crate) use stream::Stream;
pub(crate) use workspace::Workspace;
