//! Parsers that take one match at a time from hash tables, if it costs less than its bytes.
//!
//! A greedy parser takes the first such match. A lazy one first looks whether a better one starts
//! just after it. Both weigh bits + λ·time through [`GreedyPrices`], and take ever longer steps while
//! they find nothing, so incompressible text passes quickly.

mod cursor;
mod dictionary;
mod lazy;
mod single;
#[cfg(test)]
mod tests;

use lzkit_cost::token::{GreedyPrices, RepeatOffsets, Token};
use lzkit_index::matches::hash_table::HashTable;

use cursor::Cursor;
pub use dictionary::DictionaryParser;

/// How hard a [`Parser`] searches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// Greedy, with one table.
    OneTable,
    /// Lazy, with a table for short keys and one for long.
    TwoTables,
    /// Lazier, with larger tables whose rows hold two sources each.
    Rows,
}

enum Tables {
    One(HashTable<1>),
    Two([HashTable<1>; 2]),
    Rows([HashTable<2>; 2]),
}

/// Parses one text from left to right, in linear time.
pub struct Parser {
    tables: Tables,
    cursor: Cursor,
}

impl Parser {
    /// A parser for a text of `len` bytes, at most 256 MiB, whose offsets are at most `window`.
    pub fn new(strategy: Strategy, len: usize, window: usize) -> Self {
        // Entries beyond twice the window would only hold positions that are out of reach.
        let bits = |most: u32| most.min(window.max(64).ilog2() + 1);
        // The first two fit the second-level cache. Doubling any of them saves under 1%.
        let tables = match strategy {
            Strategy::OneTable => Tables::One(HashTable::new(single::KEY, bits(16), len)),
            Strategy::TwoTables => Tables::Two([
                HashTable::new(lazy::SHORT_KEY + 1, bits(16), len),
                HashTable::new(lazy::LONG_KEY, bits(17), len),
            ]),
            Strategy::Rows => Tables::Rows([
                HashTable::new(lazy::SHORT_KEY, bits(17), len),
                HashTable::new(lazy::LONG_KEY, bits(19), len),
            ]),
        };
        Self { tables, cursor: Cursor::default() }
    }

    /// The next position to search.
    pub fn position(&self) -> usize {
        self.cursor.position as usize
    }

    /// Where the last token ends. The bytes from there to [`position`](Self::position) are literals.
    pub fn anchor(&self) -> usize {
        self.cursor.anchor as usize
    }

    /// Leaves the pending literals to the caller, and forgets the repeat offsets.
    pub fn restart(&mut self) {
        let position = self.cursor.position;
        self.cursor = Cursor { position, anchor: position, ..Cursor::default() };
    }

    /// Searches up to `stop`, and appends tokens, each with a match. The last may run on to the end
    /// of `text`, which is a prefix of the whole. No match starts in its last 16 bytes.
    pub fn parse(
        &mut self,
        text: &[u8],
        stop: usize,
        prices: &GreedyPrices,
        tokens: &mut Vec<Token>,
    ) {
        let (mut cursor, stop) = (self.cursor, stop as u32);
        // No repeat offset may reach before the text.
        cursor.position = cursor.position.max(RepeatOffsets::default().0[2]);
        cursor = match &mut self.tables {
            Tables::One(table) => single::parse(table, cursor, text, stop, prices, tokens),
            Tables::Two(tables) => lazy::parse(tables, cursor, text, stop, prices, tokens),
            Tables::Rows(tables) => lazy::parse(tables, cursor, text, stop, prices, tokens),
        };
        cursor.position = cursor.position.max(stop).min(text.len() as u32);
        self.cursor = cursor;
    }
}
