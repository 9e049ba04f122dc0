//! `lzkit lz77` and `lzkit batlz`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use clap::{Args, Subcommand, ValueEnum};
use lzkit_batlz::{Index, MAX_TEXT_LEN, MeanChainIndex, Memory};
use lzkit_cli::progress;
use lzkit_index::lz77;
use lzkit_phrase::Parse;

use crate::files::{Files, ParseFiles, ParseOutputs};
use crate::input::{Limit, TextFormat};
use crate::report::Report;
use crate::sweep::Sweep;

/// The text, the suffix array and the rest of exact LZ77's index, in bytes per byte.
const LZ77_FOOTPRINT: u64 = 6;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Compute the exact LZ77 parse, with leftmost sources, and its chain lengths
    Lz77(Lz77),
    /// Parse so that every byte is few copies from an explicit one (Lipták, Masillo, Navarro)
    Batlz(Batlz),
}

#[derive(Args)]
pub(crate) struct Lz77 {
    /// The text, of less than 2 GiB
    file: PathBuf,
    /// What a phrase is
    #[arg(long, value_enum, default_value_t = Form::Triples)]
    form: Form,
    #[command(flatten)]
    format: TextFormat,
    #[command(flatten)]
    outputs: ParseFiles,
}

#[derive(Args)]
pub(crate) struct Batlz {
    /// The text, of less than 2 GiB
    file: PathBuf,
    /// The most copies between any byte and an explicit one. A list, such as 4,8,12, runs each from
    /// one index, and puts the value in the outputs' names
    #[arg(long, value_name = "C", value_delimiter = ',', allow_negative_numbers = true)]
    #[arg(required_unless_present = "mean_chain")]
    max_chain: Vec<u32>,
    /// Bound the mean over all bytes of that number, with or without --max-chain. It takes a list too
    #[arg(long, value_name = "X", value_delimiter = ',', allow_negative_numbers = true)]
    #[arg(value_parser = parse_mean)]
    mean_chain: Vec<f64>,
    /// How to choose phrases
    #[arg(long, value_enum, default_value_t = Parser::Headroom)]
    parser: Parser,
    /// Greedy's form of range maxima; the parse is the same [default: values if the memory allows]
    #[arg(long, value_enum)]
    rmq: Option<Rmq>,
    #[command(flatten)]
    sweep: Sweep,
    #[command(flatten)]
    format: TextFormat,
    #[command(flatten)]
    outputs: ParseFiles,
}

#[derive(Clone, Copy, ValueEnum)]
enum Form {
    /// The longest earlier match, then one explicit byte
    Triples,
    /// The longest earlier match, or one new byte
    Pairs,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Parser {
    /// The longest valid phrase, from any source
    Greedy,
    /// The longest valid phrase that ends at a suffix tree node, from the best source
    Minmax,
    /// The longest valid phrase, from the best source
    Greedier,
    /// Keeps chains short where the text is copied later; never worse than greedier
    Headroom,
    /// BAT-LZ1: LZ77, cut wherever a chain would be too long
    Baseline1,
    /// BAT-LZ2: LZ77, cut there and parsed afresh
    Baseline2,
}

#[derive(Clone, Copy, ValueEnum)]
enum Rmq {
    /// Faster, in about 200 bytes of memory per byte
    Values,
    /// Slower, in about 33
    Bits,
}

impl Command {
    pub(crate) fn run(self, files: &Files) -> Result<Report> {
        match self {
            Self::Lz77(command) => command.run(files),
            Self::Batlz(command) => command.run(files),
        }
    }
}

impl Lz77 {
    fn run(self, files: &Files) -> Result<Report> {
        let outputs = self.outputs.create(files, &self.file)?;
        let limit = Limit::bytes(MAX_TEXT_LEN).with_footprint(LZ77_FOOTPRINT);
        let text = self.format.read(&self.file, limit)?;
        let (spinner, start) = (progress::spinner("parsing"), Instant::now());
        let parse = match self.form {
            Form::Triples => lz77::triples(&text),
            Form::Pairs => lz77::pairs(&text),
        }?;
        drop((text, spinner));
        finish(&parse, start.elapsed(), outputs)
    }
}

impl Batlz {
    fn run(self, files: &Files) -> Result<Report> {
        ensure!(
            self.rmq.is_none() || self.parser == Parser::Greedy,
            "--rmq applies only to --parser greedy"
        );
        if self.mean_chain.is_empty() { self.bound_longest(files) } else { self.bound_mean(files) }
    }

