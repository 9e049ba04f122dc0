//! The searches of the five efforts, for formats whose payloads are made of independent sections.

mod greedy;
mod parser;
mod shortest;
mod tables;

use std::ops::Range;

use lzkit_cost::token::{GreedyPrices, Lambda, Token};

use super::Effort;
use super::interface::{BlockCoder, Payload};
use greedy::GreedyCoder;
pub(super) use parser::PathParser;
use shortest::PathCoder;
pub(super) use tables::{Finder, SECTION_PHRASES};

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

/// A bound on the memory that a [`coder`] takes on one thread, for a block of `size` bytes.
pub(super) fn memory_needed(effort: Effort, size: usize) -> u64 {
    let size = size as u64;
    // A section's matches and tokens, and the parser's lattice.
    let section = (48 * size).min(48 << 20) + (4 << 20);
    match effort {
        // The tables, and a section's tokens and streams.
        Effort::Greedy(_) => (24 * size).min(8 << 20) + (8 * size).min(8 << 20) + (1 << 20),
        Effort::HashPath => (40 * size).min(40 << 20) + section,
        // The suffix tree takes most while it is built.
        Effort::TreePath => 17 * size + section,
    }
}
