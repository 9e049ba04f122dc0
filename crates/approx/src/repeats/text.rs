//! Comparing a block with anything before it.

use std::io;
use std::ops::Range;

use crate::Source;
use crate::cursor::{CURSOR_BYTES, SCATTERED_READ};

/// A block in memory, after earlier text that need not be. Positions count from the text's start.
pub(super) struct Text<'a> {
    earlier: &'a dyn Source,
    block: &'a [u8],
    block_start: u64,
    buffer: Vec<u8>,
}

impl<'a> Text<'a> {
    pub(super) fn new(earlier: &'a dyn Source, block: &'a [u8], block_start: u64) -> Self {
        Self { earlier, block, block_start, buffer: vec![0; CURSOR_BYTES] }
    }

    pub(super) fn block_range(&self) -> Range<u64> {
        self.block_start..self.block_start + self.block.len() as u64
    }

    /// The end of the match at `distance` that goes forward from `position`.
    pub(super) fn match_end(&mut self, position: u64, distance: u64) -> io::Result<u64> {
        let mut end = position;
        loop {
            let count = (self.block_range().end - end).min(read_size(end - position));
            let (source, target) = self.pair(end..end + count, distance)?;
            if source != target || count == 0 {
                return Ok(end + equal_count(source.iter().zip(target)));
            }
            end += count;
        }
    }

    /// The start, no less than `floor`, of the match at `distance` that ends at `position`.
    pub(super) fn match_start(
        &mut self,
        position: u64,
        distance: u64,
        floor: u64,
    ) -> io::Result<u64> {
        let mut start = position;
        loop {
            let count = (start - floor.max(distance)).min(read_size(position - start));
            let (source, target) = self.pair(start - count..start, distance)?;
            if source != target || count == 0 {
                return Ok(start - equal_count(source.iter().zip(target).rev()));
            }
            start -= count;
        }
    }

    /// The start of the first `run` bytes in `range` that all match at `distance`.
    pub(super) fn first_run(
        &mut self,
        range: Range<u64>,
        distance: u64,
        run: u64,
    ) -> io::Result<Option<u64>> {
        let (source, target) = self.pair(range.clone(), distance)?;
        let mut start = range.start;
        for (position, (source, target)) in range.zip(source.iter().zip(target)) {
            if source != target {
                start = position + 1;
            } else if position + 1 - start == run {
                return Ok(Some(start));
            }
        }
        Ok(None)
    }

    /// The bytes `distance` before a range of the block, and the range's own.
    fn pair(&mut self, range: Range<u64>, distance: u64) -> io::Result<(&[u8], &[u8])> {
        let count = (range.end - range.start) as usize;
        let target = &self.block[(range.start - self.block_start) as usize..][..count];
        let source = range.start - distance;
        if let Some(offset) = source.checked_sub(self.block_start) {
            return Ok((&self.block[offset as usize..][..count], target));
        }
        let outside = (self.block_start - source).min(count as u64) as usize;
        self.earlier.read_exact_at(source, &mut self.buffer[..outside])?;
        self.buffer[outside..count].copy_from_slice(&self.block[..count - outside]);
        Ok((&self.buffer[..count], target))
    }
}

/// Most comparisons end early, so reads start small and double.
fn read_size(matched: u64) -> u64 {
    matched.clamp(SCATTERED_READ, CURSOR_BYTES as u64)
}

fn equal_count<'a>(pairs: impl Iterator<Item = (&'a u8, &'a u8)>) -> u64 {
    pairs.take_while(|(source, target)| source == target).count() as u64
}
