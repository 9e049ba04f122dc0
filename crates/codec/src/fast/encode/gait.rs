//! How a decoder is to walk a packed section: the size of its moves, and so where tokens split.

use lzkit_cost::profile::Step;
use lzkit_cost::token::{BIT, Price, Rates};

use super::sample::Parse;
use crate::fast::shape::MoveWidths;
use crate::fast::survey::token_work;

#[derive(Clone, Copy)]
pub(super) struct Gait {
    pub(super) moves: MoveWidths,
    /// The most further tokens that cost less than one count.
    most_pieces: u32,
}

impl Default for Gait {
    fn default() -> Self {
        Self { moves: MoveWidths::WIDEST, most_pieces: 1 }
    }
}

impl Gait {
    /// The gait at which the copies and literals of `sample` cost least.
    pub(super) fn best(rates: &Rates, sample: &Parse) -> Self {
        let count = u64::from(8 * BIT + rates.price(Step::PackedEscape, 1));
        let priced = MoveWidths::ALL.map(|moves| {
            let mut gait = Self { moves, most_pieces: 0 };
            let token = u64::from(8 * BIT + gait.token_price(rates));
            gait.most_pieces = (count / token).min(16) as u32;
            let beyond =
                |len, most| gait.split(len, most).map_or(count, |it| u64::from(it.0) * token);
            let prices = sample.copies().map(|copy| {
                token + beyond(copy.literals, moves.literals) + beyond(copy.length, moves.matches)
            });
            (prices.sum::<u64>(), gait)
        });
        // Of equals, the widest has the most shapes to choose from.
        priced
            .into_iter()
            .rev()
            .min_by_key(|&(price, _)| price)
            .map_or_else(Self::default, |it| it.1)
    }

    /// The price of one token's time.
    pub(super) fn token_price(self, rates: &Rates) -> Price {
        let time = rates.profile.predict(&token_work(self.moves));
        rates.lambda.price(time).min(1 << 26) as Price
    }

    /// `len` bytes as whole moves of `most` and a last one, unless a count would be cheaper.
    pub(super) fn split(self, len: u32, most: u8) -> Option<(u32, u8)> {
        let whole = len.saturating_sub(1) >> most.ilog2();
        (whole <= self.most_pieces).then(|| (whole, (len - whole * u32::from(most)) as u8))
    }
}
