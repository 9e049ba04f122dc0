//! The trade-offs that a budget chooses between. Every preset is one, so that none can beat it.

use lzkit_cost::token::Lambda;

use crate::format::OutputFormat;

/// The λ that fill the gaps between presets and continue beyond them, in bits per nanosecond.
const EXTRA_LAMBDAS: [u64; 7] = [2, 4, 8, 16, 32, 64, 192];

/// A rate of exchange between size and decode time, which one pass applies to every block.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Tradeoff {
    /// Its λ depends on the size of the block.
    Preset(u8),
    Lambda(Lambda),
}

impl Tradeoff {
    pub(super) const SMALLEST: Self = Self::Lambda(Lambda::SMALLEST);
    pub(super) const FASTEST: Self = Self::Lambda(Lambda::FASTEST);

    /// The λ for a block of `size` bytes.
    pub(super) fn lambda(self, format: &dyn OutputFormat, size: usize) -> Lambda {
        match self {
            Self::Preset(preset) => format.preset(preset, size.max(1)),
            Self::Lambda(lambda) => lambda,
        }
    }

    /// The presets, the two extremes, and enough between them that neighbours mix with little loss.
    /// They run from the smallest output to the fastest, for blocks of `size` bytes.
    pub(super) fn ladder(format: &dyn OutputFormat, size: usize) -> Vec<Self> {
        let rate = |tradeoff: &Self| tradeoff.lambda(format, size).ratio().0;
        let presets = (1..=9).rev().map(Self::Preset);
        // One within a factor of 1.5 of a preset would cost a pass, and gain next to nothing.
        let is_in_gap = |extra: &Self| {
            let mut pairs = presets.clone().map(|preset| (rate(&preset), rate(extra)));
            pairs.all(|(preset, extra)| 2 * preset.max(extra) > 3 * preset.min(extra))
        };
        let extras = EXTRA_LAMBDAS.map(|bits| Self::Lambda(Lambda::new(bits, 1000)));
        let mut ladder = vec![Self::SMALLEST];
        ladder.extend(presets.clone().chain(extras.into_iter().filter(is_in_gap)));
        ladder.push(Self::FASTEST);
        ladder.sort_by_key(rate);
        ladder
    }
}
