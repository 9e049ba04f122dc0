//! Finding matches in a dictionary, which is indexed once and then searched by any number of threads.
//!
//! Every `text` here is the dictionary's content, then a block, then [`WINDOW`] bytes of padding.

use std::ops::Range;

use multiversion::multiversion;

use super::hash_table::{WINDOW, bytes_at, extended};
use super::{LONG, Match, MatchTable};
use crate::{advise_huge_pages, common_suffix};

/// The length of each table's keys. A match in a dictionary has a wide offset, so a shorter one
/// seldom pays. The longest key finds the right source among many that start alike.
pub const KEYS: [u32; 3] = [4, 8, 20];

/// A table has at most 2²² entries, of 4 bytes. Longer content has only some of its positions added,
/// at even steps, so a long match is still found anywhere.
const MAX_ENTRY_BITS: u32 = 22;

/// No source is sought where the match from the position before still has this many bytes to go.
/// A better one is found from near its end, and handed back.
const SEARCHED_TAIL: u32 = 24;

/// Odd constants whose multiples are spread evenly: 2⁶⁴ over the golden ratio, and two of XXH64's.
const MULTIPLIERS: [u64; 3] = [0x9E37_79B9_7F4A_7C15, 0xC2B2_AE3D_27D4_EB4F, 0x1656_67B1_9E37_79F9];

/// For each of the [`KEYS`], the last `WAYS` positions of the content at which it was seen.
///
/// Takes O(n) time to build, and at most 48 bytes per byte of content or 48 MiB.
pub struct DictionaryIndex<const WAYS: usize> {
    /// Latest first. An entry is a tag from its key's hash, above one more than its position.
    tables: [Vec<[u32; WAYS]>; KEYS.len()],
    row_bits: u32,
    tag_mask: u32,
    len: u32,
}

impl<const WAYS: usize> DictionaryIndex<WAYS> {
    /// Indexes `content`, which is shorter than 256 MiB.
    pub fn new(content: &[u8]) -> Self {
        let position_bits = content.len().max(64).ilog2() + 1;
        // With one way, the tables of a usual dictionary then stay in the second-level cache.
        let entry_bits = (content.len().max(64).next_power_of_two().ilog2() + u32::from(WAYS > 1))
            .min(MAX_ENTRY_BITS);
        let row_bits = entry_bits - WAYS.ilog2();
        let tables = KEYS.map(|_| vec![[0; WAYS]; 1 << row_bits]);
        tables.iter().for_each(|table| advise_huge_pages(table));
        let (tag_mask, len) = (u32::MAX << position_bits, content.len() as u32);
        let mut index = Self { tables, row_bits, tag_mask, len };
        // An odd step sees every byte of records whose size is a power of two.
        let step = ((content.len().max(1) - 1) >> entry_bits << 1) | 1;
        for position in (0..len.saturating_sub(KEYS[2] - 1)).step_by(step) {
            for key in 0..KEYS.len() {
                let (row, tag) = index.slot(key, content, position);
                let mut newer = tag | (position + 1);
                index.tables[key][row].iter_mut().for_each(|it| std::mem::swap(it, &mut newer));
            }
        }
        index
    }

    /// The length of the content.
    #[inline(always)]
    pub fn content_len(&self) -> u32 {
        self.len
    }

    /// The offsets from `position` of the likely sources of its key with this index, or else 0.
    #[inline(always)]
    pub fn offsets(&self, key: usize, text: &[u8], position: u32) -> [u32; WAYS] {
        let (row, tag) = self.slot(key, text, position);
        let mut offsets = self.tables[key][row];
        for offset in &mut offsets {
            let source = (*offset ^ tag).wrapping_sub(1);
            *offset = std::hint::select_unpredictable(
                source < self.len,
                position.wrapping_sub(source),
                0,
            );
        }
        offsets
    }

    #[inline(always)]
    fn slot(&self, key: usize, text: &[u8], position: u32) -> (usize, u32) {
        let word = |at: u32| u64::from_le_bytes(*bytes_at(text, position + at));
        let hash = match KEYS[key] {
            len @ ..=8 => word(0).wrapping_mul(MULTIPLIERS[0] << (64 - 8 * len)),
            len => (word(0).wrapping_mul(MULTIPLIERS[0]))
                .wrapping_add(word(8).wrapping_mul(MULTIPLIERS[1]))
                .wrapping_add(word(len - 8).wrapping_mul(MULTIPLIERS[2])),
        };
        // Only the top bits depend on the whole key, so they go to the row, and the next to the tag.
        (
            (hash >> (64 - self.row_bits)) as usize,
            (hash >> (32 - self.row_bits)) as u32 & self.tag_mask,
        )
    }
}

