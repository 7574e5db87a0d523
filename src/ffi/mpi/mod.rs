//! One index across ranks. `include/nearkin_mpi.h` supplies the transport from the solver's MPI.

mod change;
mod index;
mod search;
mod structs;
mod transport;
