//! Random tokens in chosen proportions.

use std::ops::{Range, RangeInclusive};

use lzkit_cost::token::Token;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A block starts with this many literals, so that its first matches have a source.
const FIRST_LITERALS: u32 = 64;

/// The proportions of one workload's tokens. Shares are in thousandths of the tokens.
pub(super) struct Recipe {
    pub(super) rng: ChaCha8Rng,
    /// A token draws its number of literals and its match length from these. They are few, so that
    /// a packed section's table has room for every pair.
    pub(super) literals: &'static [u32],
    pub(super) lengths: &'static [u32],
    /// The significant bits of most offsets.
    pub(super) widths: RangeInclusive<u32>,
    /// Those of the offsets whose cost the workload is to show, and their share.
    pub(super) probed_widths: RangeInclusive<u32>,
    pub(super) probed: u32,
    pub(super) repeat_offsets: u32,
    pub(super) overlaps: u32,
    pub(super) long_matches: u32,
    pub(super) long_literals: u32,
    /// The lengths of long matches and of long runs of literals.
    pub(super) long: Range<u32>,
}

impl Recipe {
    /// Short tokens of a random mix, whose sources are in the first-level cache.
    pub(super) fn plain(rng: &mut ChaCha8Rng) -> Self {
        Self {
            rng: ChaCha8Rng::from_rng(rng),
            literals: pick(
                rng,
                &[&[0, 0, 0, 1], &[0, 0, 1, 2], &[0, 1, 3, 7], &[0, 2, 5, 13], &[0, 1, 8, 16]],
            ),
            lengths: pick(
                rng,
                &[&[4, 6, 7, 9], &[7, 10, 13, 16], &[6, 11, 17, 26], &[13, 23, 32, 32]],
            ),
            widths: 10..=15,
            probed_widths: 10..=15,
            probed: 0,
            repeat_offsets: pick(rng, &[0, 100, 300]),
            overlaps: 0,
            long_matches: 0,
            long_literals: 0,
            long: 33..200,
        }
    }

    /// Tokens that all take liblz4's quick way.
    pub(super) fn plain_lz4(rng: &mut ChaCha8Rng) -> Self {
        Self {
            literals: pick(rng, &[&[0, 0, 0, 1], &[0, 0, 1, 2], &[0, 1, 3, 7], &[0, 2, 5, 13]]),
            lengths: pick(rng, &[&[4, 6, 7, 9], &[7, 10, 13, 18]]),
            widths: 9..=16,
            ..Self::plain(rng)
        }
    }

    /// Appends tokens that cover `range` of a block exactly.
    pub(super) fn deal(&mut self, range: Range<usize>, tokens: &mut Vec<Token>) {
        let (mut position, end) = (range.start as u32, range.end as u32);
        let mut distance = 0;
        while position < end {
            let literals = self.length(self.long_literals, self.literals);
            let literals =
                literals.max(FIRST_LITERALS.saturating_sub(position)).min(end - position);
            position += literals;
            if distance == 0 || !self.happens(self.repeat_offsets) {
                distance = self.offset(position);
            }
            let mut length = self.length(self.long_matches, self.lengths).min(distance);
            if self.happens(self.overlaps) {
                distance = self.rng.random_range(1..16).min(position);
                length = self.rng.random_range(self.long.clone());
            }
            length = length.min(end - position);
            position += length;
            tokens.push(Token { literals, length, distance });
        }
    }

    fn length(&mut self, long_share: u32, short: &[u32]) -> u32 {
        if self.happens(long_share) {
            self.rng.random_range(self.long.clone())
        } else {
            pick(&mut self.rng, short)
        }
    }

    /// An offset of at most `position`.
    fn offset(&mut self, position: u32) -> u32 {
        let widths = if self.happens(self.probed) { &self.probed_widths } else { &self.widths };
        let width = self.rng.random_range(widths.clone());
        let mut offset = self.rng.random_range(1 << (width - 1)..1 << width);
        while offset > position {
            offset /= 2;
        }
        offset
    }

    fn happens(&mut self, share: u32) -> bool {
        share > 0 && self.rng.random_range(0..1000) < share
    }
}

pub(super) fn pick<T: Clone>(rng: &mut ChaCha8Rng, choices: &[T]) -> T {
    choices.choose(rng).expect("there are choices").clone()
}
