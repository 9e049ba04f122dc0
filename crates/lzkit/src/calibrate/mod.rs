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

/// Measures how long each step of decoding takes on this machine.
///
/// It takes 10 to 25 seconds on one thread, and about 200 MB. Run it while the machine is as busy
/// as it will be when it decodes. It times outputs of 16 MiB: smaller ones, which stay in the
/// cache, decode sooner than predicted. The steps of liblz4, which is not linked, are the built-in
/// ones scaled by this machine's overall speed.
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
            let archive = workload.archive()?;
            for _ in 0..2 {
                let start = Instant::now();
                black_box(decompress_into(&archive, &mut out))?;
                sample.picoseconds = sample.picoseconds.min(1e12 * start.elapsed().as_secs_f64());
            }
        }
        if began.elapsed() > PATIENCE {
            break;
        }
    }
    Ok(fit::fit(&samples, &Profile::default()))
}
