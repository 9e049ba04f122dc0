//! The flags that the partitioning commands share.

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use lzkit_cli::units::{SIZE_UNITS, parse_size};
use lzkit_codec::piece::Method;
use lzkit_cost::entropy::{MAX_ENTROPY_FACTOR, MAX_ORDER, MAX_PIECE_BITS};
use lzkit_partition::{Bits, Cost, Measure, Options, Search};

#[derive(Args)]
pub(super) struct SearchFlags {
    /// Find cuts that cost at most 1 + E times the best [default: 0.1]
    #[arg(long, value_name = "E", allow_negative_numbers = true, value_parser = parse_epsilon)]
    pub(super) epsilon: Option<f64>,
    /// Find the best cuts, in quadratic time
    #[arg(long, conflicts_with = "epsilon")]
    exact: bool,
    /// Allow no piece of more than B symbols
    #[arg(long, value_name = "B", allow_negative_numbers = true, value_parser = parse_count)]
    max_piece: Option<usize>,
}

impl SearchFlags {
    pub(super) fn options(&self, step: usize) -> Result<Options> {
        let mut options = Options::default().with_step(step);
        options.max_piece = self.max_piece;
        if self.exact {
            options.search = Search::Exact;
        } else if let Some(epsilon) = self.epsilon {
            options.search = Search::Within(epsilon);
        }
        options.check()?;
        Ok(options)
    }
}

#[derive(Args)]
pub(super) struct CostFlags {
    /// What a piece costs
    #[arg(long, default_value = "h0", conflicts_with = "coder")]
    cost: CostName,
    /// Charge each piece F bits. An entropy's default is σ log σ, or with --words or an order above
    /// 0, log σ for each distinct symbol of each context in the piece
    #[arg(long, value_name = "F", conflicts_with = "coder")]
    #[arg(allow_negative_numbers = true, value_parser = parse_piece_bits)]
    piece_bits: Option<Bits>,
    /// Multiply the entropy by L: the paper's λ, for a coder that is bounded by λ·nH and a model
    #[arg(long, value_name = "L", default_value = "1", conflicts_with = "coder")]
    #[arg(allow_negative_numbers = true, value_parser = parse_lambda)]
    lambda: Bits,
    /// Take words and the gaps between them as the symbols, in place of bytes
    #[arg(long)]
    pub(super) words: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum CostName {
    /// The entropy of order 0, and F bits
    H0,
    /// The same at order K, which is 1 by default
    Hk,
    /// The adaptive entropy of order 0, and F bits
    AdaptiveH0,
    /// The same at order K, which is 1 by default
    AdaptiveHk,
    /// The paper's bound for Huffman coding: nH + σ log σ + n
    Huffman,
    /// The paper's bound for arithmetic coding: nH + σ log n + (log n)/n
    Arithmetic,
}

impl CostFlags {
    /// The cost for a text of `length` symbols, `alphabet` of them distinct.
    pub(super) fn cost(
        &self,
        order: Option<usize>,
        alphabet: usize,
        length: usize,
    ) -> Result<Cost> {
        use CostName::*;
        let order = order.unwrap_or(usize::from(matches!(self.cost, Hk | AdaptiveHk)));
        ensure!(
            order == 0 || !matches!(self.cost, H0 | AdaptiveH0),
            "this cost has order 0; for order {order}, use --cost hk or --cost adaptive-hk"
        );
        // A piece has most of a text's bytes, but few of its words or longer strings.
        let is_entropy = !matches!(self.cost, Huffman | Arithmetic);
        let table = (Bits::log2(alphabet as u64) * alphabet).max(Bits::whole(1));
        let piece_bits =
            self.piece_bits.or((is_entropy && order == 0 && !self.words).then_some(table));
        let cost = match (self.cost, piece_bits) {
            (H0 | Hk, Some(_)) => Cost::new(Measure::Plain, order),
            (AdaptiveH0 | AdaptiveHk, Some(_)) => Cost::new(Measure::Adaptive, order),
            (H0 | Hk, None) => Cost::plain(order, alphabet),
            (AdaptiveH0 | AdaptiveHk, None) => Cost::adaptive(order, alphabet),
            (Huffman, _) => Cost::huffman(order, alphabet),
            (Arithmetic, _) => Cost::arithmetic(order, alphabet, length),
        };
        let per_piece = cost.per_piece + piece_bits.unwrap_or_default();
        Ok(cost.with_piece_bits(per_piece).with_entropy_factor(self.lambda))
    }
}

/// The coders of a piece file.
#[derive(Clone, Copy, ValueEnum)]
pub(super) enum MethodName {
    Huffman,
    Arithmetic,
    Adaptive,
}

impl From<MethodName> for Method {
    fn from(name: MethodName) -> Self {
        match name {
            MethodName::Huffman => Self::Huffman,
            MethodName::Arithmetic => Self::Arithmetic,
            MethodName::Adaptive => Self::Adaptive,
        }
    }
}

fn parse_epsilon(text: &str) -> Result<f64, String> {
    let epsilon = text.parse().ok().filter(|&epsilon| Search::Within(epsilon).check().is_ok());
    epsilon.ok_or_else(|| "epsilon must be a finite number above 0, such as 0.1".to_owned())
}

fn parse_piece_bits(text: &str) -> Result<Bits, String> {
    let bits = text.parse().ok().filter(|bits| (1.0..=MAX_PIECE_BITS as f64).contains(bits));
    bits.map(Bits::from_f64).ok_or_else(|| format!("it must be from 1 to {MAX_PIECE_BITS} bits"))
}

fn parse_lambda(text: &str) -> Result<Bits, String> {
    let allowed = Bits::from_raw(1)..=Bits::whole(MAX_ENTROPY_FACTOR);
    let lambda = text.parse().ok().map(Bits::from_f64).filter(|lambda| allowed.contains(lambda));
    lambda.ok_or_else(|| format!("it must be above 0, and at most {MAX_ENTROPY_FACTOR}"))
}

pub(super) fn parse_order(text: &str) -> Result<usize, String> {
    let order = text.parse().ok().filter(|&order| order <= MAX_ORDER);
    order.ok_or_else(|| format!("the order must be a whole number from 0 to {MAX_ORDER}"))
}

pub(super) fn parse_count(text: &str) -> Result<usize, String> {
    match parse_size(text) {
        Ok(count @ 1..) => Ok(count.try_into().unwrap_or(usize::MAX)),
        _ => Err(format!("it must be 1 or more, perhaps with a unit: {SIZE_UNITS}")),
    }
}
