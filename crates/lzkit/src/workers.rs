//! The threads of one pass over an input.
//!
//! Each block is a job. Once there are no more blocks to start, the threads that fall idle help the
//! running jobs with their sections, so that an input of one block uses every core too.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicIsize, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;
use std::{iter, mem, thread};

use crate::pipeline::Pipeline;
use crate::spread::Spread;
use crate::{Cancel, Result};

/// How often progress is reported while the calling thread waits. It is about what an eye follows.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// Is told how many bytes of the input are done, on the calling thread.
pub(crate) type Progress<'a> = &'a mut dyn FnMut(u64);

/// Runs a job that is too short to need help, progress or cancelling.
pub(crate) fn alone<T>(job: impl FnOnce(&mut Monitor) -> T) -> T {
    let shared = Shared { idle: 0.into(), done_bytes: 0.into(), cancel: Cancel::new() };
    shared.run(0, job, &mut |_| ()).0
}

/// Runs jobs on blocks, and returns their results in order.
pub(crate) struct Workers<T> {
    /// Each result comes with the bytes of its block that are not yet counted as done.
    pipeline: Pipeline<(T, u64)>,
    threads: usize,
    is_closed: bool,
    shared: Arc<Shared>,
}

struct Shared {
    /// The threads with nothing to do. Until the last job is known, none counts, so it is negative.
    idle: AtomicIsize,
    done_bytes: AtomicU64,
    cancel: Cancel,
}

impl<T: Send + 'static> Workers<T> {
    pub(crate) fn new(threads: usize, cancel: &Cancel) -> Self {
        let shared = Shared { idle: 0.into(), done_bytes: 0.into(), cancel: cancel.clone() };
        Self { pipeline: Pipeline::new(threads), threads, is_closed: false, shared: shared.into() }
    }

    /// Says that at most one more job follows.
    pub(crate) fn close(&mut self) {
        if !mem::replace(&mut self.is_closed, true) {
            self.shared.idle.fetch_add(self.threads as isize, Relaxed);
        }
    }

    /// Whether the next job would run alone, so that handing it to another thread gains nothing.
    pub(crate) fn would_run_alone(&self) -> bool {
        self.threads == 1 || self.is_closed && self.pipeline.len() == 0
    }

    /// Runs a job on a block of `size` bytes now, on the calling thread.
    pub(crate) fn run<R>(
        &mut self,
        size: usize,
        job: impl FnOnce(&mut Monitor) -> R,
        progress: Progress,
    ) -> R {
        self.shared.idle.fetch_sub(1, Relaxed);
        let (result, uncounted) = self.shared.run(size, job, progress);
        progress(self.shared.count(uncounted));
        result
    }

    /// Queues a job on a block of `size` bytes.
    pub(crate) fn push(
        &mut self,
        size: usize,
        job: impl FnOnce(&mut Monitor) -> T + Send + 'static,
    ) {
        self.shared.idle.fetch_sub(1, Relaxed);
        let shared = Arc::clone(&self.shared);
        self.pipeline.push(move || shared.run(size, job, &mut |_| ()));
    }

    /// Waits for the oldest job, unless no more than `kept` are queued.
    pub(crate) fn pop(&mut self, kept: usize, progress: Progress) -> Option<T> {
        if self.pipeline.len() <= kept {
            return None;
        }
        let mut reported = self.shared.count(0);
        while !self.pipeline.wait(PROGRESS_INTERVAL) {
            if mem::replace(&mut reported, self.shared.count(0)) < reported {
                progress(reported);
            }
        }
        let (result, uncounted) = self.pipeline.pop()?;
        progress(self.shared.count(uncounted));
        Some(result)
    }
}

impl Shared {
    fn run<T>(
        &self,
        size: usize,
        job: impl FnOnce(&mut Monitor) -> T,
        progress: Progress,
    ) -> (T, u64) {
        let mut monitor = Monitor { shared: self, size, counted: 0, progress };
        let result = job(&mut monitor);
        self.idle.fetch_add(1, Relaxed);
        (result, (size - monitor.counted) as u64)
    }

    /// Counts `bytes` more as done, and returns the total.
    fn count(&self, bytes: u64) -> u64 {
        self.done_bytes.fetch_add(bytes, Relaxed) + bytes
    }

    fn take_idle_thread(&self) -> bool {
        self.idle.fetch_update(Relaxed, Relaxed, |idle| (idle > 0).then_some(idle - 1)).is_ok()
    }
}

/// What a job reports to, and gets help from.
pub(crate) struct Monitor<'a> {
    shared: &'a Shared,
    size: usize,
    counted: usize,
    progress: Progress<'a>,
}

