//! Parses with their literals, of a whole section or of a sample of it.

use std::ops::Range;

use lzkit_cost::token::{Token, TokenPrices};

use super::Parser;

/// Tokens, and the bytes that they do not copy.
#[derive(Default)]
pub(super) struct Parse {
    pub(super) tokens: Vec<Token>,
    pub(super) literals: Vec<u8>,
    /// The number of bytes that the tokens stand for.
    pub(super) size: usize,
}

impl Parse {
    pub(super) fn of(
        block: &[u8],
        range: Range<usize>,
        prices: &impl TokenPrices,
        parser: &mut impl Parser,
    ) -> Self {
        let mut parse = Self::default();
        parse.add(block, range, prices, parser);
        parse
    }

    /// Parses evenly spaced slices that make up one `share`th of `range`, or more of a short one.
    pub(super) fn sample(
        block: &[u8],
        range: Range<usize>,
        share: usize,
        prices: &impl TokenPrices,
        parser: &mut impl Parser,
    ) -> Self {
        const SLICES: usize = 16;
        const SHORTEST_SLICE: usize = 2048;
        let stride = range.len().div_ceil(SLICES).max(SHORTEST_SLICE);
        let slice = (stride / share).max(SHORTEST_SLICE);
        let mut parse = Self::default();
        for start in range.clone().step_by(stride) {
            parse.add(block, start..range.end.min(start + slice), prices, parser);
        }
        parse
    }

    fn add(
        &mut self,
        block: &[u8],
        range: Range<usize>,
        prices: &impl TokenPrices,
        parser: &mut impl Parser,
    ) {
        let (first, mut position) = (self.tokens.len(), range.start);
        self.size += range.len();
        parser.parse(range, prices, &mut self.tokens);
        for token in &self.tokens[first..] {
            self.literals.extend_from_slice(&block[position..][..token.literals as usize]);
            position += token.span();
        }
    }

    /// The copies, each with all the literals since the one before.
    pub(super) fn copies(&self) -> impl Iterator<Item = Token> {
        let mut literals = 0;
        self.tokens.iter().filter_map(move |&token| {
            literals += token.literals;
            (token.length > 0).then(|| Token { literals: std::mem::take(&mut literals), ..token })
        })
    }
}
