//! The steps of the [`HashFinder`](super::HashFinder), each over a batch of positions.
//!
//! What is known of the positions is kept by column. So most steps run in vectors, the others have
//! next to no branches, and cache misses are known early enough to prefetch.

#![allow(clippy::needless_range_loop, reason = "one index runs through several columns")]

use std::hint::select_unpredictable;
use std::ops::Range;

use super::hash_table::{WINDOW, bytes_at, common_16, extended, window_match};
use super::table::COUNT_BITS;
use super::{Match, MatchTable, SHORTEST};
use crate::prefetch;

/// The length of each table's keys. Leaving out any costs 1% to 2% on some kinds of file.
pub(super) const KEYS: [usize; 5] = [32, 16, 8, 5, SHORTEST];

/// The positions in a batch. Its columns then stay in the second-level cache.
pub(super) const BATCH: usize = 2048;
/// How many positions ahead an entry or a source is fetched.
const LOOKAHEAD: usize = 32;

/// The places after a batch's own serve its last keys and prefetches.
type Column = [u32; BATCH + LOOKAHEAD];

pub(super) fn position_bits(text: &[u8]) -> u32 {
    text.len().max(64).next_power_of_two().ilog2()
}

/// A hash of two words. Only its top bits depend on all of theirs.
#[inline(always)]
fn mix(first: u32, second: u32) -> u32 {
    (first.wrapping_mul(0x85EB_CA77).rotate_left(15) ^ second).wrapping_mul(0x9E37_79B1)
}

pub(super) struct Batch {
    /// The four bytes from each position, and a hash of eight.
    words: Column,
    hashes: Column,
    /// For the table at hand: each position's index there and later its source, and its entry.
    indexes: Column,
    entries: Column,
    /// For each key, the offset of its source or 0, and how much of a window matches, or 0.
    offsets: [Column; KEYS.len()],
    lengths: [Column; KEYS.len()],
    /// The longest match.
    best_ends: Column,
    best_offsets: Column,
}

impl Default for Batch {
    fn default() -> Self {
        let zeros = [0; _];
        Self {
            words: zeros,
            hashes: zeros,
            indexes: zeros,
            entries: zeros,
            offsets: [zeros; _],
            lengths: [zeros; _],
            best_ends: zeros,
            best_offsets: zeros,
        }
    }
}

impl Batch {
    /// Reads `positions` of `text`, each of which has a window after it.
    #[inline(always)]
    pub(super) fn start<'a>(&'a mut self, text: &'a [u8], positions: Range<u32>) -> Steps<'a> {
        let (first, len) = (positions.start, positions.len().min(BATCH));
        let bytes = &text[first as usize..][..len + WINDOW as usize - 1];
        for at in 0..bytes.len() - 3 {
            self.words[at] =
                u32::from_le_bytes([bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]]);
        }
        for at in 0..bytes.len() - 7 {
            self.hashes[at] = mix(self.words[at], self.words[at + 4]);
        }
        Steps { columns: self, text, first, len }
    }

    /// Records that a key finds nothing.
    #[inline(always)]
    pub(super) fn pass_over(&mut self, key: usize) {
        self.lengths[key].fill(0);
    }
}

/// A batch of `len` positions from `first`. A `key` is an index of [`KEYS`].
pub(super) struct Steps<'a> {
    pub(super) columns: &'a mut Batch,
    text: &'a [u8],
    first: u32,
    len: usize,
}

