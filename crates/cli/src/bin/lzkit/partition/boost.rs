//! `lzkit boost`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use lzkit_codec::piece::{Coder, Prices};
use lzkit_index::MAX_TEXT_LEN;
use lzkit_partition::{Bits, Bwt, Cost, Options, Partition, Symbol};

use super::flags::{CostFlags, MethodName, SearchFlags, parse_count};
use super::text::{Text, cut};
use crate::input::{Limit, TextFormat};
use crate::report::Report;

#[derive(Args)]
pub(crate) struct Boost {
    /// The input, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    format: TextFormat,
    #[command(flatten)]
    cost: CostFlags,
    /// Price the pieces by an estimate of this coder, and report the bytes that it really writes
    #[arg(long)]
    coder: Option<MethodName>,
    #[command(flatten)]
    search: SearchFlags,
    /// Cut only at multiples of G symbols. The booster cuts anywhere
    #[arg(long, value_name = "G", default_value = "1")]
    #[arg(allow_negative_numbers = true, value_parser = parse_count)]
    step: usize,
}

/// Three ways to cut one transform.
struct Comparison {
    whole: Bits,
    booster: Partition,
    ours: Partition,
}

impl Boost {
    pub(super) fn run(self) -> Result<Report> {
        ensure!(!self.cost.words || self.coder.is_none(), "these coders take bytes, not --words");
        let options = self.search.options(self.step)?;
        let text = Text::read(
            &self.file,
            self.format,
            self.cost.words,
            Limit::bytes(MAX_TEXT_LEN).with_footprint(12),
        )?;
        let (alphabet, length) = (text.alphabet(), text.length());
        options.check_effort(length, 1)?;
        let coder = self.coder.map(|name| Coder::new(name.into(), 0)).transpose()?;
        let cost = match coder {
            Some(coder) => Prices::new(coder, length)?.estimate(),
            None => self.cost.cost(Some(0), alphabet, length)?,
        };
        let mut report = text.report(alphabet);
        let Comparison { whole, booster, ours } = match &text {
            Text::Words(words) => Comparison::new(&Bwt::new(words.symbols())?, &cost, &options)?,
            Text::Bytes(bytes) => {
                let transform = Bwt::new(bytes)?;
                let comparison = Comparison::new(&transform, &cost, &options)?;
                if let Some(coder) = coder {
                    let size =
                        |ends| coder.encode(transform.symbols(), ends).map(|file| file.len());
                    report = report
                        .with("whole_bytes", size(&[length][..length.min(1)])?)
                        .with("booster_bytes", size(&comparison.booster.ends)?)
                        .with("output_bytes", size(&comparison.ours.ends)?);
                }
                comparison
            }
        };
        Ok(report
            .with("whole_bits", whole.to_f64())
            .with("booster_bits", booster.bits.to_f64())
            .with("bits", ours.bits.to_f64())
            .with("booster_pieces", booster.ends.len())
            .with("pieces", ours.ends.len())
            .with("ends", ours.ends))
    }
}

impl Comparison {
    fn new<S: Symbol>(transform: &Bwt<S>, cost: &Cost, options: &Options) -> Result<Self> {
        let ours = cut(transform.symbols(), cost, options)?;
        Ok(Self { whole: cost.of(transform.symbols())?, booster: transform.booster(cost)?, ours })
    }
}
