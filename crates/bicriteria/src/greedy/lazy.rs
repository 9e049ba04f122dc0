//! The lazy parser, which weighs several sources at a position, and then those just after it.

use std::hint::{cold_path, select_unpredictable};

use lzkit_cost::token::{GreedyPrices, Price, RepeatOffsets, SHORT_MATCH, Token, offset_width};
use lzkit_index::matches::hash_table::{HashTable, WINDOW, bytes_at, extended, window_match};
use multiversion::multiversion;

use super::cursor::{Cursor, match_start};

/// The lengths of the two tables' keys.
pub(super) const SHORT_KEY: u32 = 4;
pub(super) const LONG_KEY: u32 = 8;

/// Steps grow after every 64 misses.
const GROWTH_BITS: u32 = 6;
/// What a byte at the end of a match is worth, in sixteenths of a literal. It is less than one,
/// since the next match might have covered it. Anything from 10 to 16 does within 0.3%.
pub(super) const BYTE_SIXTEENTHS: Price = 13;
/// How often a match may give way to a longer one that is found from its end.
const MAX_PROBES: u32 = 4;
/// Three repeat offsets and two rows of two, as a power of two.
const CANDIDATES: usize = 8;

/// What a parser spends its time on. Each choice is the one that saves most for that time.
struct Effort {
    /// The repeat offsets that are tried.
    repeats: usize,
    /// After a shorter match, up to `lookahead` further positions are searched.
    lazy_below: u32,
    lookahead: u32,
    /// The positions at the start and at the end of a match that are added to the tables.
    first_added: u32,
    last_added: u32,
}

const fn effort(ways: usize) -> Effort {
    match ways {
        1 => Effort { repeats: 1, lazy_below: 16, lookahead: 1, first_added: 1, last_added: 2 },
        _ => Effort { repeats: 3, lazy_below: 32, lookahead: 2, first_added: 8, last_added: 6 },
    }
}

#[derive(Clone, Copy)]
struct Choice {
    /// What its bytes are worth, less its price.
    value: i64,
    start: u32,
    length: u32,
    offset: u32,
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt"))]
pub(super) fn parse<const WAYS: usize>(
    tables: &mut [HashTable<WAYS>; 2],
    mut cursor: Cursor,
    text: &[u8],
    stop: u32,
    prices: &GreedyPrices,
    tokens: &mut Vec<Token>,
) -> Cursor {
    let effort = const { effort(WAYS) };
    let last = (text.len() as u32).saturating_sub(WINDOW);
    let byte = i64::from(prices.literal * BYTE_SIXTEENTHS / 16);
    let mut search = Search { tables, text, prices, byte, delay: i64::from(prices.literal) - byte };
    while cursor.position < stop.min(last) {
        let mut searched = cursor.position;
        let Some(mut best) = search.at(searched, &cursor.repeats) else {
            cursor.skip(GROWTH_BITS);
            continue;
        };
        while best.length < effort.lazy_below && searched < last.min(best.start + effort.lookahead)
        {
            searched += 1;
            if let Some(next) = search.at(searched, &cursor.repeats)
                && search.beats(&next, &best)
            {
                best = next;
            }
        }
        for _ in 0..MAX_PROBES {
            if best.length < LONG_KEY - 1 || best.start + best.length >= last {
                break;
            }
            let Some(longer) = search.past_the_end(&best) else { break };
            best = longer;
        }
        let Choice { mut start, length, offset, .. } = best;
        let end = start + length;
        // One that was cut short so as not to overlap its source must stay so.
        if length != offset {
            start = match_start(text, cursor.anchor, start, offset);
        }
        tokens.push(cursor.take(start, end, offset));
        cursor.repeats = cursor.repeats.after(offset);
        if end < last {
            search.add(searched + 1, end);
        }
    }
    cursor
}

struct Search<'a, const WAYS: usize> {
    tables: &'a mut [HashTable<WAYS>; 2],
    text: &'a [u8],
    prices: &'a GreedyPrices,
    /// What a byte of a match is worth, and what is lost by starting one a byte later.
    byte: i64,
    delay: i64,
}