impl Steps<'_> {
    /// Puts each position in the key's `table`, in place of its source, and returns how many had one.
    /// Entries have tags, as those of a [`HashTable`](super::hash_table::HashTable) do.
    #[inline(always)]
    pub(super) fn exchange(&mut self, key: usize, table: &mut [u32], max_offset: u32) -> usize {
        let (Batch { words, hashes, indexes, entries, offsets, .. }, first, len) =
            (&mut *self.columns, self.first, self.len.min(BATCH));
        let (bits, tag_mask) = (table.len().ilog2(), u32::MAX << position_bits(self.text));
        // Each loop must be compiled for one length of key.
        macro_rules! place {
            ($at:ident => $hash:expr) => {
                for $at in 0..len {
                    let hash = $hash;
                    indexes[$at] = hash >> (u32::BITS - bits);
                    entries[$at] = hash << bits & tag_mask | (first + $at as u32);
                }
            };
        }
        match KEYS[key] {
            32 => {
                place!(at => mix(mix(hashes[at], hashes[at + 8]), mix(hashes[at + 16], hashes[at + 24])))
            }
            16 => place!(at => mix(hashes[at], hashes[at + 8])),
            8 => place!(at => hashes[at]),
            5 => place!(at => mix(words[at], words[at + 4] << 24)),
            _ => place!(at => mix(words[at] << 8, 0)),
        }

        let offsets = &mut offsets[key];
        indexes[..LOOKAHEAD].iter().for_each(|&index| prefetch(table, index as usize));
        for at in 0..len {
            prefetch(table, indexes[at + LOOKAHEAD] as usize);
            offsets[at] = std::mem::replace(&mut table[indexes[at] as usize], entries[at]);
        }
        let mut sources = 0;
        for at in 0..len {
            let (position, offset) = (first + at as u32, entries[at].wrapping_sub(offsets[at]));
            offsets[at] = if offset <= position.min(max_offset) { offset } else { 0 };
            indexes[at] = position - offsets[at];
            sources += u32::from(offsets[at] != 0);
        }
        sources as usize
    }

    /// Measures the matches that [`exchange`](Self::exchange) has just found so many `sources` for.
    #[inline(always)]
    pub(super) fn compare(&mut self, key: usize, sources: usize) {
        let (Batch { indexes, offsets, lengths, .. }, text, first, len) =
            (&mut *self.columns, self.text, self.first, self.len.min(BATCH));
        let (offsets, lengths) = (&offsets[key], &mut lengths[key]);
        if sources < len / 8 {
            // With so few, a branch is cheaper than comparing each position with itself.
            for at in 0..len {
                if offsets[at] != 0 {
                    lengths[at] = window_match(text, first + at as u32, offsets[at]);
                }
            }
        } else if KEYS[key] >= 16 {
            for at in 0..len {
                prefetch(text, indexes[at + LOOKAHEAD] as usize);
                lengths[at] = window_match(text, first + at as u32, offsets[at]);
            }
        } else {
            // A match of 16 bytes or more is left to a longer key.
            let here = &text[first as usize..][..len + 15];
            for at in 0..len {
                prefetch(text, indexes[at + LOOKAHEAD] as usize);
                lengths[at] = common_16(bytes_at(here, at as u32), bytes_at(text, indexes[at]));
            }
        }
        for at in 0..len {
            let is_match = (offsets[at] != 0) & (lengths[at] >= SHORTEST as u32);
            lengths[at] = if is_match { lengths[at] } else { 0 };
        }
    }

    /// Finds each position's longest match, which may be that of the position before, and returns
    /// the last.
    #[inline(always)]
    pub(super) fn carry_forward(&mut self, before: Match) -> Match {
        let (Batch { offsets, lengths, best_ends, best_offsets, .. }, text, first, len) =
            (&mut *self.columns, self.text, self.first, self.len.min(BATCH));
        for at in 0..len {
            let (mut length, mut offset) = (lengths[0][at], offsets[0][at]);
            for key in 1..KEYS.len() {
                // Of equally long matches, that of the shortest key is the nearest.
                offset = if lengths[key][at] >= length { offsets[key][at] } else { offset };
                length = length.max(lengths[key][at]);
            }
            (best_ends[at], best_offsets[at]) = (first + at as u32 + length, offset);
        }
        let Match { mut end, distance: mut offset } = before;
        for at in 0..len {
            let (position, mut own_end, own_offset) =
                (first + at as u32, best_ends[at], best_offsets[at]);
            // A match that fills the window is worth extending only if it can outrun the longest.
            if (own_end == position + WINDOW) & (own_offset != offset || end <= own_end)
                && (end <= own_end
                    || text.get(end as usize) == text.get((end - own_offset) as usize))
            {
                own_end = position + extended(text, position, own_offset, WINDOW);
            }
            // It is longer, or as long and no further away.
            let is_better = u64::from(own_end) << 32 | u64::from(offset)
                >= u64::from(end) << 32 | u64::from(own_offset);
            (end, offset) = (end.max(own_end), select_unpredictable(is_better, own_offset, offset));
            (best_ends[at], best_offsets[at]) = (end, offset);
        }
        Match { end, distance: offset }
    }

    /// Extends each position's longest match back over those that end sooner.
    #[inline(always)]
    pub(super) fn carry_back(&mut self) {
        let Batch { words, best_ends, best_offsets, .. } = &mut *self.columns;
        let (mut end, mut offset) = (0, 0);
        for at in (0..self.len.min(BATCH)).rev() {
            let position = self.first + at as u32;
            let source = self.text.get(position.wrapping_sub(offset) as usize);
            // An end that is nearer than the shortest match belongs to no match.
            let extends = source.is_some_and(|&byte| byte == words[at] as u8)
                & (end > best_ends[at].max(position + SHORTEST as u32 - 1));
            end = select_unpredictable(extends, end, best_ends[at]);
            offset = select_unpredictable(extends, offset, best_offsets[at]);
            (best_ends[at], best_offsets[at]) = (end, offset);
        }
    }

    /// Lists at each position its longest match, and then any whose source is well nearer.
    #[inline(always)]
    pub(super) fn list(&mut self, table: &mut MatchTable) {
        let (Batch { offsets, lengths, best_ends, best_offsets, .. }, first, len) =
            (&mut *self.columns, self.first, self.len.min(BATCH));
        // From here on the lengths are ends, or 0 for matches that are not listed.
        for at in 0..len {
            let mut nearest = best_offsets[at];
            for key in 1..KEYS.len() {
                let (offset, length) = (offsets[key][at], lengths[key][at]);
                let is_listed = (length > 0) & (offset + offset / 2 < nearest);
                nearest = if is_listed { offset } else { nearest };
                lengths[key][at] = if is_listed { first + at as u32 + length } else { 0 };
            }
        }
        let (lists, matches) = table.extend(len, KEYS.len());
        let mut total = 0;
        for at in 0..len.min(lists.len()) {
            let list: &mut [Match; KEYS.len()] =
                matches[total..].first_chunk_mut().expect("there is room");
            list[0] = Match { end: best_ends[at], distance: best_offsets[at] };
            let mut count = usize::from(best_ends[at] >= first + (at + SHORTEST) as u32);
            for key in 1..KEYS.len() {
                list[count] = Match { end: lengths[key][at], distance: offsets[key][at] };
                count += usize::from(lengths[key][at] != 0);
            }
            lists[at] += (total << COUNT_BITS | count) as u32;
            total += count;
        }
        table.give_back(len * KEYS.len() - total);
    }

    /// About the phrases of a greedy parse. The source of eight bytes changes, or is missing, about
    /// five times in each.
    #[inline(always)]
    pub(super) fn phrases(&self) -> usize {
        let offsets = &self.columns.offsets[2][..self.len];
        let changes = offsets
            .iter()
            .zip(&offsets[1..])
            .map(|(&it, &next)| u32::from((it != next) | (it == 0)));
        changes.sum::<u32>() as usize / 5
    }
}
