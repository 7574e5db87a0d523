//! The ML-octree on a GPU; `docs/cuda.md` describes it.
//!
//! Unlike the engines it decides pairs itself, in the kernels of `cuda/`. The index tells its
//! [`Device`] of changes, and hands it planned searches (`listing`).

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
