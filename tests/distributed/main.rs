//! One index across ranks, with a thread for each rank. The pairs are checked against one index that
//! holds all the objects, which `tests/search` checks against a double loop.

mod balance;
mod exchange;
mod failures;
mod families;
mod model;
mod queries;
mod ranks;
mod scarcity;
mod skin;
mod traffic;
