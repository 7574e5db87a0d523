//! The C interface. `include/nearkin.h` is generated from this folder, comments included.
//!
//! The header's opening comment says what every function requires of its pointers; that is the
//! safety contract of each `unsafe fn` here.

#![allow(non_camel_case_types, clippy::missing_safety_doc)]

mod arrays;
mod constants;
mod convert;
mod cuda;
mod export;
mod float_mode;
mod fortran;
mod guard;
mod handles;
mod index;
mod inspect;
mod list;
mod mpi;
mod peridynamics;
mod pointers;
mod request;
mod search;
mod structs;
mod version;
