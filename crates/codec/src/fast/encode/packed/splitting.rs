//! How many bytes the decoder moves at once for a packed token, and so where long tokens split.

use lzkit_cost::profile::Step;
use lzkit_cost::token::{BIT, MAX_PRICE, Price, Rates, Token};
use lzkit_decode::fast::shape::MoveWidths;

use crate::fast::survey::token_work;

/// A run of literals or a match that is longer than a move takes either further tokens or a count.
#[derive(Clone, Copy)]
pub(super) struct Splitting {
    pub(super) moves: MoveWidths,
    /// The most further tokens that cost less than one count.
    pub(super) max_extra_tokens: u32,
}

impl Splitting {
    pub(super) fn new(rates: &Rates, moves: MoveWidths) -> Self {
        let token = 8 * BIT + token_time(rates, moves);
        // More would make a long match slow to write, and save next to nothing.
        Self { moves, max_extra_tokens: (count_price(rates) / token).min(16) }
    }

    /// The one at which `matches`, each with its literals, cost least.
    pub(super) fn best(rates: &Rates, matches: &[Token]) -> Self {
        let count = u64::from(count_price(rates));
        let price = |splitting: &Self| {
            let token = u64::from(8 * BIT + token_time(rates, splitting.moves));
            let beyond = |len, width| {
                splitting.split(len, width).map_or(count, |(extra, _)| u64::from(extra) * token)
            };
            let MoveWidths { literals, matches: longest } = splitting.moves;
            let price =
                |it: &Token| token + beyond(it.literals, literals) + beyond(it.length, longest);
            matches.iter().map(price).sum::<u64>()
        };
        // Of equals, the widest has the most shapes to choose from.
        let all = MoveWidths::ALL.into_iter().rev().map(|moves| Self::new(rates, moves));
        all.min_by_key(price).expect("there are some widths")
    }

    /// `len` bytes as whole moves of `width` and a last one, unless a count would be cheaper.
    #[inline]
    pub(super) fn split(self, len: u32, width: u8) -> Option<(u32, u8)> {
        let whole = len.saturating_sub(1) >> width.trailing_zeros();
        (whole <= self.max_extra_tokens).then(|| (whole, (len - whole * u32::from(width)) as u8))
    }
}

/// The price of one token's time.
pub(super) fn token_time(rates: &Rates, moves: MoveWidths) -> Price {
    let time = rates.profile.predict(&token_work(moves));
    rates.lambda.price(time).min(MAX_PRICE.into()) as Price
}

/// The price of a count that has no extra bits.
pub(super) fn count_price(rates: &Rates) -> Price {
    8 * BIT + rates.price(Step::PackedEscape, 1)
}
