//! Tokens, and the prices through which a byte format tells a parser what each would cost.
//!
//! A price is bits + λ·time in fixed point, so that every machine finds the same parse.

use std::hint::select_unpredictable;

pub use lzkit_decode::fast::token::Token;

use crate::profile::{Profile, Step};

/// A cost in 64ths of a bit.
pub type Price = u32;

/// The price of one bit.
pub const BIT: Price = 64;

/// The price of a token that a format cannot write.
pub const UNAVAILABLE: Price = Price::MAX;

/// The most that one step is priced at. It is far enough below [`UNAVAILABLE`] that sums of a few
/// prices cannot overflow.
pub const MAX_PRICE: Price = 1 << 26;

/// The longest match that a decoder copies in one move. It may not overlap its source.
pub const SHORT_MATCH: usize = 32;

/// The number of significant bits in `offset`.
#[doc(hidden)]
#[inline(always)]
pub const fn offset_width(offset: u32) -> usize {
    (u32::BITS - offset.leading_zeros()) as usize
}

/// The last three distinct offsets, latest first, which formats can name cheaply. They start as 1, 2
/// and 3.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RepeatOffsets(pub [u32; 3]);

impl Default for RepeatOffsets {
    fn default() -> Self {
        Self(lzkit_decode::fast::token::FIRST_REPEAT_OFFSETS)
    }
}

impl RepeatOffsets {
    /// The offsets after a match at `offset`.
    #[inline]
    #[must_use]
    pub fn after(self, offset: u32) -> Self {
        let [first, second, third] = self.0;
        let is_first = offset == first;
        let second_after = select_unpredictable(is_first, second, first);
        let third_after = select_unpredictable(is_first | (offset == second), third, second);
        Self([offset, second_after, third_after])
    }

    /// How a format that keeps the first `kept` offsets names `offset`.
    #[inline]
    pub fn code(self, kept: usize, offset: u32) -> OffsetCode {
        (0..kept).rfold(OffsetCode::new_offset(offset), |code, rank| {
            select_unpredictable(self.0[rank] == offset, OffsetCode::repeat(rank), code)
        })
    }
}

/// How a token names its offset: as one of the [`RepeatOffsets`], or as a number of some width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OffsetCode(u8);

impl OffsetCode {
    /// The number of values of [`index`](Self::index).
    pub const COUNT: usize = 32;
    /// The width of the largest offset.
    pub const MAX_WIDTH: usize = 28;

    /// The repeat of this rank, from 0 to 2.
    #[inline]
    pub const fn repeat(rank: usize) -> Self {
        Self(rank as u8)
    }

    /// An offset from 1 to 2²⁸ − 1, written out.
    #[inline]
    pub const fn new_offset(offset: u32) -> Self {
        Self((u32::BITS + 2 - offset.leading_zeros()) as u8)
    }

    /// 0 to 2 for the repeats, then 2 more than the width.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize % Self::COUNT
    }

    /// The number of significant bits in the offset, or 0 for a repeat.
    #[inline]
    pub const fn width(self) -> usize {
        self.index().saturating_sub(2)
    }
}

/// What each token costs in some format: its literals' prices, its [`base`](Self::base) price and the
/// price of its length. The literals after the last match cost only their bytes.
///
/// The price of a literal must be under 2¹⁶, and each other at most [`MAX_PRICE`]. A match may have
/// any length from 2 up whose price is not [`UNAVAILABLE`], but one of over [`SHORT_MATCH`] bytes can
/// grow after it is priced: a format with a longest match has to split those. The window is the
/// match finder's, and must be at least 64 bytes.
///
/// Whatever a later release adds to this trait will have a default.
pub trait TokenPrices {
    /// How many of the [`RepeatOffsets`] the format keeps.
    const REPEATS: usize;
    /// Whether the price of a length depends on the number of literals.
    const JOINT: bool;
    /// Whether a literal is written, and priced, as its difference from the byte at the latest offset.
    #[doc(hidden)]
    const DIFFERENCES: bool = false;
    /// Whether repeat offsets matter so much that a thorough parser should keep, beside the cheapest
    /// path to a position, dearer ones that end in another offset.
    #[doc(hidden)]
    const RIVALS: bool = false;

