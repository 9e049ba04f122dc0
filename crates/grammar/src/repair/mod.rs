//! RePair, after Larsson and Moffat, "Offline dictionary-based compression" (1999).
//!
//! The naive way counts all pairs, replaces the most frequent one, and starts again: quadratic time.
//! But a replacement changes only the two pairs that overlap it. So [`Pairs`] keeps each pair's
//! count and positions, [`Sequence`] finds a symbol's neighbours across the gaps, and [`Queue`] finds
//! the next pair. A round then takes time linear in the symbols that it removes.

mod inline;
mod pairs;
mod queue;
mod sequence;

use crate::{Error, FIRST_RULE, Grammar, MAX_TEXT_LEN};
use pairs::{PairId, Pairs};
use queue::{Queue, rule_height};
use sequence::Sequence;

/// [`Pairs`] start at 4 bytes per byte of text, and are not compacted below this many. A typical text
/// then needs two or three compactions.
const COMPACT_FROM_BYTES_PER_BYTE: usize = 6;

/// Nor are they compacted until they have grown by one part in this many, which keeps the time linear.
const COMPACT_AFTER_GROWTH: usize = 4;

/// The grammar of RePair's [`Replacements`], with the rules that are used once inlined. This is the
/// grammar that "BAT-LZ Out of Hell" (Lipták, Masillo and Navarro, CPM 2024) compares with.
///
/// Takes O(n) expected time. Beside the text it takes about 11 bytes per byte, and up to about 18
/// if most pairs occur just twice, as in two copies of random bytes.
///
/// # Errors
/// If the text is longer than [`MAX_TEXT_LEN`].
pub fn repair(text: &[u8]) -> Result<Grammar, Error> {
    let mut replacements = Replacements::new(text)?;
    let pairs = Vec::from_iter(replacements.by_ref().map(|replacement| replacement.pair));
    Ok(inline::inline_single_uses(&pairs, &replacements.into_symbols()))
}

/// One round of RePair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Replacement {
    /// The two symbols. Round r, from 0, replaces them by the symbol [`FIRST_RULE`] + r.
    pub pair: [u32; 2],
    /// The occurrences that it replaced, from left to right and without overlaps: 2 or more.
    pub count: usize,
}

/// RePair, a round at a time. Each replaces a most frequent pair, and among those one whose rule
/// has the least height.
#[derive(Debug)]
pub struct Replacements {
    sequence: Sequence,
    pairs: Pairs,
    queue: Queue,
    /// For each symbol so far. A byte has height 0.
    heights: Vec<u32>,
    /// The size of `pairs` at which they are next compacted. It never falls.
    compact_at: usize,
    /// Where the latest symbol stands.
    replaced: Vec<u32>,
}

impl Replacements {
    /// Counts the pairs of `text`.
    ///
    /// # Errors
    /// If the text is longer than [`MAX_TEXT_LEN`].
    pub fn new(text: &[u8]) -> Result<Self, Error> {
        if text.len() > MAX_TEXT_LEN {
            return Err(Error::TooLong);
        }
        let (sequence, mut pairs) = (Sequence::new(text), Pairs::default());
        let keys = text.array_windows().map(|&bytes| u16::from_be_bytes(bytes).into());
        pairs.add(&sequence, keys.enumerate(), 1 << 16, |key| [key >> 8, key & 0xFF]);
        let heights = vec![0; FIRST_RULE as usize];
        let queue = Queue::new(&mut pairs.list, &heights);
        let compact_at = text.len().saturating_mul(COMPACT_FROM_BYTES_PER_BYTE);
        Ok(Self { sequence, pairs, queue, heights, compact_at, replaced: Vec::new() })
    }

    /// What the rounds so far have left of the text.
    pub fn into_symbols(self) -> Vec<u32> {
        self.sequence.into_symbols()
    }

    /// Replaces a pair by `symbol`, and lowers the counts of the pairs that it overlapped.
    fn replace(&mut self, id: PairId, symbol: u32) {
        let Self { sequence, pairs, replaced, .. } = self;
        let pair @ [left, right] = pairs.list[id as usize].symbols;
        pairs.list[id as usize].count = 0;
        replaced.clear();
        replaced.extend_from_slice(pairs.positions(id));
        replaced.retain(|&position| {
            let first = position as usize;
            if !sequence.has_pair(first, pair) {
                return false;
            }
            let second = sequence.next(first).expect("a pair has two symbols");
            // A run of length ℓ counts as ⌊ℓ/2⌋ pairs, so only an even one loses a pair with its end.
            // Scanning it is paid for: its pair is no more frequent than the one being replaced.
            let is_even = |end, step: fn(&Sequence, usize) -> Option<usize>| {
                left != right && sequence.run_len(end, step).is_multiple_of(2)
            };
            if let Some(before) = sequence.previous(first).map(|at| sequence.symbol(at))
                && (before != left || is_even(first, Sequence::previous))
            {
                pairs.decrement([before, left]);
            }
            if let Some(after) = sequence.next(second).map(|at| sequence.symbol(at))
                && (after != right || is_even(second, Sequence::next))
            {
                pairs.decrement([right, after]);
            }
            sequence.merge(first, symbol);
            true
        });
    }

    /// Adds the pairs that hold the latest symbol.
    fn add_pairs_of(&mut self, symbol: u32) {
        let Self { sequence, pairs, queue, heights, replaced, .. } = self;
        let (first_new, positions) = (pairs.list.len(), replaced.iter().map(|&at| at as usize));
        let before = positions.clone().filter_map(|at| sequence.previous(at));
        // The symbol beside itself is left to the other side.
        let before = before.map(|at| (at, sequence.symbol(at))).filter(|found| found.1 != symbol);
        pairs.add(sequence, before, heights.len(), |left| [left, symbol]);
        let after = positions.filter_map(|at| Some((at, sequence.symbol(sequence.next(at)?))));
        pairs.add(sequence, after, heights.len(), |right| [symbol, right]);
        for id in first_new..pairs.list.len() {
            queue.push(&mut pairs.list, heights, id as PairId);
        }
    }
}

impl Iterator for Replacements {
    type Item = Replacement;

    fn next(&mut self) -> Option<Replacement> {
        if self.pairs.bytes() > self.compact_at {
            self.replaced = Vec::new();
            self.pairs.compact(&self.sequence);
            self.queue = Queue::new(&mut self.pairs.list, &self.heights);
            let kept = self.pairs.bytes();
            self.compact_at = self.compact_at.max(kept + kept / COMPACT_AFTER_GROWTH);
        }
        let id = self.queue.pop(&mut self.pairs.list, &self.heights)?;
        let (pair, symbol) = (self.pairs.list[id as usize].symbols, self.heights.len() as u32);
        self.heights.push(rule_height(&self.heights, pair));
        self.replace(id, symbol);
        self.add_pairs_of(symbol);
        Some(Replacement { pair, count: self.replaced.len() })
    }
}
