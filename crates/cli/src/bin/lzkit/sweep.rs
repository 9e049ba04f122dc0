//! Running one command at several values of a flag, such as `--max-chain 4,8,12`.

use std::fs;

use anyhow::Result;
use clap::Args;
use lzkit_cli::units::parse_size;
use rayon::prelude::*;

use crate::report::Report;

// The flags of every subcommand that takes a list of values.
#[derive(Args)]
pub(crate) struct Sweep {
    /// Run at most this many values of a list at once; 0 means one for each core
    #[arg(short = 'T', long, value_name = "N", default_value_t = 0, display_order = 80)]
    #[arg(value_parser = clap::value_parser!(u16).range(..=1024))]
    threads: u16,
    /// The memory to plan for; a text that cannot fit is refused [default: what the machine has free]
    #[arg(short = 'M', long, value_name = "N", value_parser = parse_size, display_order = 81)]
    memory: Option<u64>,
}

impl Sweep {
    /// The bytes to plan for. Ask before allocating much, since that lowers the answer.
    pub(crate) fn memory(&self) -> u64 {
        let system = || lzkit::installed_memory().into_iter().chain(free_memory()).min();
        self.memory.or_else(system).unwrap_or(u64::MAX)
    }

    /// The most that the process can have: a run that needs more is refused.
    pub(crate) fn memory_limit(&self) -> Option<u64> {
        self.memory.or_else(lzkit::installed_memory)
    }

    /// Runs the jobs, as many at once as there are threads and memory for.
    ///
    /// `shared_bytes` are already allocated for all of them, and each takes `bytes_per_run` more.
    /// One job gives its own report, and several give theirs as the list `runs`.
    pub(crate) fn run<Job: Send>(
        &self,
        jobs: Vec<Job>,
        shared_bytes: u64,
        bytes_per_run: u64,
        run: impl Fn(Job) -> Result<Report> + Sync + Send,
    ) -> Result<Report> {
        let unused = self.memory_limit().unwrap_or(u64::MAX).saturating_sub(shared_bytes);
        let spare = unused.min(self.memory());
        let threads = match self.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            threads => threads.into(),
        };
        let at_once = runs_at_once(threads.min(jobs.len()), spare, bytes_per_run);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(at_once).build()?;
        let jobs = jobs.into_par_iter().with_max_len(1);
        let reports = pool.install(|| jobs.map(run).collect::<Result<Vec<_>>>())?;
        Ok(match <[Report; 1]>::try_from(reports) {
            Ok([report]) => report,
            Err(reports) => Report::of_runs(reports),
        })
    }
}

fn runs_at_once(threads: usize, spare_bytes: u64, bytes_per_run: u64) -> usize {
    (spare_bytes / bytes_per_run.max(1)).min(threads as u64).max(1) as usize
}

/// What Linux can give without swapping.
fn free_memory() -> Option<u64> {
    let table = fs::read_to_string("/proc/meminfo").ok()?;
    let row = table.lines().find_map(|row| row.strip_prefix("MemAvailable:"))?;
    Some(row.split_whitespace().next()?.parse::<u64>().ok()? << 10)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn memory_limits_the_runs_but_never_stops_them() {
        let runs = [0, 199, 200, 10_000].map(|spare| runs_at_once(4, spare, 100));
        assert_eq!(runs, [1, 1, 2, 4]);
    }
}
