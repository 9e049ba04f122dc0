//! An archive that is read in order, with a look at the magic number that comes next.

use std::io::{self, BufReader, Read};

use lzkit_decode::cursor::Cursor;

use crate::{Error, Result};

/// The buffer serves headers and small blocks. Larger reads go past it.
const BUFFER_LEN: usize = 64 << 10;

/// The bytes of a magic number, in every format that is read.
const MAGIC_LEN: usize = 4;

pub(crate) trait Input: Read {
    /// The offset of the next byte in the archive.
    fn position(&self) -> u64;

    /// The next bytes, which stay unread. They fill `buffer` unless the archive ends first.
    fn peek_magic<'a>(&mut self, buffer: &'a mut [u8; MAGIC_LEN]) -> Result<&'a [u8]>;
}

impl Input for Cursor<'_> {
    fn position(&self) -> u64 {
        self.position()
    }

    fn peek_magic<'a>(&mut self, buffer: &'a mut [u8; MAGIC_LEN]) -> Result<&'a [u8]> {
        self.peek(buffer).map_err(Error::reading_archive)
    }
}

/// The [`Input`] of a reader that cannot go back.
pub(super) struct StreamInput<R> {
    pub(super) reader: BufReader<R>,
    /// Taken from `reader`, and not yet read from this.
    peeked: Vec<u8>,
    position: u64,
}

impl<R: Read> StreamInput<R> {
    pub(super) fn new(reader: R) -> Self {
        let reader = BufReader::with_capacity(BUFFER_LEN, reader);
        Self { reader, peeked: Vec::new(), position: 0 }
    }
}

impl<R: Read> Input for StreamInput<R> {
    fn position(&self) -> u64 {
        self.position
    }

    fn peek_magic<'a>(&mut self, buffer: &'a mut [u8; MAGIC_LEN]) -> Result<&'a [u8]> {
        let missing = (MAGIC_LEN - self.peeked.len()) as u64;
        (&mut self.reader).take(missing).read_to_end(&mut self.peeked).map_err(Error::Read)?;
        let magic = &mut buffer[..self.peeked.len()];
        magic.copy_from_slice(&self.peeked);
        Ok(magic)
    }
}

impl<R: Read> Read for StreamInput<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = if self.peeked.is_empty() {
            self.reader.read(buffer)?
        } else {
            let count = self.peeked.as_slice().read(buffer)?;
            self.peeked.drain(..count).len()
        };
        self.position += count as u64;
        Ok(count)
    }
}

pub(super) fn read_array<const N: usize>(input: &mut impl Read) -> Result<[u8; N]> {
    let mut bytes = [0; N];
    input.read_exact(&mut bytes).map_err(Error::reading_archive)?;
    Ok(bytes)
}
