//! `--bench`: what each preset, or the goal given, does to the user's own files.

use std::fmt::Display;
use std::io::{self, Read, Write};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use lzkit::{Decompressor, Dictionary, Error, Goal, Options};
use lzkit_cli::units::{format_size, format_speed};

use crate::args::Cli;
use crate::console::Console;
use crate::input::Input;
use crate::list::percentage;
use crate::{Outcome, for_each_file, goal};

/// Work is repeated for this long and its best time counts, since other programs only slow it down.
const REPEAT_FOR: Duration = Duration::from_millis(100);
/// The best time of a small file has settled by then, and a folder may hold thousands of them.
const MAX_RUNS: usize = 100;
/// The first decode warms the caches, and one of the others may be disturbed.
const MIN_DECODES: usize = 4;

/// One row of the table.
#[derive(Clone, Copy)]
struct Measurement {
    original_bytes: u64,
    archive_bytes: u64,
    compress_time: Duration,
    predicted_decode_time: Option<Duration>,
    decode_time: Duration,
}

pub(crate) fn run(cli: &Cli, console: Console) -> Result<Outcome> {
    let options = goal::options(cli)?;
    goal::name_machine(&cli.compression, console);
    let goals = match goal::goal(&cli.compression)? {
        Some(goal) => vec![goal],
        None => (1..=9).map(Goal::Preset).collect(),
    };
    // For each file that succeeded, a measurement of each goal.
    let mut files: Vec<Vec<Measurement>> = Vec::new();
    let mut has_headings = false;
    let outcome = for_each_file(cli, console, |source| {
        let input = Input::open(source)?;
        let original = read_whole(&input).with_context(|| input.name.clone())?;
        let mut rows = Vec::new();
        for &goal in &goals {
            let spinner = console.spinner(format!("{} {}", input.name, label(goal)));
            let measured =
                measure(&input, &original, &options.clone().goal(goal), cli.dictionary());
            drop(spinner);
            let row = measured.with_context(|| input.name.clone())?;
            if !std::mem::replace(&mut has_headings, true) {
                print_line(HEADINGS)?;
            }
            row.print(goal, &input.name)?;
            rows.push(row);
        }
        files.push(rows);
        Ok(())
    });
    if let [first, others @ ..] = files.as_slice()
        && !others.is_empty()
    {
        for (index, &goal) in goals.iter().enumerate() {
            let total = others.iter().fold(first[index], |sum, rows| sum.plus(rows[index]));
            total.print(goal, &format!("(all {} files)", files.len()))?;
        }
    }
    Ok(outcome)
}

fn read_whole(input: &Input) -> Result<Vec<u8>> {
    // The original, its archive and a decoded copy take a quarter each, and so does the compressor.
    let limit = lzkit::installed_memory().map_or(u64::MAX, |bytes| bytes / 4);
    let mut original = Vec::new();
    let fits = input.regular.as_ref().is_none_or(|metadata| metadata.len() < limit)
        && ((&input.file).take(limit).read_to_end(&mut original).map_err(Error::Read)? as u64)
            < limit;
    ensure!(
        fits,
        "--bench works in memory, and its limit here is {}; give it a part, through head -c",
        format_size(limit)
    );
    Ok(original)
}

/// Compresses as a real run would, and decodes as a prediction assumes: on one thread, in memory,
/// into a warm buffer.
fn measure(
    input: &Input,
    original: &[u8],
    options: &Options,
    dictionary: Option<&Dictionary>,
) -> lzkit::Result<Measurement> {
    let mut archive = Vec::new();
    let (summary, compress_time) = best_time(1, || {
        archive.clear();
        match input.regular {
            Some(_) => lzkit::compress_file(&input.file, &mut archive, options, |_| ()),
            None => lzkit::compress_stream(original, &mut archive, options, |_| ()),
        }
    })?;
    let mut decoded = Vec::new();
    decoded.try_reserve_exact(original.len()).map_err(|_| Error::Allocation(original.len()))?;
    decoded.resize(original.len(), 0);
    let decompressor =
        || dictionary.into_iter().fold(Decompressor::new(), Decompressor::dictionary);
    let (_, decode_time) =
        best_time(MIN_DECODES, || decode(decompressor(), &archive, &mut decoded))?;
    if decoded != original {
        return Err(Error::Verification);
    }
    Ok(Measurement {
        original_bytes: summary.input_bytes,
        archive_bytes: summary.output_bytes,
        compress_time,
        predicted_decode_time: summary.predicted_decode_time,
        decode_time,
    })
}

/// A zstd frame is made for libzstd, which is several times as fast as our own reader of them.
fn decode(mut decompressor: Decompressor, archive: &[u8], out: &mut [u8]) -> lzkit::Result<()> {
    #[cfg(feature = "libzstd")]
    if lzkit::Format::detect(archive) == Some(lzkit::Format::Zstd) {
        let decoded = zstd::bulk::decompress_to_buffer(archive, out);
        return decoded.map(drop).map_err(|_| Error::Verification);
    }
    decompressor.decompress_into(archive, out).map(drop)
}

/// The last result of `work`, and its shortest time in `min_runs` or more.
fn best_time<T>(
    min_runs: usize,
    mut work: impl FnMut() -> lzkit::Result<T>,
) -> lzkit::Result<(T, Duration)> {
    let (first_start, mut best, mut runs) = (Instant::now(), Duration::MAX, 0);
    loop {
        let start = Instant::now();
        let result = work()?;
        best = best.min(start.elapsed());
        runs += 1;
        if runs == MAX_RUNS || runs >= min_runs && first_start.elapsed() >= REPEAT_FOR {
            return Ok((result, best));
        }
    }
}

const HEADINGS: [&str; 8] = [
    "Goal",
    "Original",
    "Compressed",
    "Ratio",
    "Compression",
    "Predicted decode",
    "Measured decode",
    "Name",
];

impl Measurement {
    fn plus(self, other: Self) -> Self {
        let predictions = self.predicted_decode_time.zip(other.predicted_decode_time);
        Self {
            original_bytes: self.original_bytes + other.original_bytes,
            archive_bytes: self.archive_bytes + other.archive_bytes,
            compress_time: self.compress_time + other.compress_time,
            predicted_decode_time: predictions.map(|(first, second)| first + second),
            decode_time: self.decode_time + other.decode_time,
        }
    }

    fn print(self, goal: Goal, name: &str) -> Result<()> {
        let speed = |time: Option<Duration>| match time {
            Some(time) if self.original_bytes > 0 && !time.is_zero() => {
                format_speed(self.original_bytes as f64 / time.as_secs_f64())
            }
            _ => "-".to_owned(),
        };
        print_line([
            label(goal),
            self.original_bytes.to_string(),
            self.archive_bytes.to_string(),
            percentage(self.archive_bytes, self.original_bytes),
            speed(Some(self.compress_time)),
            speed(self.predicted_decode_time),
            speed(Some(self.decode_time)),
            name.to_owned(),
        ])
    }
}

fn label(goal: Goal) -> String {
    match goal {
        Goal::Preset(preset) => format!("-{preset}"),
        _ => "given".to_owned(),
    }
}

/// The widths are fixed, so that each row can appear as soon as it is measured.
fn print_line(cells: [impl Display; 8]) -> Result<()> {
    let [goal, original, archive, ratio, compress, predicted, measured, name] = cells;
    let sizes = format!("{goal:<5} {original:>11} {archive:>11} {ratio:>8}");
    writeln!(io::stdout(), "{sizes} {compress:>12} {predicted:>17} {measured:>16}  {name}")
        .context("cannot write standard output")
}