    fn bound_longest(&self, files: &Files) -> Result<Report> {
        let outputs = self.outputs.create_each(files, &self.file, &self.max_chain)?;
        let (at_hand, bounds) = (self.sweep.memory(), &self.max_chain);
        let memory = |parser: lzkit_batlz::Parser, len: usize| {
            largest(bounds.iter().map(|&bound| parser.memory(len, bound)))
        };
        let choose = |len: usize| {
            let with_values = memory(lzkit_batlz::Parser::Greedy, len);
            let fits = len as u64 + with_values.index + with_values.per_parse <= at_hand;
            self.parser.resolve(self.rmq.unwrap_or(if fits { Rmq::Values } else { Rmq::Bits }))
        };
        let text = self.read(|len| memory(choose(len), len))?;
        let parser = choose(text.len());
        let (spinner, start) = (progress::spinner("parsing"), Instant::now());
        let index = Index::new(&text, parser)?;
        let mut jobs = Vec::from_iter(bounds.iter().copied().zip(outputs));
        if jobs.len() == 1 {
            let (bound, outputs) = jobs.remove(0);
            let parse = index.into_parse(bound);
            drop((text, spinner));
            return finish(&parse, start.elapsed(), outputs);
        }
        let memory = memory(parser, text.len());
        self.run_each(jobs, text.len(), memory, start.elapsed(), |bound| index.parse(bound))
    }

    fn bound_mean(&self, files: &Files) -> Result<Report> {
        ensure!(
            self.parser == Parser::Headroom,
            "--mean-chain has its own parser: leave out --parser"
        );
        let (bounds, outputs): (Vec<_>, _) = match (&*self.mean_chain, &*self.max_chain) {
            (means, longest @ ([] | [_])) => (
                means.iter().map(|&mean| (mean, longest.first().copied())).collect(),
                self.outputs.create_each(files, &self.file, means)?,
            ),
            (&[mean], longest) => (
                longest.iter().map(|&longest| (mean, Some(longest))).collect(),
                self.outputs.create_each(files, &self.file, longest)?,
            ),
            _ => anyhow::bail!("only one of --max-chain and --mean-chain can be a list"),
        };
        let memory = |len| {
            largest(
                bounds.iter().map(|&(mean, longest)| MeanChainIndex::memory(len, mean, longest)),
            )
        };
        let text = self.read(memory)?;
        let (_spinner, start) = (progress::spinner("parsing"), Instant::now());
        let index = MeanChainIndex::new(&text)?;
        let jobs = bounds.iter().copied().zip(outputs).collect();
        let parse = |(mean, longest)| index.parse(mean, longest);
        self.run_each(jobs, text.len(), memory(text.len()), start.elapsed(), parse)
    }

    /// Reads the text, unless the parser is sure to need more memory for it than there is.
    fn read(&self, memory: impl Fn(usize) -> Memory) -> Result<Vec<u8>> {
        let need = |len: usize| len as u64 + memory(len).least;
        let limit = Limit::bytes(MAX_TEXT_LEN).with_need(need, self.sweep.memory_limit());
        self.format.read(&self.file, limit)
    }

    /// Each run's time includes that of the index, as it would on its own.
    fn run_each<Bound: Send>(
        &self,
        jobs: Vec<(Bound, ParseOutputs)>,
        text_len: usize,
        memory: Memory,
        indexing: Duration,
        parse: impl Fn(Bound) -> Parse + Sync,
    ) -> Result<Report> {
        self.sweep.run(
            jobs,
            text_len as u64 + memory.index,
            memory.per_parse,
            |(bound, outputs)| {
                let start = Instant::now();
                let parse = parse(bound);
                finish(&parse, indexing + start.elapsed(), outputs)
            },
        )
    }
}

impl Parser {
    fn resolve(self, rmq: Rmq) -> lzkit_batlz::Parser {
        use lzkit_batlz::Parser as Library;
        match (self, rmq) {
            (Self::Greedy, Rmq::Values) => Library::Greedy,
            (Self::Greedy, Rmq::Bits) => Library::GreedyCompact,
            (Self::Minmax, _) => Library::Minmax,
            (Self::Greedier, _) => Library::Greedier,
            (Self::Headroom, _) => Library::Headroom,
            (Self::Baseline1, _) => Library::Baseline1,
            (Self::Baseline2, _) => Library::Baseline2,
        }
    }
}

/// The memory that does for each of several runs.
fn largest(runs: impl Iterator<Item = Memory>) -> Memory {
    let larger = |mut first: Memory, second: Memory| {
        first.least = first.least.max(second.least);
        first.index = first.index.max(second.index);
        first.per_parse = first.per_parse.max(second.per_parse);
        first
    };
    runs.reduce(larger).expect("the flags require a bound")
}

fn parse_mean(text: &str) -> Result<f64, &'static str> {
    let mean = text.parse().ok().filter(|mean| (0.0..f64::INFINITY).contains(mean));
    mean.ok_or("it must be a number, 0 or more")
}

/// Writes the parse, and reports on it.
fn finish(parse: &Parse, time: Duration, outputs: ParseOutputs) -> Result<Report> {
    let chains = parse.chain_summary()?;
    outputs.write(parse)?;
    Ok(Report::new()
        .with("input_bytes", parse.text_len())
        .with("phrases", parse.len())
        .with("max_chain", chains.max)
        .with("mean_chain", chains.mean)
        .with("seconds", time.as_secs_f64()))
}
