//! The threads of one index: started on first need, joined with the index, replaced after `fork`.

use std::ops::Range;
use std::sync::Arc;
use std::thread::{self, JoinHandle};

use super::Lock;
use super::cpus::{become_worker, cpus_of_process};
use super::memory::TryGrow;
use super::quiet::quietly;
use super::room::{has_room_for_a_job, has_room_for_threads, parting_bytes, stack_bytes};
use crate::error::Result;

/// Each thread is woken for at least this many steps of a few nanoseconds.
const STEPS_PER_THREAD: usize = 1 << 15;

/// More threads than this are never started, whatever was asked for.
const MAX_THREADS: usize = 1024;

pub(crate) struct Pool {
    threads: usize,
    steps_per_thread: usize,
    workers: Lock<Option<Arc<Workers>>>,
}

/// The calling thread, and as many workers as one job is worth.
pub(crate) struct Team {
    workers: Option<Arc<Workers>>,
    size: usize,
}

struct Workers {
    /// `None` if the system refused to start them: the caller then works alone.
    pool: Option<rayon::ThreadPool>,
    handles: Vec<JoinHandle<()>>,
    /// Freed just before they end, which may well be because the host has run out of memory.
    reserve: Vec<u8>,
    process: u32,
}

impl Pool {
    /// `threads` counts the caller. None is started yet.
    pub(crate) fn new(threads: usize) -> Self {
        let threads = threads.clamp(1, MAX_THREADS);
        Self { threads, steps_per_thread: STEPS_PER_THREAD, workers: Lock::new(None) }
    }

    /// Has it share out even the smallest job, so that small tests run on all threads.
    pub(crate) fn eager(self, is_eager: bool) -> Self {
        if is_eager { Self { steps_per_thread: 1, ..self } } else { self }
    }

    pub(crate) fn threads(&self) -> usize {
        self.threads
    }

    /// A team for a job of about `steps` steps, such as copying that many objects.
    pub(crate) fn team(&self, steps: usize) -> Team {
        let size = self.threads.min(steps / self.steps_per_thread);
        // On a worker of the host's own rayon pool, waiting for ours would run the host's other jobs
        // meanwhile, and one of them could ask for a lock that this call holds.
        if size < 2 || Team::is_worker() {
            return Team::ALONE;
        }
        let mut slot = self.workers.lock();
        slot.take_if(|workers| workers.left_behind());
        if slot.is_none() && !has_room_for_threads(self.threads - 1) {
            return Team::ALONE;
        }
        let workers = slot.get_or_insert_with(|| Arc::new(Workers::start(self.threads - 1)));
        let size = if workers.pool.is_some() { size } else { 1 };
        Team { workers: Some(Arc::clone(workers)), size }
    }

    /// As [`Self::team`], and makes sure that `states` has one for each of its threads.
    pub(crate) fn team_with<S: Default>(&self, steps: usize, states: &mut Vec<S>) -> Result<Team> {
        let team = self.team(steps);
        states.try_resize_with(states.len().max(team.size), S::default).map(|()| team)
    }
}

impl Workers {
    fn start(count: usize) -> Self {
        let (cpus, stack) = (cpus_of_process(), stack_bytes());
        let mut workers = Self {
            pool: None,
            handles: Vec::new(),
            reserve: Vec::new(),
            process: std::process::id(),
        };
        if workers.reserve.try_reserve_exact(parting_bytes(count)).is_err() {
            return workers;
        }
        let built = rayon::ThreadPoolBuilder::new()
            .num_threads(count)
            .spawn_handler(|worker| {
                let builder = thread::Builder::new().name("nearkin".into()).stack_size(stack);
                workers.handles.push(builder.spawn(move || {
                    become_worker(cpus);
                    quietly(|| worker.run());
                })?);
                Ok(())
            })
            .build();
        workers.pool = built.ok();
        match &workers.pool {
            // Each must make its first allocations before the caller takes the room for them.
            Some(pool) => drop(pool.broadcast(|_| ())),
            None => workers.end(),
        }
        workers
    }

