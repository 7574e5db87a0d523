//! The few communication calls that the library needs from the solver's MPI.

use std::io;
use std::ops::Range;

/// How a reduction combines the ranks' numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reduction {
    /// Their sum.
    Sum,
    /// The greatest.
    Max,
}

/// The part of a buffer that goes to one rank, or comes from it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Message {
    /// The other rank.
    pub rank: usize,
    /// Where it lies in the buffer; never empty.
    pub range: Range<usize>,
}

/// One rank's connection to the others, such as an MPI communicator that nothing else uses.
///
/// All ranks call `reduce`, `gather` and `transpose` in the same order. An error is taken to mean
/// that the connection is lost: it cannot be passed on, and every later call is refused.
pub trait Transport: Send {
    /// This rank, from 0.
    fn rank(&self) -> usize;

    /// The number of ranks.
    fn ranks(&self) -> usize;

    /// A number that ranks have in common if they run on one machine.
    fn node(&self) -> usize;

    /// The most bytes in one message. Longer ones are split.
    fn message_limit(&self) -> usize {
        1 << 30
    }

    /// Replaces each value by its reduction over all ranks, as `MPI_Allreduce` does.
    fn reduce(&mut self, reduction: Reduction, values: &mut [i64]) -> io::Result<()>;

    /// Fills `all` with each rank's `own` in turn, as `MPI_Allgather` does.
    fn gather(&mut self, own: &[i64], all: &mut [i64]) -> io::Result<()>;

    /// Gives `to[r]` to each rank `r`, and sets `from[r]` to what it gave, as `MPI_Alltoall` does.
    fn transpose(&mut self, to: &[i64], from: &mut [i64]) -> io::Result<()>;

    /// Sends parts of `from` and receives parts of `into`, all at once, and waits for them. There
    /// is at most one each way for each other rank. Between two ranks, messages keep their order.
    fn exchange(
        &mut self,
        sends: &[Message],
        from: &[u8],
        receives: &[Message],
        into: &mut [u8],
    ) -> io::Result<()>;
}