impl Monitor<'_> {
    /// Reports that the block is done up to `position`. Fails if the work is cancelled.
    pub(crate) fn advance(&mut self, position: usize) -> Result<()> {
        // The end of the block is reported with the job's result.
        if (self.counted + 1..self.size).contains(&position) {
            let more = position - mem::replace(&mut self.counted, position);
            (self.progress)(self.shared.count(more as u64));
        }
        self.shared.cancel.check()
    }

    /// Runs work that gets help and is cancelled like the job's, but does not count as progress.
    pub(crate) fn aside<T>(&self, work: impl FnOnce(&mut Monitor) -> T) -> T {
        work(&mut Monitor { shared: self.shared, size: 0, counted: 0, progress: &mut |_| () })
    }

    /// Takes the idle threads for good, and returns their number with the job's own.
    pub(crate) fn take_threads(&mut self) -> usize {
        1 + iter::repeat_with(|| self.shared.take_idle_thread()).take_while(|&it| it).count()
    }

    /// Hands `take` the results of `work` in the order of the items, until it breaks.
    ///
    /// `next` makes one item at a time, or `None` at the end, and may fill a thread's scratch space
    /// `S` for it. That thread then does the item's `work`, while others go on to later items. An
    /// item says whether it is the last, for which no thread is worth starting.
    pub(crate) fn map_in_order<S: Default, I, T: Send>(
        &mut self,
        next: impl FnMut(&mut S) -> Option<(I, bool)> + Send,
        work: impl Fn(&mut S, I) -> T + Sync,
        mut take: impl FnMut(&mut Self, T) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let (shared, items) = (self.shared, Mutex::new((0usize, next)));
        let draw = |scratch: &mut S| {
            // The lock is poisoned only by a panic, which the scope passes on.
            let (count, next) = &mut *items.lock().ok()?;
            let (item, is_last) = next(scratch)?;
            Some((mem::replace(count, *count + 1), item, is_last))
        };
        let (draw, work, spread) = (&draw, &work, &Spread::new());
        thread::scope(|scope| {
            // Helpers stop when they find the receiver gone.
            let (sender, receiver) = mpsc::channel();
            let start_helper = |sender: mpsc::Sender<(usize, T)>| {
                let help = move || {
                    spread.take_processor();
                    let mut scratch = S::default();
                    while let Some((index, item, _)) = draw(&mut scratch)
                        && sender.send((index, work(&mut scratch, item))).is_ok()
                    {
                    }
                    shared.idle.fetch_add(1, Relaxed);
                };
                // Without the thread, the others do its share.
                thread::Builder::new().spawn_scoped(scope, help).ok();
            };
            let (mut sender, mut scratch) = (Some(sender), S::default());
            let (mut results, mut taken) = (BTreeMap::new(), 0);
            loop {
                if let Some((index, item, is_last)) = draw(&mut scratch) {
                    while let Some(sender) = sender.as_ref().filter(|_| !is_last)
                        && shared.take_idle_thread()
                    {
                        start_helper(sender.clone());
                    }
                    results.insert(index, work(&mut scratch, item));
                    results.extend(receiver.try_iter());
                } else {
                    sender = None;
                    let Ok((index, result)) = receiver.recv() else { return Ok(()) };
                    results.insert(index, result);
                }
                while let Some(result) = results.remove(&taken) {
                    taken += 1;
                    if take(self, result)?.is_break() {
                        return Ok(());
                    }
                }
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;

    /// What a lone job takes from `map_in_order` of 0 to 99, until it has `wanted` results.
    fn mapped(threads: usize, wanted: usize, work: impl Fn(usize) + Sync) -> Vec<usize> {
        let (mut workers, mut items, mut taken) =
            (Workers::<()>::new(threads, &Cancel::new()), 0..100, Vec::new());
        workers.close();
        let job = |monitor: &mut Monitor| {
            let next = |(): &mut ()| items.next().map(|item| (item, item == 99));
            let work = |(): &mut (), item| (work(item), item).1;
            monitor.map_in_order(next, work, |_, item| {
                taken.push(item);
                Ok(if taken.len() < wanted {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                })
            })
        };
        workers.run(1, job, &mut |_| ()).unwrap();
        taken
    }

    #[test]
    fn a_lone_job_gets_every_thread_and_its_results_in_order() {
        // The first three items can end only if three threads work at once.
        let barrier = Barrier::new(3);
        let taken = mapped(3, usize::MAX, |item| _ = (item < 3).then(|| barrier.wait()));
        assert_eq!(taken, Vec::from_iter(0..100));
    }

    #[test]
    fn a_break_takes_the_same_results_on_any_threads() {
        for threads in 1..4 {
            assert_eq!(mapped(threads, 7, |_| ()), Vec::from_iter(0..7));
        }
    }
}
