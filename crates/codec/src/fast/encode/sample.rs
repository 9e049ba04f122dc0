//! Parses that prices are fitted to: of slices of a section, or of all of it.

use std::ops::Range;

use lzkit_cost::token::{RepeatOffsets, SHORT_MATCH, Token, TokenPrices, UNAVAILABLE};

use super::Text;
use super::histogram::ONE;
use super::streams::{push_differences, push_literals};
use crate::fast::survey::Tally;

/// A section may change its kind of text anywhere, so a sample is spread over this many slices.
const SLICES: usize = 32;
/// A slice starts with no repeat offsets and ends in a cut token, which distorts a shorter one.
const SHORTEST_SLICE: usize = 512;

/// A greedy parse is sampled in this many slices, which make up one part in this many.
const TOKEN_SLICES: usize = 16;

/// Tokens, and the bytes that they do not copy.
#[derive(Default)]
pub(super) struct Sample {
    pub(super) tokens: Vec<Token>,
    pub(super) literals: Vec<u8>,
    /// The literals again, less the bytes at the latest offset.
    pub(super) differences: Vec<u8>,
    /// The steps that those would add to decoding.
    pub(super) difference_steps: Tally,
    /// How much of the section each of its bytes stands for, in the unit of a histogram.
    pub(super) weight: u64,
}

impl Sample {
    /// Has evenly spaced slices parsed that make up one `share`th of `text`, or more of a short one.
    pub(super) fn parse(
        text: &Text,
        share: usize,
        mut parse: impl FnMut(Range<usize>, &mut Vec<Token>),
    ) -> Self {
        let size = text.range.len();
        let (mut stride, mut slice) = (size.div_ceil(SLICES), SHORTEST_SLICE);
        slice = slice.max(stride / share);
        if slice >= stride {
            (stride, slice) = (size, size);
        }
        let (mut sample, mut tokens, mut sampled) = (Self::default(), Vec::new(), 0);
        for start in text.range.clone().step_by(stride) {
            let end = text.range.end.min(start + slice);
            tokens.clear();
            parse(start..end, &mut tokens);
            sample.add(text.block, start, &tokens);
            sampled += end - start;
        }
        Self { weight: ONE * size as u64 / sampled as u64, ..sample }
    }

    /// The `tokens` of `block` from `start` on, as a sample with the given `weight`.
    pub(super) fn of(block: &[u8], start: usize, tokens: &[Token], weight: u64) -> Self {
        let mut sample = Self { weight, ..Self::default() };
        sample.add(block, start, tokens);
        sample
    }

    /// Evenly spaced slices of the `tokens` of `text`.
    pub(super) fn among(text: &Text, tokens: &[Token]) -> Self {
        let (mut sample, mut start) = (Self::default(), text.range.start);
        let step = tokens.len().div_ceil(TOKEN_SLICES).max(1);
        for tokens in tokens.chunks(step) {
            sample.add(text.block, start, &tokens[..tokens.len().min(32.max(step / TOKEN_SLICES))]);
            start += tokens.iter().map(Token::span).sum::<usize>();
        }
        Self { weight: ONE * tokens.len() as u64 / sample.tokens.len().max(1) as u64, ..sample }
    }

    fn add(&mut self, block: &[u8], mut position: usize, tokens: &[Token]) {
        let mut reference = None;
        for token in tokens {
            let run = position..position + token.literals as usize;
            push_literals(block, run.clone(), &mut self.literals);
            push_differences(block, run, reference.unwrap_or(1), &mut self.differences);
            // A slice's first literals have some other reference in a parse of the whole.
            self.difference_steps.difference_token(token.literals, reference.unwrap_or(u32::MAX));
            position += token.span();
            reference = if token.length > 0 { Some(token.distance) } else { reference };
        }
        self.tokens.extend_from_slice(tokens);
    }

    /// The price of the sample. A token that `prices` cannot write counts as a mean one, and an eighth
    /// more for the change that it needs.
    pub(super) fn cost<P: TokenPrices>(&self, prices: &P) -> u64 {
        let mut repeats = RepeatOffsets::default();
        let token_prices =
            matches(&self.tokens).map(|Token { literals, length, distance: offset }| {
                let (literals, length) = (literals as usize, length as usize);
                let code = repeats.code(P::REPEATS, offset);
                repeats = repeats.after(offset);
                prices.base(literals, code, offset).saturating_add(
                    match length <= SHORT_MATCH.min(offset as usize) {
                        true => prices.short_lengths(literals, code)[length],
                        false => prices.long_length(literals, code, length, offset),
                    },
                )
            });
        let literal_prices = (if P::DIFFERENCES { &self.differences } else { &self.literals })
            .iter()
            .map(|&byte| prices.literal(byte));
        let (mut sum, mut written, mut unwritten) = (0, 0u64, 0);
        for price in token_prices {
            if price == UNAVAILABLE {
                unwritten += 1;
            } else {
                (sum, written) = (sum + u64::from(price), written + 1);
            }
        }
        sum + unwritten * sum / written.max(1) * 9 / 8 + literal_prices.map(u64::from).sum::<u64>()
    }
}

/// The tokens that have a match, each with all the literals since the match before.
#[inline(always)]
pub(super) fn matches<'a>(
    tokens: impl IntoIterator<Item = &'a Token>,
) -> impl Iterator<Item = Token> {
    matches_of_at_least(1, tokens)
}

/// Like [`matches`], but a match below the `shortest` length becomes literals too.
#[inline(always)]
pub(super) fn matches_of_at_least<'a>(
    shortest: u32,
    tokens: impl IntoIterator<Item = &'a Token>,
) -> impl Iterator<Item = Token> {
    let mut literals = 0;
    tokens.into_iter().filter_map(move |&token| {
        literals += token.literals + if token.length < shortest { token.length } else { 0 };
        (token.length >= shortest)
            .then(|| Token { literals: std::mem::take(&mut literals), ..token })
    })
}
