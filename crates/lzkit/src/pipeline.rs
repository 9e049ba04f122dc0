//! Jobs that run in parallel and come back in order.

use std::collections::VecDeque;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::spread::Spread;

/// More threads than this only cost memory.
const MAX_THREADS: usize = 256;

/// The threads to use when `requested` are asked for, with 0 for all.
pub(crate) fn available_threads(requested: usize) -> usize {
    match requested {
        0 => thread::available_parallelism().map_or(1, usize::from),
        _ => requested,
    }
    .min(MAX_THREADS)
}

/// A queue of jobs. The caller bounds its memory by popping before it pushes too many.
pub(crate) struct Pipeline<T> {
    threads: usize,
    /// Started by the first job. It is our own, so a caller inside rayon can safely wait on it.
    pool: Option<ThreadPool>,
    queue: VecDeque<Slot<T>>,
    /// Jobs that have not started when this is dropped never do.
    wanted: Arc<()>,
}

enum Slot<T> {
    Done(T),
    Running(Receiver<thread::Result<T>>),
}

impl<T: Send + 'static> Pipeline<T> {
    /// With one thread, each job runs on the caller's, inside [`push`](Self::push).
    pub(crate) fn new(threads: usize) -> Self {
        Self { threads, pool: None, queue: VecDeque::new(), wanted: Arc::new(()) }
    }

    /// Changes the threads, unless they have started.
    pub(crate) fn set_threads(&mut self, threads: usize) {
        self.threads = threads;
    }

    pub(crate) fn push(&mut self, job: impl FnOnce() -> T + Send + 'static) {
        if self.threads > 1 && self.pool.is_none() {
            let (builder, spread) = (ThreadPoolBuilder::new(), Spread::new());
            let builder = builder.start_handler(move |_| spread.take_processor());
            self.pool = builder.num_threads(self.threads).build().ok();
        }
        let Some(pool) = &self.pool else {
            // A system that refuses threads still gets the same output.
            self.threads = 1;
            return self.push_done(job());
        };
        let (sender, receiver) = mpsc::sync_channel(1);
        let wanted = Arc::downgrade(&self.wanted);
        pool.spawn(move || {
            if wanted.strong_count() > 0 {
                // This fails only if nobody waits for the result any more.
                let _ = sender.send(panic::catch_unwind(AssertUnwindSafe(job)));
            }
        });
        self.queue.push_back(Slot::Running(receiver));
    }

    /// Queues the result of a job that was not worth another thread.
    pub(crate) fn push_done(&mut self, result: T) {
        self.queue.push_back(Slot::Done(result));
    }

    /// Waits for the oldest job.
    pub(crate) fn pop(&mut self) -> Option<T> {
        Some(match self.queue.pop_front()? {
            Slot::Done(result) => result,
            Slot::Running(receiver) => {
                let outcome = receiver.recv().expect("a job that is wanted sends its outcome");
                outcome.unwrap_or_else(|panic| panic::resume_unwind(panic))
            }
        })
    }

    /// Waits for the oldest job, but no longer than `timeout`. Returns whether it is done.
    pub(crate) fn wait(&mut self, timeout: Duration) -> bool {
        let Some(Slot::Running(receiver)) = self.queue.front() else { return true };
        let Ok(outcome) = receiver.recv_timeout(timeout) else { return false };
        self.queue[0] = Slot::Done(outcome.unwrap_or_else(|panic| panic::resume_unwind(panic)));
        true
    }

    /// The jobs pushed and not yet popped.
    pub(crate) fn len(&self) -> usize {
        self.queue.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_that_ends_last_still_comes_first() {
        let (sender, receiver) = mpsc::channel();
        let mut pipeline = Pipeline::new(2);
        pipeline.push(move || receiver.recv().unwrap());
        pipeline.push_done(2);
        pipeline.push(move || sender.send(1).map_or(0, |()| 3));
        assert_eq!(std::iter::from_fn(|| pipeline.pop()).collect::<Vec<_>>(), [1, 2, 3]);
    }
}