impl<const WAYS: usize> Search<'_, WAYS> {
    #[inline(always)]
    fn beats(&self, later: &Choice, earlier: &Choice) -> bool {
        later.value - i64::from(later.start - earlier.start) * self.delay > earlier.value
    }

    /// Adds `position` to the tables, and returns its best match, if that costs less than its bytes.
    #[inline(always)]
    fn at(&mut self, position: u32, repeats: &RepeatOffsets) -> Option<Choice> {
        let (text, prices, kept) = (self.text, self.prices, const { effort(WAYS).repeats });
        let (mut offsets, mut is_any) = ([0; CANDIDATES], false);
        for (offset, &repeat) in offsets.iter_mut().zip(&repeats.0[..kept]) {
            let there = u32::from_le_bytes(*bytes_at(text, position - repeat));
            // Two bytes match so often by chance that noise would never be skipped.
            is_any |= (there ^ u32::from_le_bytes(*bytes_at(text, position))) << 8 == 0;
            *offset = repeat;
        }
        for (index, table) in self.tables.iter_mut().enumerate() {
            for (way, offset) in table.insert(table.slot(text, position)).into_iter().enumerate() {
                let is_valid = offset.wrapping_sub(1) < position.min(prices.max_offset);
                // Trying the latest repeat offset twice is quicker than a branch.
                offsets[kept + index * WAYS + way] =
                    select_unpredictable(is_valid, offset, offsets[0]);
                is_any |= is_valid;
            }
        }
        if !is_any {
            return None;
        }

        let offsets = &offsets[..kept + 2 * WAYS];
        let mut lengths = match_lengths(text, position, offsets);
        // Each value has the candidate's index below it, so that one `max` chooses both.
        let mut best = i64::MIN;
        for (index, (&offset, length)) in offsets.iter().zip(&mut lengths).enumerate() {
            let mut price = prices.new_offset[offset_width(offset)];
            if index < kept {
                price = price.min(prices.repeats[index]);
            }
            if offset < (*length).min(SHORT_MATCH as u32) {
                cold_path();
                if u64::from(*length - offset) * u64::from(prices.literal) > prices.overlap.into() {
                    price += prices.overlap;
                } else {
                    *length = offset;
                    if index >= kept {
                        // The tables keep the start of a run, so that the next match can be longer.
                        self.insert(position - offset);
                    }
                }
            }
            let value = i64::from(*length) * self.byte - i64::from(price);
            best = best.max(value << CANDIDATES.ilog2() | index as i64);
        }
        let (value, index) = (best >> CANDIDATES.ilog2(), best as usize % CANDIDATES);
        let length = lengths[index];
        let pays = value + i64::from(length) * self.delay > 0 && length >= prices.shortest_match;
        pays.then(|| Choice { value, start: position, length, offset: offsets[index] })
    }

    /// A better match than `best`, from a source of its last bytes and the one after. The key at its
    /// start is often too common to find that source.
    #[inline(always)]
    fn past_the_end(&self, best: &Choice) -> Option<Choice> {
        let (text, table) = (self.text, &self.tables[1]);
        let probe = best.start + best.length + 1 - LONG_KEY;
        let mut found: Option<Choice> = None;
        for offset in table.peek(table.slot(text, probe)) {
            if (SHORT_MATCH as u32..=best.start.min(self.prices.max_offset)).contains(&offset) {
                let start = match_start(text, best.start, probe, offset);
                let length = probe - start + extended(text, probe, offset, 0);
                let price = self.prices.new_offset[offset_width(offset)];
                let value = i64::from(length) * self.byte - i64::from(price);
                let choice = Choice { value, start, length, offset };
                // One that starts much later can as well follow `best`.
                if start <= best.start + 1
                    && start + length > best.start + best.length
                    && self.beats(&choice, best)
                    && found.is_none_or(|other| value > other.value)
                {
                    found = Some(choice);
                }
            }
        }
        found
    }

    /// Adds the first and the last few positions from `start` to `end`, where the next search is.
    #[inline(always)]
    fn add(&mut self, start: u32, end: u32) {
        let Effort { first_added, last_added, .. } = const { effort(WAYS) };
        if WAYS == 1 {
            // Adding a position twice does no harm here, and spares the branches.
            for step in 0..first_added {
                self.insert((start + step).min(end - 1));
            }
            for step in (1..last_added + 1).rev() {
                self.insert(end - step);
            }
            return;
        }
        for table in self.tables.iter() {
            table.prefetch(table.slot(self.text, end));
        }
        let middle = end.min(start + first_added);
        for position in (start..middle).chain(middle.max(end.saturating_sub(last_added))..end) {
            self.insert(position);
        }
    }

    #[inline(always)]
    fn insert(&mut self, position: u32) {
        for table in self.tables.iter_mut() {
            table.insert(table.slot(self.text, position));
        }
    }
}

/// The length of the match at each of `offsets`.
#[inline(always)]
fn match_lengths(text: &[u8], position: u32, offsets: &[u32]) -> [u32; CANDIDATES] {
    let (mut lengths, mut all) = ([0; CANDIDATES], 0);
    for (length, &offset) in lengths.iter_mut().zip(offsets) {
        *length = window_match(text, position, offset);
        all |= *length;
    }
    if all >= WINDOW {
        // Neighbours often have the same offset.
        let (mut last_offset, mut last_length) = (0, 0);
        for (length, &offset) in lengths.iter_mut().zip(offsets).filter(|it| *it.0 == WINDOW) {
            if offset != last_offset {
                (last_offset, last_length) = (offset, extended(text, position, offset, WINDOW));
            }
            *length = last_length;
        }
    }
    lengths
}
