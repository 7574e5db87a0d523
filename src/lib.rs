//! Exact neighbour search for peridynamics, molecular dynamics and granular solvers.
//!
//! An [`Index`] holds points, spheres or boxes, in open space or a periodic cell. A search fills
//! a [`List`] with exactly the pairs that a double loop in `f64` would find.
//!
//! ```
//! use nearkin::{Flags, Index, List, Objects, Options, Search};
//!
//! let mut index = Index::new(&Options::new())?;
//! index.insert(&Objects::new(&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [2.0, 0.0, 0.0]]))?;
//!
//! let mut families = List::new();
//! index.family_search(&Search::new(1.5).flags(Flags::SORTED), &mut families)?;
//! assert_eq!(families.row(1), [0, 2]);
//! # Ok::<(), nearkin::Error>(())
//! ```
//!
//! C, C++ and Fortran programs use the same library through `include/nearkin.h`.

// `docs/architecture.md` gives the job of each module, and which others it may use.
mod engine;
mod error;
mod ffi;
mod geometry;
mod gpu;
mod host;
mod index;
mod input;
mod kernel;
mod lattice;
mod list;
pub mod peridynamics;
mod search;
mod simd;
mod store;
mod verlet;

// Public for its tests alone, and no part of the Rust interface: solvers reach it through C.
#[doc(hidden)]
pub mod distributed;

pub use error::{Error, ErrorKind};
pub use geometry::Combine;
pub use index::{Index, Info, List, Object};
pub use input::{Engine, Flags, Objects, Options, Real, Search, Shape};
pub use simd::Simd;