    /// A parser tries matches from a position only if reaching it costs less than this above reaching
    /// the next. With 0 it tries few positions, and with [`UNAVAILABLE`] all.
    fn prune_margin(&self) -> Price;
    /// The price of one literal byte.
    fn literal(&self, byte: u8) -> Price;
    /// About what so many literals add to the price of a token, whatever its match.
    fn run(&self, literals: usize) -> Price;
    /// The part of a token's price that does not depend on its length.
    fn base(&self, literals: usize, code: OffsetCode, offset: u32) -> Price;
    /// The price of each length of a match that does not overlap its source, or [`UNAVAILABLE`].
    fn short_lengths(&self, literals: usize, code: OffsetCode) -> &[Price; SHORT_MATCH + 1];
    /// The price of the length of any other match.
    fn long_length(&self, literals: usize, code: OffsetCode, length: usize, offset: u32) -> Price;

    /// The offset that the repeat code of `rank` stands for after so many `literals`, which is not 0.
    #[doc(hidden)]
    #[inline(always)]
    fn repeat_offset(repeats: &RepeatOffsets, rank: usize, _literals: usize) -> u32 {
        repeats.0[rank]
    }
}

/// What tokens cost on average, for a parser that weighs one match at a time against its literals.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct GreedyPrices {
    /// The price of a literal, which is not 0.
    pub literal: Price,
    /// The price of a token with a new offset, by [`offset_width`].
    pub new_offset: [Price; 33],
    /// The price of a token with each repeat offset, or [`MAX_PRICE`] if the format lacks it.
    pub repeats: [Price; 3],
    /// More for a match that overlaps a source under [`SHORT_MATCH`] bytes away.
    pub overlap: Price,
    /// The largest offset that the format can write.
    pub max_offset: u32,
    /// The shortest match that it can write, at least 2.
    pub shortest_match: u32,
}

impl Default for GreedyPrices {
    /// Raw literals, no limits, and no match that pays.
    fn default() -> Self {
        Self {
            literal: 8 * BIT,
            new_offset: [MAX_PRICE; _],
            repeats: [MAX_PRICE; _],
            overlap: 0,
            max_offset: u32::MAX,
            shortest_match: 2,
        }
    }
}

/// λ, the exchange rate between size and time: the bits that one nanosecond is worth, in 256ths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Lambda(u32);

impl Lambda {
    /// Size alone matters.
    pub const SMALLEST: Self = Self(0);
    /// Time outweighs size: a nanosecond is worth 1,024 bits.
    pub const FASTEST: Self = Self(1 << 18);

    /// The rate at which `picoseconds` are worth `bits`, rounded down, and at most
    /// [`FASTEST`](Self::FASTEST).
    pub const fn new(bits: u64, picoseconds: u64) -> Self {
        match (bits as u128 * 256_000).checked_div(picoseconds as u128) {
            Some(rate) if rate < Self::FASTEST.0 as u128 => Self(rate as u32),
            _ => Self::FASTEST,
        }
    }

    /// The rate as bits per picoseconds.
    #[doc(hidden)]
    pub const fn ratio(self) -> (u64, u64) {
        (self.0 as u64, 256_000)
    }

    /// What `picoseconds` are worth, in the unit of a [`Price`].
    pub const fn price(self, picoseconds: u64) -> u64 {
        (self.0 as u128 * picoseconds as u128 * BIT as u128 / 256_000) as u64
    }

    /// The Lagrangian cost of `bytes` that decode in `picoseconds`, in the unit of a [`Price`].
    pub const fn cost(self, bytes: usize, picoseconds: u64) -> u64 {
        bytes as u64 * 8 * BIT as u64 + self.price(picoseconds)
    }
}

/// A machine's decoding steps, priced at some λ.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Rates<'profile> {
    /// The machine.
    pub profile: &'profile Profile,
    /// The exchange rate.
    pub lambda: Lambda,
}

impl Rates<'_> {
    /// The price of taking `step` `count` times. It saturates at [`MAX_PRICE`].
    pub fn price(&self, step: Step, count: usize) -> Price {
        self.lambda.price(self.profile.picoseconds(step) * count as u64).min(MAX_PRICE.into())
            as Price
    }
}
