//! The phrases that are worth trying at a position, and what each costs.
//!
//! An occurrence inside a copy has longer chains than the copy's source, which lies further left. So
//! for each length only the leftmost source is tried; trying the four leftmost gains about 0.3%.
//! The exception is a run, which can copy its own first byte.
//!
//! A match may also end early, where its source enters a long copy. The next phrase can then take
//! that copy's own source, and so save a link on each of its bytes.

use std::iter::successors;
use std::ops::Range;

use lzkit_index::PreviousFactors;

use super::weights::Weights;
use crate::chains::Chains;
use crate::copies::{CopiesBuilder, Match};
use crate::headroom::{BreakCosts, ONE};

/// A phrase is dropped if it costs this many times as much a byte as the best at its position.
/// Allowing 2 gains about 0.3%, and takes half as long again.
const MAX_RATE_RATIO: f64 = 1.5;

/// A match ends early only to save this many phrases' worth of links. It is below 1, since the copy
/// that is bypassed may have a copy as its source too.
const MIN_SAVING: f64 = 0.7;

/// Among runs of growing length, a position can have thousands of leftmost sources.
const MAX_SOURCES: usize = 64;

/// The copies inside a source that are looked at. A limit keeps long matches from taking quadratic time.
const MAX_INNER_COPIES: usize = 1024;

/// The chains that share an entry of [`ChainSums`]: one cache line.
const BLOCK: usize = 64;

/// A phrase costs 1, and a link costs `lambda` times its byte's weight.
pub(super) struct Prices<'a> {
    pub(super) text: &'a [u8],
    pub(super) factors: &'a PreviousFactors,
    pub(super) lambda: f64,
    pub(super) weights: &'a Weights,
    /// Present if the longest chain is bounded too.
    pub(super) breaks: Option<&'a BreakCosts>,
}

impl Prices<'_> {
    /// Fills `phrases` with the copies that may follow `parse`, each with its phrase's price.
    /// The next byte repeats up to `run_end`.
    pub(super) fn next_phrases(
        &self,
        parse: &CopiesBuilder,
        sums: &ChainSums,
        run_end: usize,
        phrases: &mut Vec<(Match, f64)>,
    ) {
        let (chains, position) = (parse.chains(), parse.chains().len());
        let is_promising = |copy: Match, price: f64, best_rate: f64| {
            price <= MAX_RATE_RATIO * best_rate * (copy.length + 1) as f64
        };
        phrases.clear();
        phrases.push((Match::default(), 1.0));
        let mut best_rate = 1_f64;
        let in_run = position > 0 && self.text[position - 1] == self.text[position];
        let run_len = run_end.min(self.text.len() - 1) - position;
        let run = in_run.then(|| Match { source: position - 1, length: run_len });
        // After the run, the matches only get shorter.
        for mut copy in run.into_iter().chain(self.leftmost_matches(position)) {
            if !is_promising(copy, 1.0, best_rate) {
                break;
            }
            copy.length = chains.valid_length(copy.source, chains.max_chain(), copy.length);
            for copy in self.with_early_ends(parse, copy).filter(|copy| copy.length > 0) {
                let price = 1.0 + self.of_copy(chains, sums, copy);
                best_rate = best_rate.min(price / (copy.length + 1) as f64);
                phrases.push((copy, price));
            }
        }
        // Spelling out a run's first byte leaves a single link for each of the others.
        let opens_run = !in_run && self.least(position..run_end) > MIN_SAVING && run_len > 1;
        phrases.retain(|&(copy, price)| {
            is_promising(copy, price, best_rate) || opens_run && copy.length == 0
        });
    }

    /// The least that some bytes can cost: each has a link, or is a phrase.
    #[inline]
    pub(super) fn least(&self, bytes: Range<usize>) -> f64 {
        (bytes.len() as f64).min(self.lambda * self.weights.sum(bytes))
    }

    /// The longest match from each source that is the leftmost for some length, longest first.
    #[inline]
    fn leftmost_matches(&self, position: usize) -> impl Iterator<Item = Match> {
        // What lies left of a leftmost source shares as much with the phrase as with that source.
        let previous_factor = |start: usize| {
            let length = self.factors.length(start);
            let source = self.factors.leftmost_source(start, length)?;
            Some(Match { source, length })
        };
        let max_length = self.text.len() - position - 1;
        successors(previous_factor(position), move |found| previous_factor(found.source))
            .map(move |found| Match { length: found.length.min(max_length), ..found })
            .take(MAX_SOURCES)
    }

    /// `copy`, and its prefixes that end before a copy in its source, each of which must save twice
    /// as much as the one before.
    #[inline]
    fn with_early_ends(&self, parse: &CopiesBuilder, copy: Match) -> impl Iterator<Item = Match> {
        let position = parse.chains().len();
        let links = self.lambda * self.weights.sum(position..position + copy.length);
        let inner = if links > MIN_SAVING { parse.copies_after(copy.source) } else { &[] };
        let mut min_length = MIN_SAVING / links * copy.length as f64;
        let early = inner
            .iter()
            .take(MAX_INNER_COPIES)
            .map(move |inner| (inner.position as usize - copy.source, inner.length as usize))
            .take_while(move |&(offset, _)| offset < copy.length)
            .filter_map(move |(offset, length)| {
                let bypassed = length.min(copy.length - offset) as f64;
                (bypassed > min_length).then(|| {
                    min_length = 2.0 * bypassed;
                    Match { length: offset - 1, ..copy }
                })
            });
        [copy].into_iter().chain(early)
    }

    /// The links of `copy`, and the later phrases that they break.
    #[inline]
    fn of_copy(&self, chains: &Chains, sums: &ChainSums, Match { source, length }: Match) -> f64 {
        let position = chains.len();
        let inherited = |length: usize| sums.sum(chains, source..source + length);
        let period = position - source;
        let inherited = if length <= period {
            inherited(length)
        } else {
            inherited(period) * (length / period) as u64 + inherited(length % period)
        };
        let mean_weight = self.weights.sum(position..position + length) / length as f64;
        let breaks = self.breaks.map_or(0.0, |breaks| {
            let headroom = (chains.max_chain() - 1 - chains.max(source, length)) as usize;
            breaks.prices(position, length).of_breaks(headroom, length + 1) / ONE as f64
        });
        self.lambda * mean_weight * (inherited + length as u64) as f64 + breaks
    }
}

/// The sum of the chains before each block, so that any sum takes constant time.
pub(super) struct ChainSums(Vec<u64>);

impl ChainSums {
    pub(super) fn new() -> Self {
        Self(vec![0])
    }

    /// Follows `chains`, of which those before `unchanged` are as they were at the last call.
    pub(super) fn update(&mut self, chains: &Chains, unchanged: usize) {
        self.0.truncate(unchanged / BLOCK + 1);
        for block in self.0.len() - 1..chains.len() / BLOCK {
            self.0.push(self.0[block] + chains.sum(block * BLOCK..(block + 1) * BLOCK));
        }
    }

    #[inline]
    fn sum(&self, chains: &Chains, bytes: Range<usize>) -> u64 {
        let before = |end: usize| self.0[end / BLOCK] + chains.sum(end / BLOCK * BLOCK..end);
        if bytes.len() <= BLOCK {
            chains.sum(bytes)
        } else {
            before(bytes.end) - before(bytes.start)
        }
    }
}
