//! `lzkit partition`.

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use clap::{Args, ValueEnum};
use lzkit_codec::piece::{Coder, MAX_TEXT_LEN, Method};
use lzkit_cost::entropy::MAX_SYMBOLS;

use super::bzip2::BZIP2;
use super::compressor::Compressor;
use super::deflate::DEFLATE;
use super::flags::{CostFlags, SearchFlags, parse_count, parse_order};
use super::text::{Text, cut};
use super::{coded, huffword};
use crate::files::Files;
use crate::input::{Limit, TextFormat};
use crate::report::Report;

#[derive(Args)]
pub(crate) struct Cut {
    /// The input, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    format: TextFormat,
    #[command(flatten)]
    cost: CostFlags,
    /// Price the pieces by a real coder, and compare its output with that for fixed blocks
    #[arg(long)]
    coder: Option<CoderName>,
    /// Predict each symbol from the K before it
    #[arg(long, value_name = "K", allow_negative_numbers = true, value_parser = parse_order)]
    order: Option<usize>,
    #[command(flatten)]
    search: SearchFlags,
    /// Cut only at multiples of G symbols, which is much faster
    #[arg(long, value_name = "G", default_value = "1")]
    #[arg(allow_negative_numbers = true, value_parser = parse_count)]
    step: usize,
    /// How many threads may run the coder; 0 means all. The output does not depend on it
    #[arg(short = 'T', long, value_name = "N", default_value = "0")]
    threads: u16,
    /// Write the coded pieces, for `lzkit expand`, `bzip2 -d` or `gzip -d` to read
    #[arg(short, long, value_name = "OUT", requires = "coder")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum CoderName {
    /// A stored Huffman code for each context
    Huffman,
    /// Arithmetic coding by stored counts
    Arithmetic,
    /// Arithmetic coding by the counts so far
    Adaptive,
    /// A standard .bz2 file, in which a block ends at each cut
    Bzip2,
    /// A standard .gz file of one member, in which a block ends at each cut
    #[value(alias = "gzip")]
    Deflate,
    /// Huffman codes for words and for the gaps between them; the same as huffman with --words
    Huffword,
}

/// A coder whose flags have been checked.
enum ChosenCoder {
    Bytes(Coder),
    Huffword,
    Stock(Compressor),
}

impl Cut {
    pub(super) fn run(self, files: &Files) -> Result<Report> {
        match self.coder {
            None => self.by_cost(),
            Some(name) => self.by_coder(&self.choose(name)?, files),
        }
    }

    fn choose(&self, name: CoderName) -> Result<ChosenCoder> {
        let bytes = |method| Coder::new(method, self.order.unwrap_or(0)).map(ChosenCoder::Bytes);
        let coder = match (name, self.cost.words) {
            (CoderName::Huffword, _) | (CoderName::Huffman, true) => ChosenCoder::Huffword,
            (_, true) => bail!("this coder takes bytes; with --words, use --coder huffword"),
            (CoderName::Huffman, _) => bytes(Method::Huffman)?,
            (CoderName::Arithmetic, _) => bytes(Method::Arithmetic)?,
            (CoderName::Adaptive, _) => bytes(Method::Adaptive)?,
            (CoderName::Bzip2, _) => ChosenCoder::Stock(BZIP2),
            (CoderName::Deflate, _) => ChosenCoder::Stock(DEFLATE),
        };
        match coder {
            ChosenCoder::Bytes(_) => {}
            ChosenCoder::Huffword => {
                ensure!(self.order.unwrap_or(0) == 0, "Huffword has order 0: leave out --order");
            }
            ChosenCoder::Stock(_) => {
                ensure!(self.order.is_none(), "this coder has no order: leave out --order");
                let epsilon = self.search.epsilon;
                ensure!(epsilon.is_none(), "this coder's cuts have no bound: leave out --epsilon");
            }
        }
        Ok(coder)
    }

    fn by_cost(&self) -> Result<Report> {
        // The argument parser waives a requirement that conflicts with another flag.
        ensure!(self.output.is_none(), "-o needs --coder: a cost writes nothing");
        let options = self.search.options(self.step)?;
        let limit = Limit::bytes(MAX_SYMBOLS).with_footprint(if self.step == 1 { 16 } else { 1 });
        let text = Text::read(&self.file, self.format, self.cost.words, limit)?;
        let alphabet = text.alphabet();
        let cost = self.cost.cost(self.order, alphabet, text.length())?;
        let found = match &text {
            Text::Bytes(bytes) => cut(bytes, &cost, &options),
            Text::Words(words) => cut(words.symbols(), &cost, &options),
        }?;
        Ok(text
            .report(alphabet)
            .with("order", cost.order)
            .with("lambda", cost.entropy_factor.to_f64())
            .with("piece_bits", cost.per_piece.to_f64())
            .with("bits", found.bits.to_f64())
            .with("pieces", found.ends.len())
            .with("ends", Vec::from_iter(found.ends.iter().map(|&end| text.offset(end)))))
    }

    fn by_coder(&self, coder: &ChosenCoder, files: &Files) -> Result<Report> {
        let options = self.search.options(self.step)?;
        let output =
            self.output.as_ref().map(|path| files.create(path, &[&self.file])).transpose()?;
        let text = self.format.read(&self.file, Limit::bytes(MAX_TEXT_LEN))?;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.into()).build()?;
        let coded = pool.install(|| match coder {
            ChosenCoder::Bytes(coder) => coded::compress(&text, *coder, &options),
            ChosenCoder::Huffword => huffword::compress(&text, &options),
            ChosenCoder::Stock(compressor) => compressor.compress(&text, &options),
        })?;
        output.map_or(Ok(()), |output| output.write(|out| out.write_all(&coded.file)))?;
        Ok(Report::new()
            .with("input_bytes", text.len())
            .with("output_bytes", coded.file.len())
            .with("whole_bytes", coded.whole_bytes)
            .with("best_fixed_bytes", coded.best_fixed_bytes)
            .with("best_fixed_block", coded.best_fixed_block)
            .with("bits", coded.partition.bits.to_f64())
            .with("pieces", coded.partition.ends.len())
            .with("ends", coded.partition.ends))
    }
}
