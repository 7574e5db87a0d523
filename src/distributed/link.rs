//! Communication that never leaves a rank waiting for one that has failed.
//!
//! Every communication is preceded by an [agreement](super::agreement), and nothing between the two
//! can fail. A rank that fails anywhere in a call joins an agreement at once. The other ranks' next
//! communication begins with that same agreement, so all return the same error.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use super::agreement::{Collective, PAYLOAD, agree, from_ordered, ordered};
use super::transport::{Message, Reduction, Transport};
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::host::check_headroom;
use crate::host::memory::TryGrow;

/// A setting that must be the same on all ranks, and its name. A rank with `None` is not compared.
pub(super) type Setting = (&'static str, Option<f64>);

pub(super) struct Link {
    transport: Box<dyn Transport>,
    call: Collective,
    /// Whether all ranks already know of the error that is ending this call.
    is_shared: bool,
    is_lost: bool,
    /// The sends and the receives of one round, each with room for all ranks.
    round: [Vec<Message>; 2],
}

impl Link {
    /// Collective. A rank that has already failed passes its error as `status`.
    pub(super) fn open(mut transport: impl Transport + 'static, status: Result) -> Result<Self> {
        let mut round = [Vec::new(), Vec::new()];
        let own = status
            .and_then(|()| round.iter_mut().try_for_each(|way| way.make_room(transport.ranks())))
            .and_then(|()| check_headroom());
        let call = Collective::Create;
        agree(&mut transport, own.as_ref().map(|()| (call, [0; PAYLOAD]))).map_err(lost)??;
        Ok(Self { transport: Box::new(transport), call, is_shared: false, is_lost: false, round })
    }

    pub(super) fn rank(&self) -> usize {
        self.transport.rank()
    }

    pub(super) fn ranks(&self) -> usize {
        self.transport.ranks()
    }

    pub(super) fn node(&self) -> usize {
        self.transport.node()
    }

    pub(super) fn message_limit(&self) -> usize {
        self.transport.message_limit().clamp(1, i32::MAX as usize)
    }

    /// Runs the part of a call that can fail. It succeeds on all ranks or on none.
    pub(super) fn run<R>(
        &mut self,
        call: Collective,
        work: impl FnOnce(&mut Self) -> Result<R>,
    ) -> Result<R> {
        self.attempt(call, |link| {
            let result = work(link)?;
            link.agree().map(|()| result)
        })
    }

    /// As [`Self::run`], but without the closing agreement. `work` must end with one, or the caller
    /// must start one next.
    pub(super) fn attempt<R>(
        &mut self,
        call: Collective,
        work: impl FnOnce(&mut Self) -> Result<R>,
    ) -> Result<R> {
        if self.is_lost {
            refuse!(Unavailable, "the connection between the ranks failed in an earlier call");
        }
        (self.call, self.is_shared) = (call, false);
        match without_panic(|| work(self)) {
            Err(error) if !self.is_shared => {
                let shared = agree(&mut *self.transport, Err(&error));
                Err(self.note_loss(shared)?.err().unwrap_or(error))
            }
            outcome => outcome,
        }
    }

    fn note_loss<R>(&mut self, outcome: io::Result<R>) -> Result<R> {
        outcome.map_err(lost).inspect_err(|_| (self.is_lost, self.is_shared) = (true, true))
    }

    fn agree(&mut self) -> Result {
        self.compare(&[], []).map(drop)
    }

    /// Refuses settings that differ between ranks, and returns the greatest of each value.
    pub(super) fn compare<const N: usize>(
        &mut self,
        settings: &[Setting],
        values: [f64; N],
    ) -> Result<[f64; N]> {
        let mut payload = [i64::MIN; PAYLOAD];
        payload[..N].copy_from_slice(&values.map(ordered));
        for (k, key) in settings.iter().map(|(_, value)| value.map(ordered)).enumerate() {
            if let Some(key) = key {
                (payload[N + 2 * k], payload[N + 2 * k + 1]) = (!key, key);
            }
        }
        let outcome = agree(&mut *self.transport, Ok((self.call, payload)));
        self.is_shared = true;
        let payload = self.note_loss(outcome)??;
        for ((name, _), &[least, greatest]) in settings.iter().zip(payload[N..].as_chunks().0) {
            if !least < greatest {
                refuse!(
                    InvalidArgument,
                    "{name} differs between the ranks: it is {:?} on one and {:?} on another",
                    from_ordered(!least),
                    from_ordered(greatest)
                );
            }
        }
        self.is_shared = false;
        Ok(std::array::from_fn(|k| from_ordered(payload[k])))
    }

    /// Whether it holds on any rank.
    pub(super) fn any(&mut self, holds: bool) -> Result<bool> {
        Ok(self.compare(&[], [holds.into()])? != [0.0])
    }

    pub(super) fn reduce(&mut self, reduction: Reduction, values: &mut [i64]) -> Result {
        self.agree()?;
        let outcome = self.transport.reduce(reduction, values);
        self.note_loss(outcome)
    }

    /// Each rank's `own`, which is made of 8-byte numbers.
    pub(super) fn gather<T: Pod>(&mut self, own: T) -> Result<Vec<T>> {
        let mut all = Vec::new();
        all.try_resize(self.ranks(), own)?;
        self.agree()?;
        let outcome = self.transport.gather(cast_slice(&[own]), cast_slice_mut(&mut all));
        self.note_loss(outcome).map(|()| all)
    }

    /// Sends records of `width` numbers to ranks that do not know how many to expect. Messages
    /// count records, and ascend by rank. Returns the messages and the records that arrive.
    pub(super) fn send<T: Pod>(
        &mut self,
        sends: &[Message],
        records: &[T],
        width: usize,
    ) -> Result<(Vec<Message>, Vec<T>)> {
        let receives = self.receives_for(sends)?;
        self.send_expected(sends, records, &receives, width).map(|arrived| (receives, arrived))
    }

    /// Tells each rank how many records it will get, and returns the messages that this one will.
    pub(super) fn receives_for(&mut self, sends: &[Message]) -> Result<Vec<Message>> {
        let (mut to, mut from) = (Vec::new(), Vec::new());
        to.try_resize(self.ranks(), 0)?;
        from.try_resize(self.ranks(), 0)?;
        sends.iter().for_each(|send| to[send.rank] = send.range.len() as i64);
        self.agree()?;
        let outcome = self.transport.transpose(&to, &mut from);
        self.note_loss(outcome)?;
        let (mut receives, mut end) = (Vec::new(), 0);
        for (rank, &count) in from.iter().enumerate().filter(|(_, count)| **count > 0) {
            receives.try_push(Message { rank, range: end..end + count as usize })?;
            end += count as usize;
        }
        Ok(receives)
    }

    /// As [`Self::send`], where each rank knows what will arrive.
    pub(super) fn send_expected<T: Pod>(
        &mut self,
        sends: &[Message],
        records: &[T],
        receives: &[Message],
        width: usize,
    ) -> Result<Vec<T>> {
        let mut arrivals = Vec::new();
        let count = receives.last().map_or(0, |last| last.range.end);
        arrivals.try_resize(count.saturating_mul(width), T::zeroed())?;
        self.agree()?;
        let (from, into) = (cast_slice(records), cast_slice_mut(&mut arrivals));
        self.transfer(sends, from, receives, into, width * size_of::<T>())?;
        Ok(arrivals)
    }

    /// Moves records of `bytes` each, straight after an agreement. Long messages go in several
    /// rounds; both ends know the lengths, so their rounds match.
    pub(super) fn transfer(
        &mut self,
        sends: &[Message],
        from: &[u8],
        receives: &[Message],
        into: &mut [u8],
        bytes: usize,
    ) -> Result {
        let (rank, limit) = (self.rank(), self.message_limit());
        let in_bytes = |message: &Message| message.range.start * bytes..message.range.end * bytes;
        let own = |messages: &[Message]| messages.iter().find(|m| m.rank == rank).map(in_bytes);
        if let (Some(send), Some(receive)) = (own(sends), own(receives)) {
            into[receive].copy_from_slice(&from[send]);
        }
        for done in (0..).step_by(limit) {
            for (round, messages) in self.round.iter_mut().zip([sends, receives]) {
                round.clear();
                for message in messages.iter().filter(|message| message.rank != rank) {
                    let whole = in_bytes(message);
                    let range = whole.start + done..whole.end.min(whole.start + done + limit);
                    round.extend((!range.is_empty()).then_some(Message { range, ..*message }));
                }
            }
            if self.round.iter().all(Vec::is_empty) {
                break;
            }
            let outcome = self.transport.exchange(&self.round[0], from, &self.round[1], into);
            self.note_loss(outcome)?;
        }
        Ok(())
    }
}

pub(super) fn without_panic<R>(work: impl FnOnce() -> Result<R>) -> Result<R> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| Err(Error::from_panic(&*panic)))
}

