//! Parses that prices are fitted to: of slices of a section, or of all of it.

use lzkit_cost::token::{RepeatOffsets, SHORT_MATCH, Token, TokenPrices, UNAVAILABLE};

use super::histogram::ONE;
use super::streams::push_literals;
use super::{Parser, Text};

/// A section may change its kind of text anywhere, so a sample is spread over this many slices.
const SLICES: usize = 32;
/// A slice starts with no repeat offsets and ends in a cut token, which distorts a shorter one.
const SHORTEST_SLICE: usize = 512;

/// Tokens, and the bytes that they do not copy.
pub(super) struct Sample {
    pub(super) tokens: Vec<Token>,
    pub(super) literals: Vec<u8>,
    /// How much of the section each of its bytes stands for, in the unit of a histogram.
    pub(super) weight: u64,
}

impl Sample {
    /// Parses evenly spaced slices that make up one `share`th of `text`, or more of a short one.
    pub(super) fn parse(
        text: &Text,
        share: usize,
        prices: &impl TokenPrices,
        parser: &mut impl Parser,
    ) -> Self {
        let size = text.range.len();
        let (mut stride, mut slice) = (size.div_ceil(SLICES), SHORTEST_SLICE);
        slice = slice.max(stride / share);
        if slice >= stride {
            (stride, slice) = (size, size);
        }
        let (mut tokens, mut literals, mut sampled) = (Vec::new(), Vec::new(), 0);
        for start in text.range.clone().step_by(stride) {
            let (first, end) = (tokens.len(), text.range.end.min(start + slice));
            parser.parse(start..end, prices, &mut tokens);
            gather_literals(&text.block[start..], &tokens[first..], &mut literals);
            sampled += end - start;
        }
        Self { tokens, literals, weight: ONE * size as u64 / sampled as u64 }
    }

    /// The `tokens` of `text`, as a sample with the given `weight`.
    pub(super) fn of(text: &[u8], tokens: &[Token], weight: u64) -> Self {
        let mut literals = Vec::new();
        gather_literals(text, tokens, &mut literals);
        Self { tokens: tokens.to_vec(), literals, weight }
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
        let literal_prices = self.literals.iter().map(|&byte| prices.literal(byte));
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

fn gather_literals(text: &[u8], tokens: &[Token], literals: &mut Vec<u8>) {
    let mut position = 0;
    for token in tokens {
        push_literals(text, position..position + token.literals as usize, literals);
        position += token.span();
    }
}

/// The tokens that have a match, each with all the literals since the match before.
#[inline(always)]
pub(super) fn matches<'a>(
    tokens: impl IntoIterator<Item = &'a Token>,
) -> impl Iterator<Item = Token> {
    let mut literals = 0;
    tokens.into_iter().filter_map(move |&token| {
        literals += token.literals;
        (token.length > 0).then(|| Token { literals: std::mem::take(&mut literals), ..token })
    })
}
