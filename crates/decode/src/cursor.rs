//! Reading a [`ReadAt`] in order.

use alloc::vec::Vec;
use core::ops::Range;

use crate::ReadAt;
use crate::io::{self, Read};

/// Small reads are served from one of this size: a page or two of a file, and one request that
/// covers the index of a thousand blocks.
const BUFFER_LEN: usize = 8 << 10;

/// A buffered reader of a range of a source. It allocates nothing for a source in memory.
pub struct Cursor<'a> {
    source: &'a dyn ReadAt,
    /// The offsets that are yet to be read.
    remaining: Range<u64>,
    /// The source's bytes from `buffer_start` on.
    buffer: Vec<u8>,
    buffer_start: u64,
}

impl<'a> Cursor<'a> {
    /// Starts at the front of `range`.
    pub fn new(source: &'a dyn ReadAt, range: Range<u64>) -> Self {
        Self { source, remaining: range, buffer: Vec::new(), buffer_start: 0 }
    }

    /// The offset of the next byte in the source.
    pub fn position(&self) -> u64 {
        self.remaining.start
    }

    /// Whether no byte is left.
    pub fn is_at_end(&self) -> bool {
        self.remaining.is_empty()
    }

    /// Passes over `count` bytes, even beyond the end.
    pub fn skip(&mut self, count: u64) {
        self.remaining.start = self.remaining.start.saturating_add(count);
    }

    /// Fills `buffer`, or as much of it as there are bytes left, and does not advance.
    pub fn peek<'b>(&mut self, buffer: &'b mut [u8]) -> io::Result<&'b [u8]> {
        let (position, left) =
            (self.position(), self.remaining.end.saturating_sub(self.position()));
        let len = left.min(buffer.len() as u64) as usize;
        let buffer = &mut buffer[..len];
        if len == 0 {
            return Ok(buffer);
        }
        if len >= BUFFER_LEN || self.source.in_memory().is_some() {
            return self.source.read_exact_at(position, buffer).map(|()| &*buffer);
        }
        if position + len as u64 > self.buffer_start + self.buffer.len() as u64 {
            self.buffer.resize(left.min(BUFFER_LEN as u64) as usize, 0);
            self.buffer_start = position;
            let outcome = self.source.read_exact_at(position, &mut self.buffer);
            outcome.inspect_err(|_| self.buffer.clear())?;
        }
        buffer.copy_from_slice(&self.buffer[(position - self.buffer_start) as usize..][..len]);
        Ok(buffer)
    }
}

impl Read for Cursor<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.peek(buffer)?.len();
        self.skip(count as u64);
        Ok(count)
    }
}
