//! The part of the frozen Rust interface that `tests/abi/rust.txt` cannot hold: the traits that
//! the compiler gives a type according to its private fields. It fails by not compiling.

use std::panic::{RefUnwindSafe, UnwindSafe};

use nearkin::peridynamics::{Cracks, MeshReport, Method, Model, Partial, Rule, Surface};
use nearkin::{
    Combine, Engine, Error, ErrorKind, Flags, Index, Info, List, Object, Objects, Options, Search,
    Shape, Simd,
};

/// A tuple has these traits only if each of its parts has them.
fn has_auto_traits<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}

#[test]
fn public_types_may_cross_threads_and_caught_panics() {
    has_auto_traits::<(Index, List, Info, Object, Error, ErrorKind)>();
    has_auto_traits::<(Objects, Options, Search, Shape)>();
    has_auto_traits::<(Combine, Engine, Flags, Simd)>();
    has_auto_traits::<(Cracks, MeshReport, Method, Model, Partial, Rule, Surface)>();
}
