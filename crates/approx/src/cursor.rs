//! Buffered reading and comparison, for runs of nearby reads.

use std::io;

use crate::Source;

/// The most that a cursor holds. Two fit in a core's second-level cache with room to spare.
pub(crate) const CURSOR_BYTES: usize = 32 << 10;
/// The least read among ascending positions: a page, which costs little more than the system call.
const SEQUENTIAL_READ: u64 = 4096;
/// The least read at a scattered position, where most comparisons end within a few bytes.
pub(crate) const SCATTERED_READ: u64 = 256;

/// A window of a source that moves to wherever it is read.
pub(crate) struct Cursor<'a> {
    source: &'a dyn Source,
    /// The least that one read of the source fetches.
    read_ahead: u64,
    /// `buffer[..filled]` holds the text from `start` on.
    buffer: Vec<u8>,
    start: u64,
    filled: usize,
}

impl<'a> Cursor<'a> {
    /// A cursor for ascending positions.
    pub(crate) fn sequential(source: &'a dyn Source) -> Self {
        Self { source, read_ahead: SEQUENTIAL_READ, buffer: Vec::new(), start: 0, filled: 0 }
    }

    /// A cursor for scattered positions, which reads little more than it is asked for.
    fn scattered(source: &'a dyn Source) -> Self {
        Self { read_ahead: SCATTERED_READ, ..Self::sequential(source) }
    }

    /// Between one and `most` bytes from `position` on. The text must have `most` bytes there.
    #[inline]
    pub(crate) fn fetch(&mut self, position: u64, most: u64) -> io::Result<&[u8]> {
        if position.wrapping_sub(self.start) >= self.filled as u64 {
            self.refill(position, most)?;
        }
        let held = &self.buffer[(position - self.start) as usize..self.filled];
        Ok(&held[..most.min(held.len() as u64) as usize])
    }

    /// Hands `visit` the `length` bytes from `position` on, a chunk at a time.
    pub(crate) fn for_each_chunk(
        &mut self,
        mut position: u64,
        length: u64,
        mut visit: impl FnMut(&[u8]),
    ) -> io::Result<()> {
        let end = position + length;
        while position < end {
            let chunk = self.fetch(position, end - position)?;
            position += chunk.len() as u64;
            visit(chunk);
        }
        Ok(())
    }

    fn refill(&mut self, position: u64, wanted: u64) -> io::Result<()> {
        let ahead = self.read_ahead.min(self.source.len().saturating_sub(position));
        let count = wanted.max(ahead).min(CURSOR_BYTES as u64) as usize;
        if self.buffer.len() < count {
            self.buffer.resize(count, 0);
        }
        self.filled = 0;
        self.source.read_exact_at(position, &mut self.buffer[..count])?;
        (self.start, self.filled) = (position, count);
        Ok(())
    }
}

/// Compares stretches of a text with earlier ones anywhere.
pub(crate) struct Comparer<'a> {
    earlier: Cursor<'a>,
    later: Cursor<'a>,
}

impl<'a> Comparer<'a> {
    /// A comparer for later stretches that come in ascending order.
    pub(crate) fn new(source: &'a dyn Source) -> Self {
        Self { earlier: Cursor::scattered(source), later: Cursor::sequential(source) }
    }

    /// A comparer for later stretches in any order.
    pub(crate) fn scattered(source: &'a dyn Source) -> Self {
        Self { earlier: Cursor::scattered(source), later: Cursor::scattered(source) }
    }

    /// Whether the `length` bytes at the two positions are the same.
    pub(crate) fn equal(&mut self, earlier: u64, later: u64, length: u64) -> io::Result<bool> {
        let mut matched = 0;
        while matched < length {
            // Reads grow with the match, so an early difference costs little.
            let most = (length - matched).min(matched + SCATTERED_READ);
            let later = self.later.fetch(later + matched, most)?;
            let earlier = self.earlier.fetch(earlier + matched, later.len() as u64)?;
            if !later.starts_with(earlier) {
                return Ok(false);
            }
            matched += earlier.len() as u64;
        }
        Ok(true)
    }
}
