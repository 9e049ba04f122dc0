//! The public items that release 0.1.1 added to `lzkit-bicriteria`.

use std::fmt::Debug;
use std::ops::Range;

use lzkit_bicriteria::{exact, matches, phrase, token, tuned};

fn exact_path_phrases<'a>(it: &exact::Path<'a>) -> impl Iterator<Item = phrase::Phrase> {
    exact::Path::phrases(it)
}

fn exact_solver<'a>() {
    let _: fn(&exact::Solver<'a>) -> exact::Solver<'a> = exact::Solver::fork;
}

fn tuned_parser_parse<P: token::TokenPrices>(
    it: &mut tuned::Parser,
    text: &[u8],
    matches: &matches::MatchTable,
    range: Range<usize>,
    prices: &P,
    repeats: &mut token::RepeatOffsets,
    tokens: &mut Vec<token::Token>,
) {
    tuned::Parser::parse(it, text, matches, range, prices, repeats, tokens)
}

fn tuned_parser() {
    let _: fn(tuned::Parser) -> bool = |it| it.is_thorough;
}

fn tuned_parser_traits(it: tuned::Parser) -> impl Default + Debug + Send + Sync + Unpin {
    it
}

fn call_tuned_parse(
    text: &[u8],
    offset_bits: u32,
    prices: &impl token::TokenPrices,
) -> Result<Vec<token::Token>, matches::TextTooLong> {
    tuned::parse(text, offset_bits, prices)
}

fn index_error_is_renamed(it: lzkit_bicriteria::IndexError) -> lzkit_index::Error {
    it
}

reexports!(lzkit_bicriteria::matches from lzkit_index::matches: LONG, Match, MatchFinder, MatchTable, SHORTEST, TextTooLong, repeated_bytes);

reexports!(lzkit_bicriteria::profile from lzkit_cost::profile: Profile, ProfileError, Step, Work);

reexports!(lzkit_bicriteria::profile from lzkit_phrase::text: TextError);

reexports!(lzkit_bicriteria::token from lzkit_cost::token: BIT, Lambda, MAX_PRICE, OffsetCode, Price, RepeatOffsets, SHORT_MATCH, Token, TokenPrices, UNAVAILABLE);
