//! The prices of time that both layouts share.

use lzkit_cost::profile::Step;
use lzkit_cost::token::{MAX_PRICE, OffsetCode, Price, Rates, SHORT_MATCH, offset_width};

/// What copying a match or a run of literals costs beyond its token.
pub(super) struct CopyPrices {
    /// By whether the offset is a repeat offset, and by its width.
    pub(super) sources: [[Price; 33]; 2],
    pub(super) overlap: Price,
    /// The price of 256 bytes, since that of one may round to nothing.
    long_bytes: u64,
}

impl CopyPrices {
    pub(super) fn new(rates: &Rates, prefetched: bool) -> Self {
        let price = |width: usize, repeated| {
            rates.price(Step::source(width as u32, repeated, prefetched), 1)
        };
        Self {
            sources: [false, true]
                .map(|repeated| std::array::from_fn(|width| price(width, repeated))),
            overlap: rates.price(Step::Overlap, 1),
            long_bytes: rates.price(Step::LongByte, 256).into(),
        }
    }

    #[inline]
    pub(super) fn source(&self, code: OffsetCode, offset: u32) -> Price {
        self.sources[usize::from(code.width() == 0)][offset_width(offset)]
    }

    /// The time of the bytes of a run that one move does not cover.
    #[inline]
    pub(super) fn long_run(&self, length: usize) -> Price {
        let beyond = length.saturating_sub(SHORT_MATCH) as u64;
        (beyond * self.long_bytes / 256).min(MAX_PRICE.into()) as Price
    }

    #[inline]
    pub(super) fn long_match(&self, length: usize, offset: u32) -> Price {
        self.long_run(length) + if (offset as usize) < length { self.overlap } else { 0 }
    }
}
