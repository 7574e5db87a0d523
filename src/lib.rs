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

// Each module imports only from those listed before it.
mod error;

mod host;

mod geometry;

mod simd;

mod input;

mod store;

mod list;

mod engine;

mod kernel;

mod search;

mod lattice;

mod gpu;

mod verlet;

mod index;

pub mod peridynamics;

// Public for its tests alone, and no part of the Rust interface: solvers reach it through C.
#[doc(hidden)]
pub mod distributed;

mod ffi;

pub use error::{Error, ErrorKind};
pub use geometry::Combine;
pub use index::{Index, Info, List, Object};
pub use input::{Engine, Flags, Objects, Options, Real, Search, Shape};
pub use simd::Simd;
