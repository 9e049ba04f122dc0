//! The prices of a byte-aligned format such as LZ4, in which a token is a run of literals of any
//! length and then a copy, and long lengths take one more byte for every [`STRIDE`].

use std::ops::RangeInclusive;

use crate::token::Token;

/// How much length one more length byte can hold.
pub const STRIDE: u32 = 255;

/// Which tokens a format can write.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// Adjoining ranges of distances that are priced alike, farthest first. No copy may cost less
    /// in a nearer one.
    pub windows: &'static [RangeInclusive<u32>],
    /// The length of the shortest copy, at least 1.
    pub shortest_copy: u32,
    /// How many bytes at the end of a text must be literals.
    pub final_literals: u32,
    /// How many bytes before the end of a text the last copy must start.
    pub final_margin: u32,
}

/// A band of lengths, from `shortest` up to the next band's, within which the price is linear but
/// for the extra length bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Band {
    /// The first length of the band.
    pub shortest: u32,
    /// The price that every length pays.
    pub base: u64,
    /// The price of each byte of the length.
    pub per_byte: u64,
    /// The price of each whole [`STRIDE`] beyond `strides_from`.
    pub per_stride: u64,
    /// The length from which strides count, at most `shortest`.
    pub strides_from: u32,
}

impl Band {
    /// The price of a length within the band.
    #[inline]
    pub fn price(&self, length: u32) -> u64 {
        let strides = (length - self.strides_from) / STRIDE;
        self.base + self.per_byte * u64::from(length) + self.per_stride * u64::from(strides)
    }
}

/// What each token costs: the price of its literals, plus that of its copy if it has one.
#[derive(Clone, Debug)]
pub struct SequencePrices {
    /// The format.
    pub shape: Shape,
    /// Bands in ascending order, the first from 0.
    pub literals: Vec<Band>,
    /// For each window, bands in ascending order, the first from the shortest copy.
    pub copies: Vec<Vec<Band>>,
}

impl SequencePrices {
    /// The price of a token, or `None` if the format cannot write its copy.
    pub fn price(&self, token: Token) -> Option<u64> {
        let price = |bands: &[Band], length| {
            bands.iter().rfind(|band| band.shortest <= length).map(|band| band.price(length))
        };
        let literals = price(&self.literals, token.literals)?;
        if token.length == 0 {
            return Some(literals);
        }
        let window =
            self.shape.windows.iter().position(|window| window.contains(&token.distance))?;
        Some(literals + price(&self.copies[window], token.length)?)
    }
}
