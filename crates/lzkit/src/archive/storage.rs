//! The two sources that an archive opens by itself.

use std::fmt;
use std::io;

use lzkit_approx::{FileSource, Source};
use lzkit_decode::ReadAt;

/// The bytes in memory, or the file, that an [`Archive`](crate::Archive) reads by default.
pub struct Storage<'a>(pub(super) Place<'a>);

pub(super) enum Place<'a> {
    Memory(&'a [u8]),
    File(FileSource),
}

impl Storage<'_> {
    fn source(&self) -> &dyn Source {
        match &self.0 {
            Place::Memory(bytes) => bytes,
            Place::File(file) => file,
        }
    }
}

impl ReadAt for Storage<'_> {
    fn size(&self) -> io::Result<u64> {
        Ok(self.source().len())
    }

    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.source().read_exact_at(offset, buffer)
    }

    #[inline]
    fn in_memory(&self) -> Option<&[u8]> {
        if let Place::Memory(bytes) = self.0 { Some(bytes) } else { None }
    }
}

impl fmt::Debug for Storage<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Storage").field("size", &self.source().len()).finish_non_exhaustive()
    }
}
