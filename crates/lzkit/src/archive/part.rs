//! The bytes of an archive, wherever they lie.

use std::borrow::Cow;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

use lzkit_approx::{FileSource, Source};

use crate::{Error, Result, memory};

/// A stretch of an archive.
#[derive(Clone, Copy)]
pub(super) enum Part<'a> {
    Memory(&'a [u8]),
    File { source: &'a FileSource, start: u64, len: u64 },
}

impl<'a> Part<'a> {
    pub(super) fn len(self) -> u64 {
        match self {
            Self::Memory(bytes) => bytes.len() as u64,
            Self::File { len, .. } => len,
        }
    }

    #[inline]
    pub(super) fn slice(self, Range { start: from, end }: Range<u64>) -> Result<Self> {
        if from > end || end > self.len() {
            return Err(Error::Truncated);
        }
        Ok(match self {
            Self::Memory(bytes) => Self::Memory(&bytes[from as usize..end as usize]),
            Self::File { source, start, .. } => {
                Self::File { source, start: start + from, len: end - from }
            }
        })
    }

    /// All of the stretch, which is copied only from a file.
    pub(super) fn bytes(self) -> Result<Cow<'a, [u8]>> {
        if let Self::Memory(bytes) = self {
            return Ok(bytes.into());
        }
        let mut bytes = memory::zeroed(self.len().try_into().unwrap_or(usize::MAX))?;
        self.cursor().read_exact(&mut bytes).map_err(Error::reading_archive)?;
        Ok(bytes.into())
    }

    /// An unbuffered reader at the start of the stretch.
    pub(super) fn cursor(self) -> Cursor<'a> {
        Cursor { part: self, position: 0 }
    }
}

pub(super) struct Cursor<'a> {
    part: Part<'a>,
    position: u64,
}

impl Read for Cursor<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.part.len().saturating_sub(self.position).min(buffer.len() as u64);
        let buffer = &mut buffer[..count as usize];
        match self.part {
            _ if count == 0 => {}
            Part::Memory(bytes) => bytes.read_exact_at(self.position, buffer)?,
            Part::File { source, start, .. } => {
                source.read_exact_at(start + self.position, buffer)?;
            }
        }
        self.position += count;
        Ok(buffer.len())
    }
}

impl Seek for Cursor<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.position = match target {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
            SeekFrom::End(step) => self.part.len().checked_add_signed(step),
        }
        .ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
