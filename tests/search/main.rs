//! Tests of the searches, through the safe Rust API.
//!
//! `oracle` says what is right, `generate` makes inputs, and `harness` runs them on the library
//! and compares. The other modules hold the tests. To test a new engine, add it to
//! `harness::ENGINES`.
//!
//! A random test that fails prints its seed, and `NEARKIN_TEST_SEED=17` runs that seed alone.
//! `NEARKIN_TEST_SEEDS=50` runs fifty times the usual number of seeds. `NEARKIN_TEST_SMALL=1` runs
//! fewer seeds, and shrinks the largest tests.

mod generate;
mod harness;
mod oracle;
mod request;
mod scene;

mod auto;
mod bad_input;
mod borderline;
mod cases;
mod extremes;
mod images;
mod large;
mod lattice;
mod memory;
mod model;
mod order;
mod properties;
mod reuse;
mod rules;
mod skin;
mod stream;
mod variants;
