//! Fitting a profile to this machine.
//!
//! Archives are made up of random tokens, each in other proportions, and timed in the real decoder.
//! The time of each step is then the non-negative least-squares fit to those times.

mod fit;
mod workload;

use std::hint::black_box;
use std::time::{Duration, Instant};

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::{Profile, Result, decompress_into};
use fit::Sample;
use workload::{OUTPUT, Workload};

/// Each workload is timed in several rounds, so that a busy spell of the machine misses some.
const MOST_ROUNDS: usize = 10;
/// No further round starts after this long.
const PATIENCE: Duration = Duration::from_secs(20);
/// The least time for which a workload is repeated in one round. A quick one is bound by writing its
/// output, and takes several passes to win the cache back from the workload before.
const SETTLING: Duration = Duration::from_millis(8);

/// Measures how long each step of decoding takes on this machine.
///
/// It takes 10 to 25 seconds on one thread, and about 200 MB. Run it while the machine is as busy
/// as it will be when it decodes. It times outputs of 16 MiB in a reused buffer: smaller ones, which
/// stay in the cache, decode sooner than predicted. The steps of liblz4, which is not linked, are
/// the built-in ones scaled by this machine's overall speed.
pub fn calibrate() -> Result<Profile> {
    let began = Instant::now();
    let workloads = Workload::all(&mut ChaCha8Rng::seed_from_u64(0))?;
    let mut samples: Vec<_> = workloads
        .iter()
        .map(|it| Sample { work: it.work.clone(), picoseconds: f64::MAX })
        .collect();
    let mut out = vec![1; OUTPUT];
    for _ in 0..MOST_ROUNDS {
        for (workload, sample) in workloads.iter().zip(&mut samples) {
            let time = settled_time(&workload.archive()?, &mut out)?;
            sample.picoseconds = sample.picoseconds.min(1e12 * time.as_secs_f64());
        }
        if began.elapsed() > PATIENCE {
            break;
        }
    }
    Ok(fit::fit(&samples, &Profile::default()))
}

/// The best time of at least two decodes in a row.
fn settled_time(archive: &[u8], out: &mut [u8]) -> Result<Duration> {
    let (began, mut best, mut passes) = (Instant::now(), Duration::MAX, 0);
    while passes < 2 || began.elapsed() < SETTLING {
        let start = Instant::now();
        black_box(decompress_into(archive, out))?;
        (best, passes) = (best.min(start.elapsed()), passes + 1);
    }
    Ok(best)
}
