//! The search for sources that every parser but Greedy and the baselines shares.
//!
//! Suffixes that match a phrase are its neighbours in the suffix array. Most searches end among the
//! nearest few; the others skip whole subtrees of ranks with the help of [`ValidLengths`]. Under a
//! small bound most phrases have a few bytes, and [`ShortStrings`] answers without a search.

mod cheapest;
mod longest;
mod short_strings;
mod valid_lengths;

use std::ops::RangeInclusive;

use lzkit_index::{RankWindow, prefetch};

use crate::chains::Chains;
use crate::copies::Match;
use crate::suffixes::Suffixes;
use short_strings::ShortStrings;
use valid_lengths::ValidLengths;

/// Where no copy is found, the next few phrases are likely to be single bytes too, and take too
/// little time to hide a cache miss. So the prefetch is for a phrase this far ahead.
const LITERAL_LOOKAHEAD: usize = 8;

/// The ranks on each side of a phrase that are prefetched. Most searches end within them.
const PREFETCHED_RANKS: usize = 4;

/// Finds sources for the phrases of one parse, from left to right, in 2.6 bytes per byte of text.
///
/// Each method takes the chains so far, whose number is the position of the phrase.
pub(crate) struct Sources<'a> {
    suffixes: &'a Suffixes<'a>,
    /// Covers the sources that `valid_lengths` still lacks.
    ranks: RankWindow<'a>,
    valid_lengths: ValidLengths,
    short_strings: ShortStrings<'a>,
}

impl<'a> Sources<'a> {
    pub(crate) fn new(suffixes: &'a Suffixes<'a>, max_chain: u32) -> Self {
        Self {
            suffixes,
            ranks: RankWindow::new(suffixes.positions.leaves()),
            valid_lengths: ValidLengths::new(suffixes, max_chain),
            short_strings: ShortStrings::new(suffixes.text, max_chain),
        }
    }

    /// A longest match, of a length in `lengths`, that keeps every chain within the parse's bound.
    #[inline]
    pub(crate) fn longest_valid(
        &mut self,
        chains: &Chains,
        lengths: RangeInclusive<usize>,
    ) -> Option<Match> {
        if let Some(longest) = self.short_strings.longest(chains, *lengths.end()) {
            return lengths.contains(&longest.length).then_some(longest);
        }
        let longest = self.longest(chains, chains.max_chain(), lengths);
        self.prefetch(chains.len() + longest.map_or(LITERAL_LOOKAHEAD, |found| found.length + 1));
        longest
    }

    /// The rank of the suffix at which the phrase starts.
    #[inline]
    pub(crate) fn rank(&mut self, chains: &Chains) -> usize {
        while chains.len() >= self.ranks.end() {
            let first_missing = self.valid_lengths.insert_all(&self.ranks, chains);
            self.ranks.move_to(first_missing);
        }
        self.ranks.rank(chains.len())
    }

    /// Starts loading the neighbours of the suffix at a later `position`, if its rank is at hand.
    #[inline]
    fn prefetch(&self, position: usize) {
        if position < self.ranks.end() {
            let rank = self.ranks.rank(position);
            for near in [rank.saturating_sub(PREFETCHED_RANKS - 1), rank + PREFETCHED_RANKS] {
                prefetch(self.suffixes.positions.leaves(), near);
                prefetch(self.suffixes.lcp.leaves(), near);
            }
        }
    }
}
