//! Threads that each take their own blocks.

use std::{panic, thread};

use crate::spread::Spread;
use crate::{Error, Result};

/// A smaller block decodes in about the time that it takes to hand it to another thread.
pub(super) const MIN_PARALLEL_SIZE: usize = 256 << 10;

/// Runs `work` on the calling thread and on up to `threads - 1` more. Each may end with a failure
/// and its place in the archive. The error is that of the earliest, as it would be on one thread.
pub(super) fn run_on_threads(
    threads: usize,
    work: impl Fn() -> Option<(u64, Error)> + Sync,
) -> Result<()> {
    let spread = Spread::new();
    let help = || {
        spread.take_processor();
        work()
    };
    thread::scope(|scope| {
        // If the system refuses a thread, the others do its share.
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, help).ok();
        let helpers: Vec<_> = (1..threads).map_while(spawn).collect();
        let own_failure = work();
        let failures = helpers
            .into_iter()
            .filter_map(|helper| helper.join().unwrap_or_else(|panic| panic::resume_unwind(panic)));
        let first = failures.chain(own_failure).min_by_key(|&(place, _)| place);
        first.map_or(Ok(()), |(_, error)| Err(error))
    })
}
