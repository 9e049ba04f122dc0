//! The greedy and lazy parsers for a block that follows a dictionary.
//!
//! The dictionary's tables are only read, so threads share them. The block has two of its own, which
//! are no larger than it is. Starting on a record thus takes a fraction of the time of parsing it.

use std::hint::select_unpredictable;

use lzkit_cost::token::{GreedyPrices, SHORT_MATCH, Token, offset_width};
use lzkit_index::matches::dictionary::DictionaryIndex;
use lzkit_index::matches::hash_table::{HashTable, WINDOW, bytes_at, extended, window_match};
use multiversion::multiversion;

use super::Strategy;
use super::cursor::{Cursor, match_start};
use super::lazy::{BYTE_SIXTEENTHS, LONG_KEY, SHORT_KEY};

/// Steps grow after every 32 misses.
const GROWTH_BITS: u32 = 5;

/// Parses one block from left to right, in linear time.
pub struct DictionaryParser<'a> {
    index: &'a DictionaryIndex<1>,
    text: &'a [u8],
    /// Their positions count from the start of the block.
    tables: [HashTable<1>; 2],
    /// After a shorter match, the next position is searched too.
    lazy_below: u32,
    position: u32,
}

#[derive(Clone, Copy)]
struct Choice {
    /// What its bytes are worth, less its price.
    value: i64,
    length: u32,
    offset: u32,
}

impl Choice {
    #[inline(always)]
    fn or_better(self, other: Self) -> Self {
        select_unpredictable(other.value > self.value, other, self)
    }
}

/// A position at which a match is sought.
struct Site<'a> {
    text: &'a [u8],
    position: u32,
    /// No match goes beyond this.
    end: u32,
    repeat: u32,
    prices: &'a GreedyPrices,
}

impl Site<'_> {
    #[inline(always)]
    fn byte_value(&self) -> i64 {
        (self.prices.literal * BYTE_SIXTEENTHS / 16).into()
    }

    #[inline(always)]
    fn choice(&self, offset: u32) -> Choice {
        let Self { text, position, end, repeat, prices } = *self;
        let mut length = window_match(text, position, offset);
        if length == WINDOW {
            length = extended(text, position, offset, WINDOW);
        }
        let length = length.min(end - position);
        let new_offset = prices.new_offset[offset_width(offset)];
        let price = select_unpredictable(offset == repeat, prices.repeats[0], new_offset)
            + select_unpredictable(offset < length.min(SHORT_MATCH as u32), prices.overlap, 0);
        Choice { value: i64::from(length) * self.byte_value() - i64::from(price), length, offset }
    }
}

impl<'a> DictionaryParser<'a> {
    /// A parser for `text`, which is the content of `index`, the block, and [`WINDOW`] bytes more.
    pub fn new(strategy: Strategy, index: &'a DictionaryIndex<1>, text: &'a [u8]) -> Self {
        let position = index.content_len();
        let size = text.len() - (position + WINDOW) as usize;
        // Most positions lie inside matches and are never added, so half as many entries will do.
        let bits = size.next_power_of_two().ilog2().clamp(7, 18) - 1;
        let tables = [HashTable::new(SHORT_KEY, bits, size), HashTable::new(LONG_KEY, bits, size)];
        let lazy_below = match strategy {
            // A second search would save 5%, and take a tenth longer.
            Strategy::OneTable | Strategy::TwoTables => 0,
            Strategy::Rows => 32,
        };
        Self { index, text, tables, lazy_below, position }
    }

    /// Appends tokens, each with a match, for the text from where the last call ended up to `end`.
    /// It starts from the default repeat offsets. What the tokens leave is literals.
    pub fn parse(&mut self, end: usize, prices: &GreedyPrices, tokens: &mut Vec<Token>) {
        parse(self, end as u32, prices, tokens);
        self.position = end as u32;
    }

    /// Adds `position` to the block's tables, and returns the offsets that they had for it.
    #[inline(always)]
    fn insert(&mut self, position: u32) -> [u32; 2] {
        let start = self.index.content_len();
        let (block, at) = (&self.text[start as usize..], position - start);
        let mut offsets = [0; 2];
        for (table, offset) in self.tables.iter_mut().zip(&mut offsets) {
            let [found] = table.insert(table.slot(block, at));
            *offset = select_unpredictable(found <= at, found, 0);
        }
        offsets
    }

    /// The best match from `position` to at most `end`, if that costs less than its bytes.
    #[inline(always)]
    fn search(
        &mut self,
        position: u32,
        end: u32,
        repeat: u32,
        prices: &GreedyPrices,
    ) -> Option<Choice> {
        let (text, index) = (self.text, self.index);
        let ([short], [long]) =
            (index.offsets(0, text, position), index.offsets(1, text, position));
        // The last source of a long key is often not the one that goes on furthest.
        let [longest] = index.offsets(2, text, position);
        let [own_short, own_long] = self.insert(position);
        let or = |first: u32, second| select_unpredictable(first == 0, second, first);
        let given = or(longest, or(long, short));
        let first_bytes = |at| u32::from_le_bytes(*bytes_at(text, at)) << 8;
        let repeats = first_bytes(position) == first_bytes(position - repeat);
        if (own_short | own_long | given == 0) & !repeats {
            return None;
        }
        let here = Site { text, position, end, repeat, prices };
        // Pricing the repeat offset beside the others would save 0.5%, and take a tenth longer.
        let own = or(own_long, select_unpredictable(repeats, repeat, own_short));
        let best = here.choice(or(own, repeat)).or_better(here.choice(or(given, repeat)));
        let byte = here.byte_value();
        let pays = best.value + i64::from(best.length) * (i64::from(prices.literal) - byte) > 0;
        (pays && best.length >= prices.shortest_match).then_some(best)
    }
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt"))]
fn parse(parser: &mut DictionaryParser, end: u32, prices: &GreedyPrices, tokens: &mut Vec<Token>) {
    // The first repeat offset must not reach before the text.
    let (position, anchor) = (parser.position.max(1), parser.position);
    let mut cursor = Cursor { position, anchor, ..Cursor::default() };
    while cursor.position < end {
        let (mut position, repeat) = (cursor.position, cursor.repeats.0[0]);
        let Some(mut best) = parser.search(position, end, repeat, prices) else {
            cursor.skip(GROWTH_BITS);
            continue;
        };
        while best.length < parser.lazy_below
            && let Some(next) = parser.search(position + 1, end, repeat, prices)
            && next.value > best.value + i64::from(prices.literal / 4)
        {
            (position, best) = (position + 1, next);
        }
        let start = match_start(parser.text, cursor.anchor, position, best.offset);
        tokens.push(cursor.take(start, position + best.length, best.offset));
        cursor.repeats.0[0] = best.offset;
        // Of the positions in a match, those near its ends are the likeliest to start a later one.
        parser.insert((position + 2).min(cursor.position - 1));
        parser.insert(cursor.position - 2);
    }
}
