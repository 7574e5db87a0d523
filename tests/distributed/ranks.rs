//! Threads as ranks. A rank that waits too long, or meets another in the wrong operation, panics.

use std::collections::{BTreeSet, VecDeque};
use std::io;
use std::sync::{Arc, Condvar, Mutex};
use std::time::Duration;

use nearkin::Options;
use nearkin::distributed::{DistributedIndex, Message, Reduction, Transport};

use crate::scarcity::unlimited;

const PATIENCE: Duration = Duration::from_secs(60);

/// What a rank has sent.
#[derive(Clone, Default)]
pub struct Traffic {
    pub bytes: usize,
    pub messages: usize,
    pub longest: usize,
    pub partners: BTreeSet<usize>,
    pub collectives: usize,
    /// The length of their results.
    pub collective_bytes: usize,
}

#[derive(Default)]
struct Meeting {
    number: u64,
    operation: Option<(&'static str, usize)>,
    arrived: Vec<(usize, Vec<i64>)>,
    result: Arc<Vec<i64>>,
}

#[derive(Default)]
struct Watched<T>(Mutex<T>, Condvar);

/// What has been sent to a rank, and by whom.
type Mail = VecDeque<(usize, Vec<u8>)>;

struct Network {
    meeting: Watched<Meeting>,
    mail: Vec<Watched<Mail>>,
}

#[derive(Clone)]
pub struct Rank {
    pub rank: usize,
    pub ranks: usize,
    pub node: usize,
    pub message_limit: usize,
    network: Arc<Network>,
    traffic: Arc<Mutex<Traffic>>,
}

/// Runs `work` on so many ranks, and returns what each returned.
pub fn on_ranks<R: Send>(ranks: usize, work: impl Fn(Rank) -> R + Sync) -> Vec<R> {
    let mail = (0..ranks).map(|_| Watched::default()).collect();
    let network = Arc::new(Network { meeting: Watched::default(), mail });
    std::thread::scope(|scope| {
        let start = |rank| {
            let (network, traffic, work) = (network.clone(), Arc::default(), &work);
            scope.spawn(move || {
                work(Rank { rank, ranks, node: 0, message_limit: 1 << 30, network, traffic })
            })
        };
        let threads: Vec<_> = (0..ranks).map(start).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}

impl Rank {
    pub fn index(&self, options: &Options) -> DistributedIndex {
        DistributedIndex::new(self.clone(), options).unwrap()
    }

    /// What has been sent since this was last called.
    pub fn take_traffic(&self) -> Traffic {
        std::mem::take(&mut self.traffic.lock().unwrap())
    }

    /// All ranks' values, folded in rank order.
    fn meet(
        &self,
        name: &'static str,
        own: &[i64],
        fold: fn(&mut Vec<i64>, Vec<i64>),
    ) -> Arc<Vec<i64>> {
        let Watched(meeting, ended) = &self.network.meeting;
        let mut meeting = meeting.lock().unwrap();
        assert_eq!(*meeting.operation.get_or_insert((name, own.len())), (name, own.len()));
        meeting.arrived.push((self.rank, own.to_vec()));
        let number = meeting.number;
        if meeting.arrived.len() == self.ranks {
            meeting.arrived.sort();
            let mut values = meeting.arrived.drain(..).map(|(_, values)| values);
            let mut result = values.next().unwrap();
            values.for_each(|next| fold(&mut result, next));
            *meeting =
                Meeting { number: number + 1, result: Arc::new(result), ..Meeting::default() };
            ended.notify_all();
        }
        let (meeting, wait) =
            ended.wait_timeout_while(meeting, PATIENCE, |m| m.number == number).unwrap();
        assert!(!wait.timed_out(), "rank {} hangs in {name}", self.rank);
        meeting.result.clone()
    }

    fn count_collective(&self, result: &[i64]) -> io::Result<()> {
        let mut traffic = self.traffic.lock().unwrap();
        traffic.collectives += 1;
        traffic.collective_bytes += size_of_val(result);
        Ok(())
    }

    fn send(&self, to: usize, bytes: &[u8]) {
        assert!(to != self.rank && (1..=self.message_limit).contains(&bytes.len()));
        let mut traffic = self.traffic.lock().unwrap();
        traffic.bytes += bytes.len();
        traffic.messages += 1;
        traffic.longest = traffic.longest.max(bytes.len());
        traffic.partners.insert(to);
        let Watched(mail, arrived) = &self.network.mail[to];
        mail.lock().unwrap().push_back((self.rank, bytes.to_vec()));
        arrived.notify_all();
    }

    fn receive(&self, from: usize) -> Vec<u8> {
        let Watched(mail, arrived) = &self.network.mail[self.rank];
        let find =
            |mail: &VecDeque<(usize, _)>| mail.iter().position(|(sender, _)| *sender == from);
        let (mut mail, _) = arrived
            .wait_timeout_while(mail.lock().unwrap(), PATIENCE, |mail| find(mail).is_none())
            .unwrap();
        let place = find(&mail).expect("a rank hangs in an exchange");
        mail.remove(place).unwrap().1
    }
}

impl Transport for Rank {
    fn rank(&self) -> usize {
        self.rank
    }

    fn ranks(&self) -> usize {
        self.ranks
    }

    fn node(&self) -> usize {
        self.node
    }

    fn message_limit(&self) -> usize {
        self.message_limit
    }

    fn reduce(&mut self, reduction: Reduction, values: &mut [i64]) -> io::Result<()> {
        let result = unlimited(|| match reduction {
            Reduction::Sum => self.meet("sum", values, |all, next| {
                all.iter_mut().zip(next).for_each(|(a, b)| *a += b)
            }),
            Reduction::Max => self.meet("max", values, |all, next| {
                all.iter_mut().zip(next).for_each(|(a, b)| *a = b.max(*a))
            }),
        });
        values.copy_from_slice(&result);
        self.count_collective(values)
    }

    fn gather(&mut self, own: &[i64], all: &mut [i64]) -> io::Result<()> {
        all.copy_from_slice(&unlimited(|| self.meet("gather", own, Vec::extend)));
        self.count_collective(all)
    }

    fn transpose(&mut self, to: &[i64], from: &mut [i64]) -> io::Result<()> {
        let all = unlimited(|| self.meet("transpose", to, Vec::extend));
        from.iter_mut().zip(all.chunks(self.ranks)).for_each(|(from, row)| *from = row[self.rank]);
        self.count_collective(from)
    }

    fn exchange(
        &mut self,
        sends: &[Message],
        from: &[u8],
        receives: &[Message],
        into: &mut [u8],
    ) -> io::Result<()> {
        unlimited(|| {
            sends.iter().for_each(|message| self.send(message.rank, &from[message.range.clone()]));
            for message in receives {
                into[message.range.clone()].copy_from_slice(&self.receive(message.rank));
            }
        });
        Ok(())
    }
}
