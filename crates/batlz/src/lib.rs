#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod baseline;
mod chains;
mod copies;
mod greedier;
mod greedy;
mod headroom;
mod index;
mod mean;
mod minmax;
mod parser;
mod sources;
mod suffixes;

use lzkit_index::SuffixArray;
pub use lzkit_index::{Error, MAX_TEXT_LEN};
pub use lzkit_phrase as phrase;
use lzkit_phrase::{Parse, Phrase};

use headroom::SharedGuide;
pub use index::Index;
pub use mean::MeanChainIndex;
pub use parser::{Memory, Parser};
use suffixes::Suffixes;

/// Parses `text` so that no byte is more than `max_chain` copies from an explicit one.
///
/// Every phrase ends with an explicit byte. [`Parser`] gives the time and the memory.
///
/// # Errors
/// If the text is longer than [`MAX_TEXT_LEN`].
pub fn parse(text: &[u8], max_chain: u32, parser: Parser) -> Result<Parse, Error> {
    Ok(Index::new(text, parser)?.into_parse(max_chain))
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
    let (suffixes, min_copy) = (Suffixes::new(SuffixArray::new(text)?), min_copy.max(1) as usize);
    Ok(headroom::parse(&suffixes, &SharedGuide::new(), max_chain, min_copy).into_phrases(text))
}
