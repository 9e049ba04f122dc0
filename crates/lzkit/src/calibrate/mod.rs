//! Fitting a profile to this machine.
//!
//! Archives are made up of random tokens, each in other proportions, and timed in the real decoder.
//! The time of each step is the non-negative least-squares fit to those times, plus a margin.

mod fit;
mod lz4;
mod recipe;
mod version_2;
mod workload;
mod zstd;

use std::hint::black_box;
use std::time::{Duration, Instant};
use std::{env, fs};

use lzkit_cost::profile::Step;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::{Error, Profile, Result};
use fit::{Fit, Timing};
use workload::Workload;

/// Each workload is timed in several rounds, so that a busy spell of the machine misses some.
const MIN_ROUNDS: usize = 3;
/// Further rounds start until the timing has taken this long.
const DURATION: Duration = Duration::from_secs(12);
/// The least time for which a workload is repeated in one round. A quick one is bound by writing its
/// output, and takes several decodes to win the cache back from the workload before.
const SETTLING: Duration = Duration::from_millis(6);

/// Decodes one bare LZ4 block into a buffer of exactly its size, and says whether that succeeded.
pub type Lz4Decoder = fn(block: &[u8], out: &mut [u8]) -> bool;

/// Decodes one zstd frame into a buffer of exactly its size, and says whether that succeeded.
pub type ZstdDecoder = fn(frame: &[u8], out: &mut [u8]) -> bool;

/// Measures how long each step of decoding takes on this machine: a [`Calibration`] with no options.
pub fn calibrate() -> Result<Profile> {
    Calibration::default().run().map(|calibrated| calibrated.profile)
}

/// What to time, beyond our own decoder on random tokens.
///
/// ```no_run
/// let typical = std::fs::read("typical.bin")?;
/// let calibrated = lzkit::Calibration::default().sample(&typical).run()?;
/// std::fs::write("server.profile", calibrated.profile.to_string())?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Calibration<'a> {
    samples: Vec<&'a [u8]>,
    lz4_decoder: Option<Lz4Decoder>,
    zstd_decoder: Option<ZstdDecoder>,
}

/// A profile, and how well it fits the timings behind it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Calibrated {
    /// The times, margin included.
    pub profile: Profile,
    /// The fraction by which our decoder's times were raised, so that four workloads in five decode
    /// no slower than predicted.
    pub margin: f64,
    /// The median relative error of its predictions, before that.
    pub median_error: f64,
}

impl<'a> Calibration<'a> {
    /// The most bytes of a sample that are used: one block of the default size.
    pub const MAX_SAMPLE: usize = workload::LARGEST_BLOCK;

    /// Also times archives of the start of `data`, which fits the profile to data of its kind. It
    /// is compressed a few times for that.
    pub fn sample(mut self, data: &'a [u8]) -> Self {
        if !data.is_empty() {
            self.samples.push(&data[..data.len().min(Self::MAX_SAMPLE)]);
        }
        self
    }

    /// Also times a decoder for [`Format::Lz4`](crate::Format::Lz4), such as liblz4's
    /// `LZ4_decompress_safe`. Otherwise its steps are the built-in ones, scaled by this machine's
    /// overall speed.
    pub fn lz4_decoder(self, decoder: Lz4Decoder) -> Self {
        Self { lz4_decoder: Some(decoder), ..self }
    }

    /// The same for [`Format::Zstd`](crate::Format::Zstd), such as libzstd's `ZSTD_decompress`.
    pub fn zstd_decoder(self, decoder: ZstdDecoder) -> Self {
        Self { zstd_decoder: Some(decoder), ..self }
    }

    /// Takes about 15 seconds on one thread, and 200 MB; more with samples. Run it while the machine
    /// is as busy as it will be when it decodes.
    pub fn run(&self) -> Result<Calibrated> {
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let mut workloads = workload::workloads(&mut rng, &self.samples)?;
        let own_count = workloads.len();
        if let Some(decoder) = self.lz4_decoder {
            workloads.extend(lz4::workloads(&mut rng, &self.samples, decoder)?);
        }
        let lz4_end = workloads.len();
        if let Some(decoder) = self.zstd_decoder {
            workloads.extend(zstd::workloads(&mut rng, &self.samples, decoder)?);
        }
        let timings = best_times(&workloads)?;

        // Each decoder has steps of its own, and gets the margin that it needs.
        let fit = |timings| Fit::new(timings, &Profile::default());
        let own = fit(&timings[..own_count]);
        let others = [("lz4_", &timings[own_count..lz4_end]), ("zstd_", &timings[lz4_end..])]
            .map(|(prefix, timings)| (prefix, (!timings.is_empty()).then(|| fit(timings))));
        let time = |step: Step| {
            let other = others.iter().find(|(prefix, _)| step.key().starts_with(prefix));
            other.and_then(|(_, fit)| fit.as_ref()).unwrap_or(&own).picoseconds(step)
        };
        Ok(Calibrated {
            profile: Profile::from_fn(time).with_machine(machine()),
            margin: own.margin,
            median_error: own.median_error,
        })
    }
}

fn best_times(workloads: &[Workload]) -> Result<Vec<Timing>> {
    let untimed =
        |workload: &Workload| Timing { work: workload.work.clone(), picoseconds: f64::MAX };
    let mut timings: Vec<_> = workloads.iter().map(untimed).collect();
    let mut out = vec![1; workloads.iter().map(|workload| workload.size).max().unwrap_or(0)];
    let (began, mut rounds) = (Instant::now(), 0);
    while rounds < MIN_ROUNDS || began.elapsed() < DURATION {
        for (workload, timing) in workloads.iter().zip(&mut timings) {
            let time = settled_time(workload, &mut out[..workload.size])?;
            // A coarse clock can read 0, which no relative error could be taken of.
            timing.picoseconds = timing.picoseconds.min(1e12 * time.as_secs_f64().max(1e-9));
        }
        rounds += 1;
    }
    Ok(timings)
}

/// The best time of at least two decodes in a row.
fn settled_time(workload: &Workload, out: &mut [u8]) -> Result<Duration> {
    let (began, mut best, mut decodes) = (Instant::now(), Duration::MAX, 0);
    while decodes < 2 || began.elapsed() < SETTLING {
        let start = Instant::now();
        if !(workload.decode)(&workload.archive, black_box(out)) {
            return Err(Error::Verification);
        }
        (best, decodes) = (best.min(start.elapsed()), decodes + 1);
    }
    Ok(best)
}

/// The processor's name where Linux tells it, and otherwise its architecture.
fn machine() -> String {
    let info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name: &str| {
        let mut fields = info.lines().filter_map(|line| line.split_once(':'));
        fields.find(|(key, _)| key.trim() == name).map(|(_, value)| value.trim())
    };
    match ["model name", "cpu family", "model"].map(field) {
        // A virtual machine's name alone often hides the generation.
        [Some(name), Some(family), Some(model)] => {
            format!("{name} (family {family}, model {model})")
        }
        [name, ..] => name.unwrap_or(env::consts::ARCH).to_owned(),
    }
}
