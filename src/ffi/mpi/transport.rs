//! Implements [`Transport`] with the callbacks of a `nearkin_transport`.

use std::io;

use super::structs::nearkin_transport;
use crate::distributed::{Message, Reduction, Transport};
use crate::error::{Result, refuse};
use crate::ffi::float_mode::in_hosts_mode;
use crate::ffi::pointers::{not_negative, read_struct};
use crate::host::memory::TryGrow;

pub(super) struct Callbacks {
    given: nearkin_transport,
    /// Room for one send and one receive for each rank.
    requests: Vec<i64>,
}

// SAFETY: the callbacks run on the thread that makes a call; the caller must use only threads that
// its MPI allows.
unsafe impl Send for Callbacks {}

impl Callbacks {
    /// # Safety
    /// As for [`read_struct`], and the callbacks must do as the header says until released.
    pub(super) unsafe fn new(pointer: *const nearkin_transport) -> Result<Self> {
        // SAFETY: the caller vouches for it.
        let given = unsafe { read_struct(pointer, "transport") }?;
        let nearkin_transport { reduce, gather, start, wait, rank, ranks, message_limit, .. } =
            given;
        let callbacks = Self { given, requests: Vec::new() };
        if ranks == 0 {
            refuse!(
                InvalidArgument,
                "there are no ranks: MPI is not running, or the communicator is null, is an \
                 intercommunicator, or could not be duplicated"
            );
        } else if reduce.is_none() || gather.is_none() || start.is_none() || wait.is_none() {
            refuse!(InvalidArgument, "transport: reduce, gather, start or wait is NULL");
        } else if !(0..ranks).contains(&rank) {
            refuse!(InvalidArgument, "transport: rank is {rank}, but ranks is {ranks}");
        }
        not_negative(message_limit.into(), "transport: message_limit").map(|_| callbacks)
    }

    /// Must succeed before any exchange.
    pub(super) fn make_room(&mut self) -> Result {
        self.requests.try_resize(2 * self.ranks(), 0)
    }

    fn collect(&self, each: bool, count: usize, from: &[i64], into: &mut [i64]) -> io::Result<()> {
        let (gather, from) = (self.given.gather.expect("checked"), from.as_ptr());
        // SAFETY: both arrays are as long as the callback needs.
        outcome(in_hosts_mode(|| unsafe {
            gather(each.into(), count as i32, from, into.as_mut_ptr(), self.given.context)
        }))
    }
}

fn outcome(code: i32) -> io::Result<()> {
    if code == 0 { Ok(()) } else { Err(io::Error::other(format!("a callback returned {code}"))) }
}

impl Transport for Callbacks {
    fn rank(&self) -> usize {
        self.given.rank as usize
    }

    fn ranks(&self) -> usize {
        self.given.ranks as usize
    }

    fn node(&self) -> usize {
        self.given.node as usize
    }

    fn message_limit(&self) -> usize {
        if self.given.message_limit == 0 { 1 << 30 } else { self.given.message_limit as usize }
    }

    fn reduce(&mut self, reduction: Reduction, values: &mut [i64]) -> io::Result<()> {
        let (reduce, sum) =
            (self.given.reduce.expect("checked"), (reduction == Reduction::Sum).into());
        values.chunks_mut(1 << 27).try_for_each(|values| {
            // SAFETY: the callback gets as many values as it is told.
            outcome(in_hosts_mode(|| unsafe {
                reduce(sum, values.len() as i32, values.as_mut_ptr(), self.given.context)
            }))
        })
    }

    fn gather(&mut self, own: &[i64], all: &mut [i64]) -> io::Result<()> {
        self.collect(false, own.len(), own, all)
    }

    fn transpose(&mut self, to: &[i64], from: &mut [i64]) -> io::Result<()> {
        self.collect(true, 1, to, from)
    }

    fn exchange(
        &mut self,
        sends: &[Message],
        from: &[u8],
        receives: &[Message],
        into: &mut [u8],
    ) -> io::Result<()> {
        let nearkin_transport { context, start, wait, .. } = self.given;
        let (start, wait) = (start.expect("checked"), wait.expect("checked"));
        let (from, into) = (from.as_ptr().cast_mut(), into.as_mut_ptr());
        let messages =
            receives.iter().map(|m| (0, into, m)).chain(sends.iter().map(|m| (1, from, m)));
        let (mut code, mut started) = (0, 0);
        for ((send, buffer, Message { rank, range }), request) in messages.zip(&mut self.requests) {
            let (rank, bytes) = (*rank as i32, range.len() as i32);
            // SAFETY: the range lies in its buffer, which outlives the wait below and is only read
            // by a send. No two ranges of `into` overlap.
            code = in_hosts_mode(|| unsafe {
                start(send, rank, bytes, buffer.add(range.start).cast(), request, context)
            });
            if code != 0 {
                break;
            }
            started += 1;
        }
        // Even after a failure, nothing may still be using the buffers on return.
        for request in &mut self.requests[..started] {
            // SAFETY: the request is as `start` left it.
            let waited = in_hosts_mode(|| unsafe { wait(request, context) });
            code = if code == 0 { waited } else { code };
        }
        outcome(code)
    }
}

impl Drop for Callbacks {
    fn drop(&mut self) {
        if let Some(release) = self.given.release {
            // SAFETY: the context is not used again.
            in_hosts_mode(|| unsafe { release(self.given.context) });
        }
    }
}