/// Adds a dictionary's matches to those that a block has within itself.
#[derive(Default)]
pub struct DictionaryFinder {
    /// For each position: its longest match in the content, and the longest with a narrower offset.
    found: Vec<[Match; 2]>,
}

impl DictionaryFinder {
    /// Refills `merged` with the matches at the positions of `text` that `own` covers, up to the end
    /// of the block. The positions of `own` count from the start of the block.
    pub fn merge(
        &mut self,
        index: &DictionaryIndex<4>,
        text: &[u8],
        own: &MatchTable,
        merged: &mut MatchTable,
    ) {
        merged.restart(index.len as usize + own.range().start);
        self.append(index, text, own, merged);
    }

    /// Like [`merge`](Self::merge), but adds to a table that ends where `own` starts.
    pub fn append(
        &mut self,
        index: &DictionaryIndex<4>,
        text: &[u8],
        own: &MatchTable,
        merged: &mut MatchTable,
    ) {
        let (shift, end) = (index.len, text.len() as u32 - WINDOW);
        let first = own.range().start as u32 + shift;
        let positions = first..end.min(own.range().end as u32 + shift);
        search(index, text, positions.clone(), &mut self.found);

        let (mut list, mut last, mut repeats) = (Vec::new(), Vec::new(), 0);
        for (position, found) in positions.zip(&self.found) {
            let own = own.at((position - shift) as usize);
            let to_beat = own.first().map_or(0, |it| it.end + shift).max(position + KEYS[0] - 1);
            list.clear();
            list.extend(found.iter().filter(|it| it.end > to_beat));
            // A parser passes over the inside of a long match, and would never look at shorter ones.
            if list.first().is_none_or(|it: &Match| it.end < position + LONG as u32) {
                list.extend(own.iter().map(|it| Match { end: it.end + shift, ..*it }));
            }
            // Inside a long match, every position has the same list, which is kept once.
            if list != last {
                merged.push_shared(&last, std::mem::take(&mut repeats));
                std::mem::swap(&mut list, &mut last);
            }
            repeats += 1;
        }
        merged.push_shared(&last, repeats);
    }
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt"))]
fn search(
    index: &DictionaryIndex<4>,
    text: &[u8],
    positions: Range<u32>,
    found: &mut Vec<[Match; 2]>,
) {
    found.clear();
    let mut longest = Match::default();
    for position in positions {
        let mut near = Match::default();
        if longest.end < position + SEARCHED_TAIL {
            let inherited = longest;
            for key in 0..KEYS.len() {
                let offsets = index.offsets(key, text, position);
                // Content that lacks a key lacks the longer ones too, unless positions were left out.
                if offsets == [0; 4] && index.len >> index.row_bits <= 2 {
                    break;
                }
                for distance in offsets {
                    if distance != 0 && distance != longest.distance {
                        let mut other = Match {
                            end: position + extended(text, position, distance, 0),
                            distance,
                        };
                        if (other.end, longest.distance) > (longest.end, distance) {
                            std::mem::swap(&mut other, &mut longest);
                        }
                        if other.end > near.end && is_narrower(other, longest) {
                            near = other;
                        }
                    }
                }
            }
            if longest.end > inherited.end.max(position) {
                hand_back(text, position, longest, found);
            }
        }
        let is_useful = near.end < longest.end && is_narrower(near, longest);
        found.push([longest, if is_useful { near } else { Match::default() }]);
    }
}

#[inline(always)]
fn is_narrower(it: Match, than: Match) -> bool {
    it.distance.leading_zeros() > than.distance.leading_zeros()
}

/// Gives the new `longest` match at `position` to the positions before, as far as it matches there.
#[inline(always)]
fn hand_back(text: &[u8], position: u32, longest: Match, found: &mut [[Match; 2]]) {
    let (position, earlier) = (position as usize, found.len());
    let before = &text[position - earlier.min(4 * LONG)..position];
    let back = common_suffix(before, &text[..position - longest.distance as usize]);
    for matches in &mut found[earlier - back..] {
        let kept = matches.iter().copied().find(|&it| is_narrower(it, longest));
        *matches = [longest, kept.unwrap_or_default()];
    }
}
