//! `lzkit lz77` and `lzkit batlz`.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use clap::{Args, Subcommand, ValueEnum};
use lzkit_batlz::{Error, MAX_TEXT_LEN};
use lzkit_cli::progress;
use lzkit_index::lz77;
use lzkit_phrase::Parse;

use crate::files::{Files, ParseFiles};
use crate::input::{Limit, read_input};
use crate::report::Report;

/// Above this, Greedy's stored maxima would take more than 1.7 GiB.
const MAX_LEN_FOR_VALUES: usize = 8 << 20;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Compute the exact LZ77 parse, with leftmost sources, and its chain lengths
    Lz77 {
        /// What a phrase is
        #[arg(long, value_enum, default_value_t = Form::Triples)]
        form: Form,
        #[command(flatten)]
        job: Job,
    },
    /// Parse so that every byte is few copies from an explicit one (Lipták, Masillo, Navarro)
    Batlz {
        /// The most copies between any byte and an explicit one
        #[arg(long, value_name = "C", allow_negative_numbers = true)]
        max_chain: u32,
        /// How to choose phrases
        #[arg(long, value_enum, default_value_t = Parser::Headroom)]
        parser: Parser,
        /// Greedy's form of range maxima; the parse is the same [default: values up to 8M, then bits]
        #[arg(long, value_enum)]
        rmq: Option<Rmq>,
        #[command(flatten)]
        job: Job,
    },
}

#[derive(Args)]
pub(crate) struct Job {
    /// The text, of less than 2 GiB
    file: PathBuf,
    #[command(flatten)]
    outputs: ParseFiles,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Form {
    /// The longest earlier match, then one explicit byte
    Triples,
    /// The longest earlier match, or one new byte
    Pairs,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Parser {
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
pub(crate) enum Rmq {
    /// Faster, in about 200 bytes of memory per byte
    Values,
    /// Slower, in about 40
    Bits,
}

impl Command {
    pub(crate) fn run(self, files: &Files) -> Result<Report> {
        match self {
            Self::Lz77 { form: Form::Triples, job } => job.run(files, lz77::triples),
            Self::Lz77 { form: Form::Pairs, job } => job.run(files, lz77::pairs),
            Self::Batlz { max_chain, parser, rmq, job } => {
                anyhow::ensure!(
                    rmq.is_none() || parser == Parser::Greedy,
                    "--rmq applies only to --parser greedy"
                );
                job.run(files, |text| {
                    lzkit_batlz::parse(text, max_chain, parser.resolve(rmq, text.len()))
                })
            }
        }
    }
}

impl Parser {
    fn resolve(self, rmq: Option<Rmq>, text_len: usize) -> lzkit_batlz::Parser {
        use lzkit_batlz::Parser as Library;
        match (self, rmq) {
            (Self::Greedy, Some(Rmq::Values)) => Library::Greedy,
            (Self::Greedy, None) if text_len <= MAX_LEN_FOR_VALUES => Library::Greedy,
            (Self::Greedy, _) => Library::GreedyCompact,
            (Self::Minmax, _) => Library::Minmax,
            (Self::Greedier, _) => Library::Greedier,
            (Self::Headroom, _) => Library::Headroom,
            (Self::Baseline1, _) => Library::Baseline1,
            (Self::Baseline2, _) => Library::Baseline2,
        }
    }
}

impl Job {
    fn run(
        self,
        files: &Files,
        parser: impl FnOnce(&[u8]) -> Result<Parse, Error>,
    ) -> Result<Report> {
        let outputs = self.outputs.create(files, &self.file)?;
        let text = read_input(&self.file, Limit::bytes(MAX_TEXT_LEN).with_footprint(16))?;
        let (spinner, start) = (progress::spinner("parsing"), Instant::now());
        let parse = parser(&text)?;
        let seconds = start.elapsed().as_secs_f64();
        drop((text, spinner));
        let chains = parse.chain_summary()?;
        outputs.write(&parse)?;
        Ok(Report::new()
            .with("input_bytes", parse.text_len())
            .with("phrases", parse.len())
            .with("max_chain", chains.max)
            .with("mean_chain", chains.mean)
            .with("seconds", seconds))
    }
}