fn lost(cause: io::Error) -> Error {
    let kind = ErrorKind::Unavailable;
    Error::new(kind, format_args!("the connection between the ranks failed: {cause}"))
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::{Receiver, Sender, channel};

    use super::*;

    /// One of two ranks that only reduce.
    struct End(usize, Sender<Vec<i64>>, Receiver<Vec<i64>>);

    impl Transport for End {
        fn rank(&self) -> usize {
            self.0
        }
        fn ranks(&self) -> usize {
            2
        }
        fn node(&self) -> usize {
            0
        }
        fn reduce(&mut self, reduction: Reduction, values: &mut [i64]) -> io::Result<()> {
            self.1.send(values.to_vec()).map_err(io::Error::other)?;
            for (own, other) in values.iter_mut().zip(self.2.recv().map_err(io::Error::other)?) {
                *own = if reduction == Reduction::Sum { *own + other } else { other.max(*own) };
            }
            Ok(())
        }
        fn gather(&mut self, _: &[i64], _: &mut [i64]) -> io::Result<()> {
            unreachable!("the other rank never gets here")
        }
        fn transpose(&mut self, _: &[i64], _: &mut [i64]) -> io::Result<()> {
            unreachable!()
        }
        fn exchange(
            &mut self,
            _: &[Message],
            _: &[u8],
            _: &[Message],
            _: &mut [u8],
        ) -> io::Result<()> {
            unreachable!()
        }
    }

    #[test]
    fn a_panic_on_one_rank_reaches_the_other() {
        let (there, back) = (channel(), channel());
        let ranks = [End(0, there.0, back.1), End(1, back.0, there.1)].map(|end| {
            std::thread::spawn(|| {
                Link::open(end, Ok(()))?.run(Collective::Balance, |link| {
                    assert!(link.rank() == 0, "row 7 is lost");
                    link.gather(0i64)
                })
            })
        });
        for error in ranks.map(|rank| rank.join().unwrap().unwrap_err()) {
            assert_eq!(error.kind(), ErrorKind::Internal);
            assert_eq!(error.message(), "rank 1: internal error: row 7 is lost");
        }
    }
}
