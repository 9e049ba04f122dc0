//! The searches of the five efforts, for formats whose payloads are made of independent sections.

mod greedy;
mod shortest;

use std::ops::Range;

use lzkit_cost::token::{GreedyPrices, Lambda, Token};

use super::Effort;
use super::interface::{BlockCoder, Payload};
use greedy::GreedyCoder;
use shortest::PathCoder;
pub(super) use shortest::PathParser;

/// Prices and writes one section of a block at a time, on any thread.
pub(super) trait SectionWriter: Sync {
    /// No offset has more significant bits.
    fn offset_width(&self) -> u32;

    /// Prices for a greedy parser that has just made `tokens` of `text`. Before its first token,
    /// `text` is what it is about to parse.
    fn greedy_prices(&self, lambda: Lambda, text: &[u8], tokens: &[Token]) -> GreedyPrices;

    /// Writes a greedy parser's `tokens` for `range`. What they leave of it is literals.
    fn write(&self, lambda: Lambda, block: &[u8], range: Range<usize>, tokens: &[Token])
    -> Payload;

    /// Whether a match of three bytes at a new offset is likely to cost less than its literals.
    fn takes_three_bytes(&self, lambda: Lambda) -> bool;

    /// Fits prices to the parser's section, has it parsed at those, and writes the tokens.
    fn search(&self, lambda: Lambda, parser: PathParser) -> Payload;

    /// Writes `range` as its bytes, with no matches and no codes.
    fn literals(&self, lambda: Lambda, block: &[u8], range: Range<usize>) -> Payload;
}

/// Prepares to encode `block` through `writer`.
pub(super) fn coder<'a>(
    writer: &'a dyn SectionWriter,
    effort: Effort,
    block: &'a [u8],
) -> Box<dyn BlockCoder + 'a> {
    match effort {
        Effort::Greedy(strategy) => Box::new(GreedyCoder { writer, strategy, block }),
        Effort::HashPath => Box::new(PathCoder::with_hash_tables(writer, block)),
        Effort::TreePath => Box::new(PathCoder::with_suffix_tree(writer, block)),
    }
}
