//! The shortest-path oracle for real block formats: the tokens of least bits + λ·time.
//!
//! The format states its costs through [`TokenPrices`]. They need not be monotone, so the graph
//! cannot be pruned to maximal edges: the short lengths of a match are edges too. The nodes
//! are token boundaries, and four things keep the search quick at the price of exactness:
//!
//! - Each node keeps one path, and so one set of repeat offsets.
//! - A token's literals start at one of the few boundaries that beat every later boundary.
//! - Matches and lengths that a neighbour all but dominates are not tried.
//! - The inside of a long match is passed over, and the text is parsed in chunks that fit the cache.
//!
//! [`parse`] takes a whole text at one set of prices. A format whose prices follow the text, as
//! entropy codes do, drives a [`Parser`] itself: it may parse any part of a [`MatchTable`] any number
//! of times. `examples/own-format` in the repository is a whole format, from prices to decoder.

mod lattice;
mod quick;
mod starts;
#[cfg(test)]
mod tests;
mod thorough;

use std::fmt;
use std::ops::Range;

use lzkit_cost::token::{RepeatOffsets, SHORT_MATCH, Token, TokenPrices};
use lzkit_index::common_prefix;
use lzkit_index::matches::{MatchFinder, MatchTable, TextTooLong};

use lattice::{CHUNK, Lattice};

/// The phrases in one table of matches, which then stays in the second-level cache.
const TABLE_PHRASES: usize = 32 << 10;

/// The tokens that a thorough [`Parser`] finds for `text`, with offsets under 2^`offset_bits`. Only
/// the last may lack a match. Takes O(n) time, and at most 16 bytes per text byte beside the tokens.
///
/// # Errors
///
/// If `text` is longer than [`MatchFinder::MAX_LENGTH`].
pub fn parse(
    text: &[u8],
    offset_bits: u32,
    prices: &impl TokenPrices,
) -> Result<Vec<Token>, TextTooLong> {
    let mut finder = MatchFinder::new(text)?.with_max_width(offset_bits);
    let mut parser = Parser { is_thorough: true, ..Parser::default() };
    let (mut table, mut repeats, mut tokens) = (MatchTable::default(), Default::default(), vec![]);
    while finder.next_table(TABLE_PHRASES, &mut table) {
        parser.parse(text, &table, table.range(), prices, &mut repeats, &mut tokens);
    }
    tokens.dedup_by(|later, earlier| {
        let joins = earlier.length == 0;
        if joins {
            *earlier = Token { literals: earlier.literals + later.literals, ..*later };
        }
        joins
    });
    Ok(tokens)
}

/// Parses runs of text into tokens. It takes about 2 MiB, which it reuses, and time linear in the
/// number of positions and matches.
#[derive(Default)]
pub struct Parser {
    /// Whether to try every length of a match, and more places for a token to start. That takes about
    /// twice as long, and saves about 1%.
    pub is_thorough: bool,
    lattice: Lattice,
}

impl Parser {
    /// Appends tokens that cover `range` of `text` exactly, and advances `repeats` past them.
    /// Any of them may lack a match, where a long run of literals was cut.
    ///
    /// # Panics
    ///
    /// If `matches` was not found in `text`, or does not cover `range`.
    pub fn parse<P: TokenPrices>(
        &mut self,
        text: &[u8],
        matches: &MatchTable,
        range: Range<usize>,
        prices: &P,
        repeats: &mut RepeatOffsets,
        tokens: &mut Vec<Token>,
    ) {
        let text = &text[..range.end];
        let mut position = range.start;
        while position < range.end {
            let end = range.end.min(position + CHUNK);
            let first = tokens.len();
            let search =
                if self.is_thorough { thorough::shortest_path } else { quick::shortest_path };
            search(&mut self.lattice, &text[..end], matches, position, prices, *repeats, tokens);
            position = end;
            if end < range.end {
                position = mend_cut(text, end, first, tokens);
            }
            for token in tokens[first..].iter().filter(|token| token.length > 0) {
                *repeats = repeats.after(token.distance);
            }
        }
    }
}

impl fmt::Debug for Parser {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Parser").field("is_thorough", &self.is_thorough).finish_non_exhaustive()
    }
}

/// Undoes the harm of ending a chunk at `end`, and returns where the next one starts. A long last
/// match runs on as far as it matches. A short last token is parsed again with what follows it.
fn mend_cut(text: &[u8], end: usize, first: usize, tokens: &mut Vec<Token>) -> usize {
    let [.., last] = &mut tokens[first..] else { return end };
    if last.length as usize > SHORT_MATCH {
        let more = common_prefix(&text[end..], &text[end - last.distance as usize..]);
        last.length += more as u32;
        return end + more;
    }
    let span = last.span();
    if span > CHUNK / 2 {
        return end;
    }
    tokens.pop();
    end - span
}
