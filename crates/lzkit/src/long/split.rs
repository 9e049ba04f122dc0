//! Taking the long repeats out of a block.

use lzkit_approx::{Repeat, RepeatFinder, Source};
use lzkit_codec::long::{Copies, LongCopy};

use super::LongError;

/// Enough to sample one position in 64 of the first 200 MB of distinct content, and one in 2048
/// of 6 GB. It does not follow the memory cap, so that the cap does not change which are found.
const TABLE_BYTES: usize = 32 << 20;

/// A block, as its long-range copies and the bytes that they leave.
pub(crate) struct Split {
    /// The stored form of the copies.
    pub(crate) list: Vec<u8>,
    /// The other bytes, for the block compressor. There may be none.
    pub(crate) rest: Vec<u8>,
}

/// Splits the blocks of one member, in order.
pub(crate) struct Splitter {
    finder: RepeatFinder,
}

impl Splitter {
    /// The bytes that a splitter needs besides a block's worth.
    pub(crate) const MEMORY: usize = TABLE_BYTES + (16 << 20);

    pub(crate) fn new() -> Self {
        Self { finder: RepeatFinder::new(TABLE_BYTES) }
    }

    /// Splits the next block, unless it has no long repeats. `earlier` starts with those before it.
    pub(crate) fn split(
        &mut self,
        earlier: &dyn Source,
        block: &[u8],
    ) -> Result<Option<Split>, LongError> {
        let block_start = self.finder.position();
        let repeats = self.finder.next_block(earlier, block).map_err(LongError::Read)?;
        if repeats.is_empty() {
            return Ok(None);
        }
        let mut copies = Copies::none(block_start, block.len());
        for Repeat { start, length, distance } in repeats {
            copies.push(LongCopy { start, length, distance })?;
        }
        let mut split = Split { list: Vec::new(), rest: Vec::with_capacity(copies.rest_len()) };
        copies.write(&mut split.list);
        let mut offset = 0;
        for copy in copies.as_slice() {
            split.rest.extend_from_slice(&block[offset..(copy.start - block_start) as usize]);
            offset = (copy.end() - block_start) as usize;
        }
        split.rest.extend_from_slice(&block[offset..]);
        Ok(Some(split))
    }
}
