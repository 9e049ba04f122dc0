//! Cuts for a stock compressor, whose file stays standard and has a block end at each cut.

use std::num::NonZeroUsize;
use std::ops::Range;

use anyhow::Result;
use lzkit_partition::{Bits, Options, Partition, Search};

use super::coded::{Coded, on_grid};
use super::trials::Trials;

/// The search may compress the text this many times over, the whole and the fixed blocks included.
const PASSES: usize = 7;
/// A shorter text may take as long as one of this length.
const MIN_BUDGETED_LEN: usize = 256 << 10;

/// The paper's base compressor C.
pub(super) struct Compressor {
    /// The fixed block sizes to start from and compare with. The search joins no pieces beyond the
    /// first.
    pub(super) block_sizes: [usize; 3],
    /// What a file takes besides its pieces.
    pub(super) frame_bits: u64,
    /// The exact size of a piece of a text.
    pub(super) price: fn(&[u8], Range<usize>) -> Bits,
    pub(super) encode: fn(&[u8], &Partition) -> Vec<u8>,
}

impl Compressor {
    /// The output is never larger than for one whole piece, unless `options` forbid that.
    pub(super) fn compress(&self, text: &[u8], options: &Options) -> Result<Coded> {
        let price = |piece| (self.price)(text, piece);
        let [large, medium, small] = self.block_sizes;
        let longest = large.min(options.max_piece.unwrap_or(usize::MAX));
        // A run takes about 0.2 ms to set up, and 50 ns for each byte.
        let bytes = text.len().min(options.max_piece.unwrap_or(usize::MAX));
        options.check_effort(text.len(), bytes.saturating_mul(50).saturating_add(200_000))?;
        let budget = PASSES * text.len().max(MIN_BUDGETED_LEN);
        let mut trials = Trials::new(text, options, price, budget);
        // The last size makes sure of one partition that the options allow.
        let allowed = (longest / options.step).max(1) * options.step;
        let sizes = [text.len().max(1), large, medium, small, allowed];
        let ends = sizes.map(|size| {
            Partition::block_ends(text.len(), NonZeroUsize::new(size).expect("no size is 0"))
        });
        let fixed = trials.price_all(ends);
        let mut partition = match options.search {
            Search::Exact => on_grid(text.len(), options, price)?,
            _ => trials.improve(longest)?,
        };

        let bytes =
            |cuts: &Partition| ((cuts.bits.raw() >> Bits::FRACTION) + self.frame_bits).div_ceil(8);
        let best = (0..fixed.len()).min_by_key(|&index| fixed[index].bits).unwrap_or(0);
        partition.bits += Bits::whole(self.frame_bits);
        Ok(Coded {
            file: (self.encode)(text, &partition),
            partition,
            whole_bytes: bytes(&fixed[0]) as usize,
            best_fixed_bytes: bytes(&fixed[best]) as usize,
            best_fixed_block: sizes[best],
        })
    }
}
