//! The peridynamic calls, against exact integer geometry, plain loops and published figures.

mod bad_input;
mod body;
mod cracks;
mod exact;
mod graded;
mod mesh_check;
mod partial;
mod single_precision;
mod structure;
mod surface;
mod warnings;
