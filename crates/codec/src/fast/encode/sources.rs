//! The prices of time that both layouts share.

use lzkit_cost::profile::Step;
use lzkit_cost::token::{OffsetCode, Price, Rates, SHORT_MATCH};

/// What a copy costs beyond its token.
pub(super) struct CopyPrices {
    /// By whether the distance is a repeat, and by its width.
    sources: [[Price; 33]; 2],
    overlap: Price,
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
    pub(super) fn source(&self, reach: OffsetCode, distance: u32) -> Price {
        self.sources[usize::from(reach.width() == 0)]
            [(u32::BITS - distance.leading_zeros()) as usize]
    }

    /// The time of the bytes of a run that one move does not cover.
    #[inline]
    pub(super) fn long_run(&self, length: usize) -> Price {
        (length.saturating_sub(SHORT_MATCH) as u64 * self.long_bytes / 256).min(1 << 26) as Price
    }

    #[inline]
    pub(super) fn long_copy(&self, length: usize, distance: u32) -> Price {
        self.long_run(length) + if (distance as usize) < length { self.overlap } else { 0 }
    }
}
