//! `lzkit approx`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use clap::{Args, Subcommand};
use lzkit_approx::{Error, FileSource, Options, Progress, Shrink, Source};
use lzkit_cli::progress;
use lzkit_cli::units::{format_size, parse_size};

use crate::files::{Files, ParseFiles};
use crate::input::TextFormat;
use crate::report::Report;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Approximate the LZ77 parse in memory that follows the phrases, not the text (Gagie)
    Approx(Approx),
}

#[derive(Args)]
pub(crate) struct Approx {
    /// The text. It is read many times, so it cannot be a pipe
    file: PathBuf,
    #[command(flatten)]
    format: TextFormat,
    #[command(flatten)]
    trade: Trade,
    /// Join neighbouring phrases until no two can be joined, which leaves at most 2z
    #[arg(long)]
    merge: bool,
    /// Stop if the phrases would need more memory than this
    #[arg(short = 'M', long, value_name = "N", default_value = "4G", value_parser = parse_size)]
    memory: u64,
    /// Threads for each pass; 0 means one for each core
    #[arg(short = 'T', long, value_name = "N", default_value_t = 0)]
    #[arg(value_parser = clap::value_parser!(u16).range(..=1024))]
    threads: u16,
    /// Seed for the fingerprints' random base. The phrases do not depend on it
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Print a line for each pass on standard error
    #[arg(short, long)]
    verbose: bool,
    #[command(flatten)]
    outputs: ParseFiles,
}

#[derive(Args)]
#[group(required = true, multiple = false)]
struct Trade {
    /// The paper's ε, in (0, 1]: the same as --shrink n^E for a text of n bytes
    #[arg(long, value_name = "E", allow_negative_numbers = true)]
    epsilon: Option<f64>,
    /// Shorten the window by one part in B after each pass. It takes about B ln n passes
    #[arg(long, value_name = "B", allow_negative_numbers = true)]
    shrink: Option<f64>,
}

impl Command {
    pub(crate) fn run(self, files: &Files) -> Result<Report> {
        let Self::Approx(command) = self;
        let source = open(&command.file, command.format)?;
        let shrink = match command.trade {
            Trade { shrink: Some(factor), .. } => Shrink::new(factor)?,
            Trade { epsilon, .. } => {
                Shrink::from_epsilon(epsilon.context("give --epsilon or --shrink")?, source.len())?
            }
        };
        let mut options = Options::new(shrink);
        options.merge = command.merge;
        options.memory_limit = Some(command.memory);
        options.seed = command.seed;
        let outputs = command.outputs.create(files, &command.file)?;

        let pool = rayon::ThreadPoolBuilder::new().num_threads(command.threads.into()).build()?;
        let bar = progress::spinner("");
        let show = |pass| {
            let line = describe(pass);
            if command.verbose {
                // Nobody reading the progress is no reason to give up the parse.
                let _ = bar.suspend(|| writeln!(io::stderr(), "{line}"));
            }
            bar.set_message(line);
        };
        let outcome = pool.install(|| lzkit_approx::parse(&source, &options, show));
        drop(bar);
        let outcome = outcome
            .map_err(explain)
            .with_context(|| format!("cannot parse {}", command.file.display()))?;
        outputs.write(&outcome.parse)?;
        Ok(Report::new()
            .with("input_bytes", source.len())
            .with("shrink", shrink.factor())
            .with("epsilon", shrink.epsilon(source.len()))
            .with("phrases", outcome.parse.len())
            .with("unmerged_phrases", outcome.unmerged_phrases)
            .with("passes", outcome.passes)
            .with("merge_passes", outcome.merge_passes)
            .with("retries", outcome.retries)
            .with("bytes_read", outcome.bytes_read))
    }
}

fn open(path: &Path, format: TextFormat) -> Result<FileSource> {
    const WHY: &str = "this parser makes many passes over its input, so it needs a seekable file; \
                       save the text to a file first";
    ensure!(path.as_os_str() != "-", "cannot read standard input as a pipe: {WHY}");
    let name = path.display();
    let not_seekable = || format!("{name} is a pipe or other stream: {WHY}");
    // Asked before opening, because opening a named pipe waits for a writer.
    let kind = fs::metadata(path).with_context(|| format!("cannot read {name}"))?.file_type();
    ensure!(!kind.is_dir(), "cannot read {name}: it is a directory");
    #[cfg(unix)]
    ensure!(
        kind.is_file() || std::os::unix::fs::FileTypeExt::is_block_device(&kind),
        not_seekable()
    );
    let file = File::open(path).and_then(|file| format.text_file(file));
    let file = file.with_context(|| format!("cannot read {name}"))?;
    FileSource::new(file).with_context(not_seekable)
}

fn describe(Progress { pass, window, phrases, merge_round, .. }: Progress) -> String {
    let stage = match merge_round {
        0 => String::new(),
        round => format!(" (merge round {round})"),
    };
    format!("pass {pass}{stage}: window of {window} bytes, {phrases} phrases so far")
}

fn explain(error: Error) -> anyhow::Error {
    match error {
        Error::MemoryLimit { limit, needed, phrases } => anyhow!(
            "the phrases would not fit in the memory limit of {}: there are {phrases} so far, and \
             the next step alone needs {}; raise --memory",
            format_size(limit),
            format_size(needed)
        ),
        other => other.into(),
    }
}
