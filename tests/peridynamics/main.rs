//! The peridynamic calls, against exact integer geometry, plain loops and published figures.

mod bad_input;
mod body;
mod cracks;
mod exact;
mod mesh_check;
mod partial;
mod structure;
mod surface;
