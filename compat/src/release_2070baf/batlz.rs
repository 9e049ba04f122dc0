//! The public items of `lzkit-batlz`.

use std::fmt::Debug;
use std::hash::Hash;

use lzkit_batlz::{Parser, headroom_phrases, parse};

use crate::AutoTraits;

fn parser() {
    const _: () = assert!(Parser::Greedy as isize == 0);
    const _: () = assert!(Parser::GreedyCompact as isize == 1);
    const _: () = assert!(Parser::Minmax as isize == 2);
    const _: () = assert!(Parser::Greedier as isize == 3);
    const _: () = assert!(Parser::Headroom as isize == 4);
    const _: () = assert!(Parser::Baseline1 as isize == 5);
    const _: () = assert!(Parser::Baseline2 as isize == 6);
}

fn parser_traits(
    it: Parser,
) -> impl Clone + Copy + Debug + Default + PartialEq + Eq + Hash + AutoTraits {
    it
}

fn call_headroom_phrases(
    text: &[u8],
    max_chain: u32,
    min_copy: u32,
) -> Result<impl Iterator<Item = lzkit_phrase::Phrase>, lzkit_index::Error> {
    headroom_phrases(text, max_chain, min_copy)
}

fn functions() {
    let _: fn(&[u8], u32, Parser) -> Result<lzkit_phrase::Parse, lzkit_index::Error> = parse;
}

reexports!(lzkit_batlz from lzkit_index: Error, MAX_TEXT_LEN);

reexports!(lzkit_batlz::phrase::text from lzkit_phrase::text: TextError, decode);

reexports!(lzkit_batlz::phrase from lzkit_phrase: ChainSummary, Error, PhraseError, Parse, Phrase);
