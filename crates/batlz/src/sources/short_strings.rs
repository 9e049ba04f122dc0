//! The best source of every short string that has a valid one.
//!
//! Under a small bound most of the text cannot be copied. Phrases are then short, their occurrences
//! are a constant share of the text, and a search among those is slow. But for the same reason the
//! strings that can be copied are few, so hash tables can list them all.

use lzkit_index::common_prefix;
use rustc_hash::FxHashMap;

use crate::chains::Chains;
use crate::copies::Match;

/// Above this bound, too many phrases are longer than the tables' strings to repay their upkeep.
const MAX_BOUND: u32 = 3;

/// A string is its own key, in a `u64`.
const MAX_LENGTH: usize = 8;

/// The tables may hold a string for this many bytes of text, which costs under a byte for each.
const TEXT_PER_STRING: usize = 64;

/// For a short text they may hold this many, which take about 4 MB.
const MIN_CAPACITY: usize = 1 << 17;

pub(super) struct ShortStrings<'text> {
    text: &'text [u8],
    /// For each length from 1: each string's least longest chain, and its first source with that.
    /// Only sources that end by `listed` count. When the tables are full, the last one is dropped.
    tables: Vec<FxHashMap<u64, (u32, u32)>>,
    listed: usize,
}

impl<'text> ShortStrings<'text> {
    pub(super) fn new(text: &'text [u8], max_chain: u32) -> Self {
        let lengths = if max_chain <= MAX_BOUND { MAX_LENGTH } else { 0 };
        Self { text, tables: vec![FxHashMap::default(); lengths], listed: 0 }
    }

    /// A longest valid match of up to `max_length` bytes, unless it may be too long for the tables.
    #[inline]
    pub(super) fn longest(&mut self, chains: &Chains, max_length: usize) -> Option<Match> {
        self.catch_up(chains);
        let (position, cap) = (chains.len(), max_length.min(self.tables.len()));
        let listed = |length| Some(Match { source: self.get(position, length)?.1, length });
        let mut best = (1..=cap).map_while(listed).last().unwrap_or_default();
        for source in self.overlapping_sources(position, cap) {
            let shared = common_prefix(&self.text[source..], &self.text[position..][..cap]);
            let length = chains.valid_length(source, chains.max_chain(), shared);
            if length > best.length {
                best = Match { source, length };
            }
        }
        (best.length < self.tables.len()).then_some(best)
    }

    /// The leftmost source with the least longest chain, for a valid match of a length in the tables.
    #[inline]
    pub(super) fn cheapest(&mut self, chains: &Chains, length: usize) -> Option<usize> {
        self.catch_up(chains);
        self.tables.get(length - 1)?;
        let position = chains.len();
        let overlapping = self
            .overlapping_sources(position, length)
            .filter(|&source| self.key(source, length) == self.key(position, length))
            .map(|source| (chains.max(source, length), source));
        overlapping.chain(self.get(position, length)).min().map(|(_, source)| source)
    }

    /// The sources whose `length` bytes run into the phrase itself, which the tables cannot have yet.
    #[inline]
    fn overlapping_sources(&self, position: usize, length: usize) -> impl Iterator<Item = usize> {
        let sources = (position + 1).saturating_sub(length)..position;
        sources.filter(move |&source| self.text[source] == self.text[position])
    }

    #[inline]
    fn get(&self, position: usize, length: usize) -> Option<(u32, usize)> {
        let &(chain, source) = self.tables[length - 1].get(&self.key(position, length))?;
        Some((chain, source as usize))
    }

    #[inline]
    fn key(&self, start: usize, length: usize) -> u64 {
        let rest = &self.text[start..];
        match rest.first_chunk() {
            Some(&word) => u64::from_be_bytes(word) >> (8 * (MAX_LENGTH - length)),
            None => rest[..length].iter().fold(0, |key, &byte| key << 8 | u64::from(byte)),
        }
    }

    #[inline]
    fn catch_up(&mut self, chains: &Chains) {
        if !self.tables.is_empty() && self.listed < chains.len() {
            self.list_new_strings(chains);
        }
    }

    fn list_new_strings(&mut self, chains: &Chains) {
        // A string inside a copy is no better than its source, so only those with an explicit byte
        // are listed. Every phrase ends with one.
        let mut copied = 0;
        for end in self.listed + 1..=chains.len() {
            copied = if chains.get(end - 1) == 0 { 0 } else { copied + 1 };
            if copied >= self.tables.len() {
                continue;
            }
            let mut longest_chain = 0;
            for length in 1..=self.tables.len().min(end) {
                let start = end - length;
                longest_chain = longest_chain.max(chains.get(start));
                if longest_chain >= chains.max_chain() {
                    break;
                }
                if length > copied {
                    let (key, source) = (self.key(start, length), (longest_chain, start as u32));
                    let best = self.tables[length - 1].entry(key).or_insert(source);
                    *best = source.min(*best);
                }
            }
        }
        self.listed = chains.len();
        let capacity = MIN_CAPACITY.max(self.text.len() / TEXT_PER_STRING);
        if self.tables.iter().map(FxHashMap::len).sum::<usize>() > capacity {
            self.tables.pop();
        }
    }
}
