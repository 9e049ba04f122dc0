//! What the caller chooses, and what it is told.

use lzkit_phrase::Parse;

use crate::Error;

/// The paper's n^ε, called B here: each pass shortens the window by one part in B.
///
/// A parse takes about B ln n passes, and has O(z log n / log B) phrases. B is kept to three
/// decimal places, so that the lengths are worked out in integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shrink {
    /// Above 1000.
    thousandths: u64,
}

impl Shrink {
    const MIN: f64 = 1.001;
    const MAX: f64 = 1e15;

    /// Takes B itself, from 1.001 to 10¹⁵.
    pub fn new(factor: f64) -> Result<Self, Error> {
        if !(Self::MIN..=Self::MAX).contains(&factor) {
            return Err(Error::Shrink(factor));
        }
        Ok(Self { thousandths: (factor * 1000.0).round() as u64 })
    }

    /// Takes ε in (0, 1], for a text of `text_len` bytes.
    pub fn from_epsilon(epsilon: f64, text_len: u64) -> Result<Self, Error> {
        if !(epsilon > 0.0 && epsilon <= 1.0) {
            return Err(Error::Epsilon(epsilon));
        }
        // The system's `pow` may round differently from one machine to the next.
        Self::new(libm::pow(text_len as f64, epsilon).clamp(Self::MIN, Self::MAX))
    }

    /// B.
    pub fn factor(self) -> f64 {
        self.thousandths as f64 / 1000.0
    }

    /// The ε that gives this factor for a text of `text_len` bytes.
    pub fn epsilon(self, text_len: u64) -> f64 {
        self.factor().log(text_len.max(2) as f64)
    }

    /// The most passes that a text of n bytes takes before merging, collisions aside: B (1 + ln n).
    ///
    /// A pass brings the length closer to B by one part in B, or else shortens it by 1.
    pub fn max_passes(self, text_len: u64) -> u64 {
        (self.factor() * (1.0 + libm::log(text_len.max(1) as f64))) as u64
    }

    /// The most phrases, before merging, for a text that has z LZ77 `pairs`: z (2/ε + 4).
    ///
    /// This is the paper's section 4 with its constants. Within a pair, a phrase leaves at most one
    /// part in B of the stretch beside it. So each side of the pair's longest phrase holds at most
    /// 1/ε + 1 others, and one more phrase crosses the pair's end.
    pub fn max_phrases(self, text_len: u64, pairs: u64) -> u64 {
        (pairs as f64 * (2.0 / self.epsilon(text_len) + 4.0)) as u64
    }

    /// The paper's f(ℓ) = min(⌈ℓ (B − 1) / B⌉, ℓ − 1), for ℓ ≥ 2.
    pub(super) fn next_length(self, length: u64) -> u64 {
        let step = u128::from(length) * 1000 / u128::from(self.thousandths);
        length - (step as u64).max(1)
    }
}

/// How to parse.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Trades passes for phrases.
    pub shrink: Shrink,
    /// Whether to join neighbouring phrases until no two can be joined, which leaves at most 2z.
    pub merge: bool,
    /// The parse stops with [`Error::MemoryLimit`] before it would hold more bytes than this.
    pub memory_limit: Option<u64>,
    /// Seeds the fingerprints' bases. The phrases do not depend on it.
    pub seed: u64,
}

impl Options {
    /// The paper's parse: no merging, and no memory limit.
    pub const fn new(shrink: Shrink) -> Self {
        Self { shrink, merge: false, memory_limit: None, seed: 0 }
    }
}

/// A pass that is about to start.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// Its number, from 1.
    pub pass: u64,
    /// The length of its window.
    pub window: u64,
    /// The phrases so far.
    pub phrases: u64,
    /// The round of merging that it belongs to, from 1, or 0 before merging.
    pub merge_round: u32,
}

/// A parse, and the work that it took.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// Each phrase is one explicit byte, or a copy from the first occurrence of its text.
    pub parse: Parse,
    /// The passes of a sliding window, those for merging included.
    pub passes: u64,
    /// The passes that merging took.
    pub merge_passes: u64,
    /// The number of phrases before merging.
    pub unmerged_phrases: u64,
    /// The passes that were repeated because fingerprints collided.
    pub retries: u64,
    /// All the bytes that were read from the source. Unlike the other figures, this depends a little
    /// on how the passes were split among threads.
    pub bytes_read: u64,
}
