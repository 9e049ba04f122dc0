//! Tokens, and the prices through which a byte format tells a parser what each would cost.
//!
//! A price is bits + λ·time in fixed point, so that every machine finds the same parse.

pub use lzkit_decode::fast::token::Token;

use crate::profile::{Profile, Step};

/// A cost in 64ths of a bit.
pub type Price = u32;

/// The price of one bit.
pub const BIT: Price = 64;

/// The price of a token that a format cannot write.
pub const UNAVAILABLE: Price = Price::MAX;

/// The longest copy that a decoder makes in one move. It may not overlap its source.
pub const SHORT_MATCH: usize = 32;

/// The last three distinct distances, latest first, which formats can name cheaply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RepeatOffsets(pub [u32; 3]);

impl Default for RepeatOffsets {
    fn default() -> Self {
        Self(lzkit_decode::fast::token::FIRST_REPEAT_OFFSETS)
    }
}

impl RepeatOffsets {
    /// The distances after a copy at `distance`.
    #[inline]
    #[must_use]
    pub fn after(self, distance: u32) -> Self {
        let [first, second, third] = self.0;
        let is_first = distance == first;
        let second_after = if is_first { second } else { first };
        let third_after = if is_first || distance == second { third } else { second };
        Self([distance, second_after, third_after])
    }

    /// How a format that keeps the first `kept` distances names `distance`.
    #[inline]
    pub fn code(self, kept: usize, distance: u32) -> OffsetCode {
        let repeat = self.0[..kept].iter().position(|&repeat| repeat == distance);
        repeat.map_or(OffsetCode::new_offset(distance), OffsetCode::repeat)
    }
}

/// How a token names its distance: as one of the [`RepeatOffsets`], or as a number of some width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OffsetCode(u8);

impl OffsetCode {
    /// The number of values of [`index`](Self::index).
    pub const COUNT: usize = 32;
    /// The width of the largest distance.
    pub const MAX_WIDTH: usize = 28;

    /// The repeat of this rank, from 0 to 2.
    #[inline]
    pub const fn repeat(rank: usize) -> Self {
        Self(rank as u8)
    }

    /// A distance from 1 to 2²⁸ − 1, written out.
    #[inline]
    pub const fn new_offset(distance: u32) -> Self {
        Self((u32::BITS + 2 - distance.leading_zeros()) as u8)
    }

    /// 0 to 2 for the repeats, then 2 more than the width.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize % Self::COUNT
    }

    /// The number of significant bits in the distance, or 0 for a repeat.
    #[inline]
    pub const fn width(self) -> usize {
        self.index().saturating_sub(2)
    }
}

/// What each token costs in some format. A token's price is its literals' prices plus either
/// [`literals_only`](Self::literals_only), or [`lead`](Self::lead) and the price of its length.
pub trait TokenPrices {
    /// How many of the [`RepeatOffsets`] the format keeps.
    const REPEATS: usize;
    /// Whether one symbol gives the literal count, the length and the reach together. Then literals
    /// may form tokens of their own. Otherwise only a parse's last token may lack a copy, and the
    /// price of a length may depend on nothing else.
    const JOINT: bool;

    /// A parser tries copies from a position only if reaching it costs less than this above reaching
    /// the next. With 0 it tries few positions, and with [`UNAVAILABLE`] all.
    fn prune_margin(&self) -> Price;
    /// The price of one literal byte.
    fn literal(&self, byte: u8) -> Price;
    /// The price of a token with no copy, but for its bytes. A count of 1 must be available.
    fn literals_only(&self, count: usize) -> Price;
    /// The part of a copying token's price that does not depend on its length.
    fn lead(&self, literals: usize, reach: OffsetCode, distance: u32) -> Price;
    /// The price of each length of a copy that does not overlap its source. It is asked only when
    /// [`lead`](Self::lead) is available.
    fn short_lengths(&self, literals: usize, reach: OffsetCode) -> &[Price; SHORT_MATCH + 1];
    /// The price of the length of any other copy.
    fn long_length(
        &self,
        literals: usize,
        reach: OffsetCode,
        length: usize,
        distance: u32,
    ) -> Price;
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
#[derive(Clone, Copy, Debug)]
pub struct Rates<'profile> {
    /// The machine.
    pub profile: &'profile Profile,
    /// The exchange rate.
    pub lambda: Lambda,
}

impl Rates<'_> {
    /// The price of taking `step` `count` times. It saturates far enough below [`UNAVAILABLE`] that
    /// sums of a few prices cannot overflow.
    pub fn price(&self, step: Step, count: usize) -> Price {
        self.lambda.price(self.profile.picoseconds(step) * count as u64).min(1 << 26) as Price
    }
}
