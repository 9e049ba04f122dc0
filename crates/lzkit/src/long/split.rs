//! Taking the long repeats out of a block.

use lzkit_approx::{Repeat, RepeatFinder, Source};
use lzkit_codec::long::{Copies, LongCopy};

use super::LongError;
use crate::{Error, Result};

/// Enough to sample one position in 64 of the first 200 MB of distinct content, and one in 2048
/// of 6 GB. It does not follow the memory cap, so that the cap does not change which are found.
const TABLE_BYTES: usize = 32 << 20;

/// A copy is compared with its source in pieces of this size, which stay in the cache.
const COMPARED_BYTES: usize = 32 << 10;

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
    pub(crate) fn split(&mut self, earlier: &dyn Source, block: &[u8]) -> Result<Option<Split>> {
        let block_start = self.finder.position();
        let repeats = self.finder.next_block(earlier, block).map_err(LongError::Read)?;
        if repeats.is_empty() {
            return Ok(None);
        }
        let mut copies = Copies::none(block_start, block.len());
        for Repeat { start, length, distance } in repeats {
            copies.push(LongCopy { start, length, distance }).map_err(LongError::List)?;
        }
        let mut list = Vec::new();
        copies.write(&mut list);
        Split::verified(list, earlier, block_start, block).map(Some)
    }
}

impl Split {
    /// Decodes `list`, compares each copy with its source, and takes as the rest what they leave.
    /// So if the rest decodes to itself, the long block decodes to `block`.
    pub(super) fn verified(
        list: Vec<u8>,
        earlier: &dyn Source,
        block_start: u64,
        block: &[u8],
    ) -> Result<Self> {
        let Ok((copies, [])) = Copies::read(&list, block_start, block.len()) else {
            return Err(Error::Verification);
        };
        let (mut rest, mut end) = (Vec::new(), 0);
        let rest_len = copies.rest_len();
        rest.try_reserve_exact(rest_len).map_err(|_| Error::Allocation(rest_len))?;
        let mut buffer = vec![0; COMPARED_BYTES.min(block.len())];
        for copy in copies.as_slice() {
            let start = (copy.start - block_start) as usize;
            rest.extend_from_slice(&block[end..start]);
            end = start + copy.length as usize;

            // From `inside` on, the copy's source lies in this block.
            let source = copy.start - copy.distance;
            let inside = start + block_start.saturating_sub(source).min(copy.length) as usize;
            let positions = (source..).step_by(COMPARED_BYTES);
            for (piece, position) in block[start..inside].chunks(COMPARED_BYTES).zip(positions) {
                let buffer = &mut buffer[..piece.len()];
                earlier.read_exact_at(position, buffer).map_err(LongError::Read)?;
                if buffer != piece {
                    return Err(Error::Verification);
                }
            }
            let repeated = &block[inside..end];
            if inside < end && !block[inside - copy.distance as usize..].starts_with(repeated) {
                return Err(Error::Verification);
            }
        }
        rest.extend_from_slice(&block[end..]);
        Ok(Self { list, rest })
    }
}
