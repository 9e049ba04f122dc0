//! `lzkit measures`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use lzkit_cli::progress;
use lzkit_cost::entropy::{Cost, Measure};
use lzkit_index::{MAX_TEXT_LEN, SuffixArray, lz77, measures};

use crate::input::{Limit, TextFormat};
use crate::report::Report;

/// The text, and the numbering of its contexts for the entropies, in bytes per byte.
const FOOTPRINT: u64 = 13;

#[derive(Args)]
pub(crate) struct Measures {
    /// The text, of less than 2 GiB
    file: PathBuf,
    #[command(flatten)]
    format: TextFormat,
    /// List the empirical entropies of the orders from 0 to K, in bits per byte
    #[arg(long, value_name = "K", default_value_t = 2, allow_negative_numbers = true)]
    #[arg(value_parser = clap::value_parser!(u8).range(..=16))]
    order: u8,
}

impl Measures {
    pub(crate) fn run(self) -> Result<Report> {
        let limit = Limit::bytes(MAX_TEXT_LEN).with_footprint(FOOTPRINT);
        let text = self.format.read(&self.file, limit)?;
        // One index at a time is in memory.
        let spinner = progress::spinner("entropies");
        let entropy = |order: u8| {
            let bits = Cost::new(Measure::Plain, order.into()).of(&text)?;
            Ok(bits.to_f64() / text.len().max(1) as f64)
        };
        let entropies = (0..=self.order).map(entropy).collect::<Result<Vec<_>>>()?;
        spinner.set_message("LZ77");
        let parse = lz77::triples(&text)?;
        let (phrases, chains) = (parse.len(), parse.chain_summary()?);
        drop(parse);
        spinner.set_message("BWT runs and δ");
        let suffixes = SuffixArray::new(&text)?;
        let delta = measures::delta(&suffixes);
        Ok(Report::new()
            .with("input_bytes", text.len())
            .with("sigma", measures::alphabet_size(&text))
            .with("entropies", entropies)
            .with("phrases", phrases)
            .with("max_chain", chains.max)
            .with("mean_chain", chains.mean)
            .with("bwt_runs", measures::bwt_runs(&suffixes))
            .with("delta", delta.value())
            .with("delta_length", delta.length))
    }
}
