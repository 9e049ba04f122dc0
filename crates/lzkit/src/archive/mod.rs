//! Reading ranges of the original.

mod cache;
mod layout;
mod part;
mod spans;

use std::fmt;
use std::fs::File;
use std::io::Seek;
use std::path::Path;
use std::sync::Arc;

use lzkit_approx::{FileSource, Source};

pub use layout::Contents;

use crate::temporary::copy_to_temporary_file;
use crate::{Error, Result};
use cache::Cache;
use layout::Layout;
use part::Part;

/// An archive of any kind, or several joined end to end, open for reading at any offset.
///
/// Threads can share one. What a read costs depends on the kind:
///
/// | Kind | Opening reads | A read decodes and checks |
/// |---|---|---|
/// | [`Goal::MaxChain`](crate::Goal::MaxChain) | the index | only what its bytes come from |
/// | Preset or budget | the index | the blocks that it touches |
/// | [`long`](crate::Options::long) | the index | those, and the blocks that they copy from |
/// | LZ4 frame | everything | the blocks that it touches, or 8 MiB if they are linked |
///
/// The last blocks decoded are kept, up to 32 MiB besides the newest. So are the pages of a file
/// that reads with a chain bound have touched. The index takes about 100 bytes a block.
///
/// ```
/// let bytes = lzkit::compress(b"hello, world", &lzkit::Options::default())?;
/// let archive = lzkit::Archive::from_bytes(&bytes)?;
/// let mut buffer = [0; 8];
/// assert_eq!(archive.read_at(7, &mut buffer)?, 5);
/// assert_eq!(&buffer[..5], b"world");
/// # Ok::<(), lzkit::Error>(())
/// ```
pub struct Archive<'a> {
    storage: Storage<'a>,
    layout: Layout<'a>,
    cache: Cache,
    memory: u64,
}

enum Storage<'a> {
    Memory(&'a [u8]),
    File(Arc<FileSource>),
}

impl Storage<'_> {
    #[inline]
    fn whole(&self) -> Part<'_> {
        match self {
            Self::Memory(bytes) => Part::Memory(bytes),
            Self::File(source) => Part::File { source, start: 0, len: source.len() },
        }
    }
}

impl Archive<'_> {
    /// Opens the archive at `path`, as [`from_file`](Self::from_file) does.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_file(File::open(path).map_err(Error::Read)?)
    }

    /// Opens the archive that is all of `file`. A pipe is first copied to a temporary file.
    pub fn from_file(mut file: File) -> Result<Self> {
        let source = match file.stream_position() {
            Ok(_) => FileSource::new(file).map_err(Error::Read)?,
            Err(_) => copy_to_temporary_file(file)?,
        };
        Self::new(Storage::File(source.into()))
    }
}

impl<'a> Archive<'a> {
    /// Opens an archive in memory, without copying it.
    pub fn from_bytes(bytes: &'a [u8]) -> Result<Self> {
        Self::new(Storage::Memory(bytes))
    }

    fn new(storage: Storage<'a>) -> Result<Self> {
        let layout = Layout::read(storage.whole())?;
        Ok(Self { storage, layout, cache: Cache::default(), memory: u64::MAX })
    }

    /// Caps the memory for the blocks of one read. A block that does not fit is refused.
    #[must_use]
    pub fn memory(self, bytes: u64) -> Self {
        Self { memory: bytes, ..self }
    }

    /// The length of the original.
    pub fn len(&self) -> u64 {
        self.layout.contents.original_bytes
    }

    /// Whether the original has no bytes.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// What the archive holds.
    pub fn contents(&self) -> &Contents {
        &self.layout.contents
    }

    /// Fills `buffer` with the original from `offset` on, and returns the bytes read, which are
    /// fewer only at the end. An offset beyond the end is [`Error::Offset`].
    pub fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<usize> {
        let Some(available) = self.len().checked_sub(offset) else {
            return Err(Error::Offset { offset, len: self.len() });
        };
        let wanted = available.min(buffer.len() as u64) as usize;
        let mut done = 0;
        while done < wanted {
            done += self.read_span(offset + done as u64, &mut buffer[done..wanted])?;
        }
        Ok(wanted)
    }
}

impl fmt::Debug for Archive<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Archive").field("contents", self.contents()).finish_non_exhaustive()
    }
}
