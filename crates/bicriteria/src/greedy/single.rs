//! The greedy parser, which looks at a single source for each position.

use std::hint::select_unpredictable;

use lzkit_cost::token::{GreedyPrices, SHORT_MATCH, Token, offset_width};
use lzkit_index::matches::hash_table::{HashTable, WINDOW, extended};
use multiversion::multiversion;

use super::cursor::{Cursor, match_start};

/// The length of a key. Shorter matches seldom pay for a token, and would crowd out longer ones.
pub(super) const KEY: u32 = 6;
/// Steps grow after every 32 misses. That passes noise at several GB/s, and loses 0.3% on text.
const GROWTH_BITS: u32 = 5;

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt"))]
pub(super) fn parse(
    table: &mut HashTable<1>,
    mut cursor: Cursor,
    text: &[u8],
    stop: u32,
    prices: &GreedyPrices,
    tokens: &mut Vec<Token>,
) -> Cursor {
    let last = (text.len() as u32).saturating_sub(WINDOW);
    // Prices, as the lengths at which a match pays.
    let shortest = |price| u32::max(price / prices.literal + 1, prices.shortest_match);
    let (shortest, overlap) = (prices.new_offset.map(shortest), prices.overlap / prices.literal);
    while cursor.position < stop.min(last) {
        let position = cursor.position;
        let [offset] = table.insert(table.slot(text, position));
        if offset.wrapping_sub(1) < position.min(prices.max_offset) {
            let end = position + extended(text, position, offset, 0);
            let start = match_start(text, cursor.anchor, position, offset);
            let overlaps = offset < (end - start).min(SHORT_MATCH as u32);
            let needed =
                shortest[offset_width(offset)] + select_unpredictable(overlaps, overlap, 0);
            if (end - start >= needed) & (end >= position + KEY) {
                tokens.push(cursor.take(start, end, offset));
                if end < last {
                    // Of the positions in a match, one near its end is the likeliest to be new.
                    table.insert(table.slot(text, end - 2));
                }
                continue;
            }
        }
        cursor.skip(GROWTH_BITS);
    }
    cursor
}