    fn end(&mut self) {
        self.reserve = Vec::new();
        // Dropping a rayon pool tells its threads to end, but does not wait for them.
        self.pool = None;
        for handle in self.handles.drain(..) {
            let _ = handle.join();
        }
    }

    /// A forked child inherits the pool's memory but none of its threads.
    fn left_behind(&self) -> bool {
        self.process != std::process::id()
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        if self.left_behind() {
            // Their locks may be held for ever, and a join would never return.
            std::mem::forget((self.pool.take(), std::mem::take(&mut self.handles)));
        }
        self.end();
    }
}

impl Team {
    const ALONE: Self = Self { workers: None, size: 1 };

    /// Whether this thread is a worker, and not the one that called the library.
    pub(crate) fn is_worker() -> bool {
        rayon::current_thread_index().is_some()
    }

    pub(crate) fn size(&self) -> usize {
        self.size
    }

    /// The length of the pieces into which to cut `len` items: a few for each thread.
    pub(crate) fn piece(&self, len: usize) -> usize {
        len.div_ceil(if self.size == 1 { 1 } else { 16 * self.size }).max(1)
    }

    /// The numbers below `len`, in such pieces.
    pub(crate) fn ranges(&self, len: usize) -> impl Iterator<Item = Range<usize>> + Send + use<> {
        let piece = self.piece(len);
        (0..len).step_by(piece).map(move |start| start..len.min(start + piece))
    }

    /// Runs `work` on every task, in any order. The first error stops the rest.
    pub(crate) fn each<T: Send>(
        &self,
        tasks: impl Iterator<Item = T> + Send,
        work: impl Fn(T) -> Result + Sync,
    ) -> Result {
        self.each_with(&mut [(); MAX_THREADS], tasks, |(), task| work(task))
    }

    /// Joins the results of `work` on every task, in any order.
    pub(crate) fn reduce<T: Send, R: Send>(
        &self,
        tasks: impl Iterator<Item = T> + Send,
        start: R,
        work: impl Fn(T) -> R + Sync,
        join: impl Fn(&R, &R) -> R + Sync,
    ) -> R {
        let all = Lock::new(start);
        let outcome = self.each(tasks, |task| {
            let (part, mut all) = (work(task), all.lock());
            *all = join(&all, &part);
            Ok(())
        });
        outcome.map(|()| all.into_inner()).expect("no task fails")
    }

    /// As [`Self::each`], and lends each thread one of `states`, which must not be empty.
    pub(crate) fn each_with<S: Send, T: Send>(
        &self,
        states: &mut [S],
        mut tasks: impl Iterator<Item = T> + Send,
        work: impl Fn(&mut S, T) -> Result + Sync,
    ) -> Result {
        let (own, others) = states.split_first_mut().expect("a state for the caller");
        let pool = self.workers.as_ref().and_then(|workers| workers.pool.as_ref());
        let Some(pool) = pool.filter(|_| has_room_for_a_job()) else {
            return tasks.try_for_each(|task| work(own, task));
        };
        let queue = Lock::new(Ok(tasks));
        let next = || queue.lock().as_mut().ok()?.next();
        let drain = |state: &mut S, first: Option<T>| {
            for task in first.into_iter().chain(std::iter::from_fn(next)) {
                if let Err(error) = work(state, task) {
                    *queue.lock() = Err(error);
                }
            }
        };
        pool.in_place_scope(|scope| {
            // Each thread is dealt its first task, so none is woken for nothing.
            let (first, drain) = (next(), &drain);
            let others = others.iter_mut().take(self.size - 1).zip(std::iter::from_fn(next));
            others.for_each(|(state, task)| scope.spawn(move |_| drain(state, Some(task))));
            drain(own, first);
        });
        queue.into_inner().map(drop)
    }
}
