//! The flags that choose the integer codes.

use std::num::NonZeroU32;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum};
use lzkit_cli::units::parse_size;
use lzkit_cost::model::{Bits, IntegerCode};

/// The default window and longest copy of the codes that grow linearly. It is LZ4's own window.
const LINEAR_LIMIT: u32 = 65_535;
const DEFAULT_DIVISOR: NonZeroU32 = NonZeroU32::new(1024).unwrap();

#[derive(Args)]
pub(super) struct CodeFlags {
    /// The integer code for both distances and lengths
    #[arg(long, value_enum, required_unless_present_all = ["distance_encoder", "length_encoder"])]
    encoder: Option<Encoder>,
    /// Another code for the distances alone
    #[arg(long, value_enum, value_name = "ENCODER", hide_possible_values = true)]
    distance_encoder: Option<Encoder>,
    /// Another code for the lengths alone
    #[arg(long, value_enum, value_name = "ENCODER", hide_possible_values = true)]
    length_encoder: Option<Encoder>,
    /// Golomb's parameter [default: 1024]
    #[arg(long, value_name = "M", value_parser = parse_positive)]
    golomb_parameter: Option<NonZeroU32>,
    /// Truncated binary's range, which limits what it codes [default: the text's length]
    #[arg(long, value_name = "R", value_parser = parse_positive)]
    range: Option<NonZeroU32>,
    /// The farthest that a copy may reach [default: 65535 for golomb and lz4, else no limit]
    #[arg(long, value_name = "N", value_parser = parse_positive)]
    window: Option<NonZeroU32>,
    /// The longest that a copy may be [default: 65535 for golomb and lz4, else no limit]
    #[arg(long, value_name = "N", value_parser = parse_positive)]
    max_length: Option<NonZeroU32>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Encoder {
    /// Elias gamma
    Gamma,
    /// Elias delta
    Delta,
    /// Golomb
    Golomb,
    /// Truncated binary
    Truncated,
    /// LZ4's code for lengths: bytes that add up, all 255 but the last. Real LZ4 has 16-bit
    /// distances: for those, add --distance-encoder truncated --range 64K
    Lz4,
    /// Seven bits in each byte
    Bytes,
}

impl CodeFlags {
    /// The codes for a text of this length, with their window and longest copy.
    pub(super) fn resolve(&self, text_len: usize) -> Result<(Bits, [u32; 2])> {
        let chosen = |own: Option<Encoder>| own.or(self.encoder).context("give --encoder");
        let encoders = [chosen(self.distance_encoder)?, chosen(self.length_encoder)?];
        ensure!(
            self.golomb_parameter.is_none() || encoders.contains(&Encoder::Golomb),
            "--golomb-parameter needs --encoder golomb, for distances or lengths"
        );
        ensure!(
            self.range.is_none() || encoders.contains(&Encoder::Truncated),
            "--range needs --encoder truncated, for distances or lengths"
        );
        let whole_text = NonZeroU32::new(text_len as u32).unwrap_or(NonZeroU32::MIN);
        let [distance, length] = encoders.map(|encoder| match encoder {
            Encoder::Gamma => IntegerCode::Gamma,
            Encoder::Delta => IntegerCode::Delta,
            Encoder::Golomb => {
                IntegerCode::Golomb(self.golomb_parameter.unwrap_or(DEFAULT_DIVISOR))
            }
            Encoder::Truncated => IntegerCode::Truncated(self.range.unwrap_or(whole_text)),
            Encoder::Lz4 => IntegerCode::Lz4,
            Encoder::Bytes => IntegerCode::Bytes,
        });
        let limit = |(given, encoder): (Option<NonZeroU32>, Encoder)| {
            let is_linear = matches!(encoder, Encoder::Golomb | Encoder::Lz4);
            given.map_or(if is_linear { LINEAR_LIMIT } else { u32::MAX }, NonZeroU32::get)
        };
        let limits = [(self.window, encoders[0]), (self.max_length, encoders[1])].map(limit);
        Ok((Bits { distance, length }, limits))
    }
}

fn parse_positive(text: &str) -> Result<NonZeroU32, String> {
    let number = u32::try_from(parse_size(text)?).ok().and_then(NonZeroU32::new);
    number.ok_or_else(|| format!("it must be from 1 to {}", u32::MAX))
}
