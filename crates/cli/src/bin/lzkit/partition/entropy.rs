//! `lzkit entropy`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use lzkit_cost::entropy::{Grams, MAX_SYMBOLS};
use lzkit_partition::{Cost, Measure};

use super::flags::parse_order;
use super::text::Text;
use crate::input::{Limit, TextFormat};
use crate::report::Report;

#[derive(Args)]
pub(crate) struct Entropy {
    /// The input, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    format: TextFormat,
    /// Predict each symbol from the K before it
    #[arg(long, value_name = "K", default_value = "0")]
    #[arg(allow_negative_numbers = true, value_parser = parse_order)]
    order: usize,
    /// Take words and the gaps between them as the symbols, in place of bytes
    #[arg(long)]
    words: bool,
}

impl Entropy {
    pub(super) fn run(self) -> Result<Report> {
        let limit = Limit::bytes(MAX_SYMBOLS).with_footprint(if self.order == 0 { 5 } else { 13 });
        let text = Text::read(&self.file, self.format, self.words, limit)?;
        let grams = match &text {
            Text::Bytes(bytes) => Grams::new(bytes, self.order),
            Text::Words(words) => Grams::new(words.symbols(), self.order),
        }?;
        let bits = |measure| Cost::new(measure, self.order).of_grams(&grams);
        let (plain, adaptive) = (bits(Measure::Plain)?.to_f64(), bits(Measure::Adaptive)?.to_f64());
        let symbols = text.length().max(1) as f64;
        Ok(text
            .report(text.alphabet())
            .with("order", self.order)
            .with("distinct_grams", grams.distinct())
            .with("bits", plain)
            .with("bits_per_symbol", plain / symbols)
            .with("adaptive_bits", adaptive)
            .with("adaptive_bits_per_symbol", adaptive / symbols))
    }
}
