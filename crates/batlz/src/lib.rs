#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod baseline;
mod chains;
mod draft;
mod greedier;
mod greedy;
mod headroom;
mod minmax;
mod sources;
mod suffixes;
mod tree;

use lzkit_index::{BitRmq, SuffixArray, ValueRmq};
pub use lzkit_index::{Error, MAX_TEXT_LEN};
pub use lzkit_phrase as phrase;
use lzkit_phrase::{Parse, Phrase};

use suffixes::Suffixes;

/// A way to choose phrases. All but `Headroom` are from "BAT-LZ Out of Hell" (Lipták, Masillo and
/// Navarro, CPM 2024).
///
/// Memory is in bytes per byte of text, beside the text and the phrases. A bound above 255, or 127 for
/// Headroom, takes 3 more. Among sources that are otherwise equal, all parsers but Greedy take the leftmost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Parser {
    /// The longest valid phrase, from any source, by range search with stored maxima.
    /// O(n log² n) time, and 29 + 8.2 log₂ n bytes.
    Greedy,
    /// The same parse as `Greedy`, with one bit for each maximum. O(n log³ n) time, and about 36 bytes.
    GreedyCompact,
    /// The longest valid phrase whose copy is the label of a suffix tree node, from the source whose
    /// longest chain is least. Near-linear time in practice, and up to 48 bytes.
    Minmax,
    /// The longest valid phrase, from the source whose longest chain is least. Near-linear time in
    /// practice, and 16 bytes.
    Greedier,
    /// Like `Greedier`, but it keeps chains shorter where the text is copied later. It never has
    /// more phrases, takes up to five times as long, and 17 bytes.
    #[default]
    Headroom,
    /// BAT-LZ1: the LZ77 parse, cut wherever a chain would be too long. O(n) time, and 16 to 24 bytes.
    Baseline1,
    /// BAT-LZ2: like `Baseline1`, but it parses afresh after each cut. O(σ n) time at worst.
    Baseline2,
}

/// Parses `text` so that no byte is more than `max_chain` copies from an explicit one.
///
/// Every phrase ends with an explicit byte. [`Parser`] gives the time and the memory.
///
/// # Errors
/// If the text is longer than [`MAX_TEXT_LEN`].
pub fn parse(text: &[u8], max_chain: u32, parser: Parser) -> Result<Parse, Error> {
    let copies = match parser {
        Parser::Greedy => greedy::parse::<ValueRmq>(text, max_chain)?,
        Parser::GreedyCompact => greedy::parse::<BitRmq>(text, max_chain)?,
        Parser::Minmax => minmax::parse(text, max_chain)?,
        Parser::Greedier => greedier::parse(&Suffixes::new(&SuffixArray::new(text)?), max_chain, 1),
        Parser::Headroom => headroom::parse(text, max_chain, 1)?,
        Parser::Baseline1 => baseline::cut(text, max_chain)?,
        Parser::Baseline2 => baseline::restart(text, max_chain)?,
    };
    let parse = Parse::from_phrases(copies.into_phrases(text).collect());
    Ok(parse.expect("every source starts before its phrase"))
}

/// The phrases of [`Parser::Headroom`], for a format in which a copy takes the room of `min_copy`
/// explicit bytes.
///
/// No copy is shorter than that, and the parser minimises the room in place of the phrases, which
/// is the same when `min_copy` is 1. The iterator holds 12 bytes for each copy, and none for a
/// phrase that is an explicit byte alone.
///
/// # Errors
/// If the text is longer than [`MAX_TEXT_LEN`].
pub fn headroom_phrases(
    text: &[u8],
    max_chain: u32,
    min_copy: u32,
) -> Result<impl Iterator<Item = Phrase>, Error> {
    Ok(headroom::parse(text, max_chain, min_copy.max(1) as usize)?.into_phrases(text))
}
