//! `lzkit partition`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use lzkit_codec::piece::{Coder, MAX_TEXT_LEN, Method};
use lzkit_cost::entropy::MAX_SYMBOLS;

use super::flags::{CostFlags, SearchFlags, parse_count, parse_order};
use super::text::{Text, cut};
use super::{bzip2, coded};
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
    /// Write the coded pieces, for `lzkit expand` or `bzip2 -d` to read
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
}

impl Cut {
    pub(super) fn run(self, files: &Files) -> Result<Report> {
        match self.coder {
            None => self.by_cost(),
            Some(CoderName::Huffman) => self.by_coder(Some(Method::Huffman), files),
            Some(CoderName::Arithmetic) => self.by_coder(Some(Method::Arithmetic), files),
            Some(CoderName::Adaptive) => self.by_coder(Some(Method::Adaptive), files),
            Some(CoderName::Bzip2) => self.by_coder(None, files),
        }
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
            .with("piece_bits", cost.per_piece.to_f64())
            .with("bits", found.bits.to_f64())
            .with("pieces", found.ends.len())
            .with("ends", Vec::from_iter(found.ends.iter().map(|&end| text.offset(end)))))
    }

    /// With no `method`, the coder is bzip2.
    fn by_coder(&self, method: Option<Method>, files: &Files) -> Result<Report> {
        let options = self.search.options(self.step)?;
        let coder = method.map(|method| Coder::new(method, self.order.unwrap_or(0))).transpose()?;
        if coder.is_none() {
            ensure!(self.order.is_none(), "bzip2 has no order: leave out --order");
            ensure!(
                self.search.epsilon.is_none(),
                "bzip2's cuts have no bound: leave out --epsilon"
            );
        }
        let output =
            self.output.as_ref().map(|path| files.create(path, &[&self.file])).transpose()?;
        let text = self.format.read(&self.file, Limit::bytes(MAX_TEXT_LEN))?;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.into()).build()?;
        let coded = pool.install(|| match coder {
            Some(coder) => coded::compress(&text, coder, &options),
            None => bzip2::compress(&text, &options),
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
