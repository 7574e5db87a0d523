//! The peridynamic calls.

mod calls;
mod convert;
mod structs;
