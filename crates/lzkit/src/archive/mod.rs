//! Reading ranges of the original.

mod frames;
mod storage;

use std::fmt;
use std::fs::File;
use std::io::{Read, Seek};
use std::marker::PhantomData;
use std::path::Path;

use lzkit_approx::FileSource;
use lzkit_decode::{Contents, ReadAt, SeekReader};

pub use storage::Storage;

use crate::temporary::copy_to_temporary_file;
use crate::{Dictionary, Error, Result, memory};
use frames::FrameIndex;
use storage::Place;

/// An archive of any kind, or several joined end to end, open for reading at any offset.
///
/// It reads bytes in memory, a file, any `Read + Seek`, or a [`ReadAt`] of your own, such as a client
/// of an object store. Threads can share one. What a read costs depends on the kind:
///
/// | Kind | Opening reads | A read decodes and checks |
/// |---|---|---|
/// | [`Goal::MaxChain`](crate::Goal::MaxChain) | the index | only what its bytes come from |
/// | [`seekable`](crate::Options::seekable) | the index | the small chunks that it touches, and once their dictionary |
/// | Preset or budget | the index | the blocks that it touches |
/// | [`long`](crate::Options::long) | the index | those, and the blocks that they copy from |
/// | LZ4 frame | everything | the blocks that it touches, or 8 MiB if they are linked |
/// | zstd frame | everything | the frame up to them, from its start or from the last read |
///
/// The last blocks decoded are kept, up to 32 MiB besides the newest. So are up to 256 MiB of a
/// seekable archive's dictionaries, and the pages that reads with a chain bound have fetched. The
/// index takes about 80 bytes a block.
///
/// ```
/// let bytes = lzkit::compress(b"hello, world", &lzkit::Options::default())?;
/// let archive = lzkit::Archive::from_bytes(&bytes)?;
/// let mut buffer = [0; 8];
/// assert_eq!(archive.read_at(7, &mut buffer)?, 5);
/// assert_eq!(&buffer[..5], b"world");
/// # Ok::<(), lzkit::Error>(())
/// ```
pub struct Archive<'a, R = Storage<'a>> {
    members: lzkit_decode::Archive<R>,
    frames: FrameIndex,
    /// Only the default `R` has a use for the lifetime.
    bytes: PhantomData<&'a [u8]>,
}

impl<'a> Archive<'a> {
    /// Opens an archive in memory, without copying it.
    pub fn from_bytes(bytes: &'a [u8]) -> Result<Self> {
        Self::new(Storage(Place::Memory(bytes)))
    }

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
        Self::new(Storage(Place::File(source)))
    }
}

impl<R: Read + Seek> Archive<'_, SeekReader<R>> {
    /// Opens the archive that is all of `reader`. Threads take turns to read it.
    pub fn from_reader(reader: R) -> Result<Self> {
        Self::new(SeekReader::new(reader))
    }
}

impl<R: ReadAt> Archive<'_, R> {
    /// Opens the archive that is all of `source`.
    pub fn new(source: R) -> Result<Self> {
        let mut frames = FrameIndex::default();
        let members =
            lzkit_decode::Archive::with_frames(source, memory::ADVICE, |input, contents| {
                frames.add_frame(input, contents)
            })?;
        Ok(Self { members, frames, bytes: PhantomData })
    }

    /// Fills `buffer` with the original from `offset` on, and returns the bytes read, which are
    /// fewer only at the end. An offset beyond the end is [`Error::Offset`].
    pub fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<usize> {
        let read_frame = |position, out: &mut [u8]| self.frames.read(&self.members, position, out);
        self.members.read_with_frames(offset, buffer, read_frame)
    }

    /// The distinct filters that its blocks use, ascending. It reads the start of each block.
    pub fn filters(&self) -> Result<Vec<crate::Filter>> {
        Ok(self.members.filters()?)
    }
}

impl<R> Archive<'_, R> {
    /// Caps the memory for the blocks of one read. A block that does not fit is refused.
    #[must_use]
    pub fn memory(self, bytes: u64) -> Self {
        Self { members: self.members.memory(bytes), ..self }
    }

    /// Sets the dictionary for archives that name one. [`contents`](Self::contents) tells which.
    #[must_use]
    pub fn dictionary(self, dictionary: &Dictionary) -> Self {
        Self { members: self.members.dictionary(dictionary.decoding()), ..self }
    }

    /// The length of the original.
    pub fn len(&self) -> u64 {
        self.members.len()
    }

    /// Whether the original has no bytes.
    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    /// What the archive holds.
    pub fn contents(&self) -> &Contents {
        self.members.contents()
    }

    /// Where each block of its lzk members starts in the original, ascending.
    #[doc(hidden)]
    pub fn block_starts(&self) -> impl Iterator<Item = u64> {
        self.members.block_starts()
    }

    /// The source.
    pub fn get_ref(&self) -> &R {
        self.members.get_ref()
    }

    /// Gives the source back.
    pub fn into_inner(self) -> R {
        self.members.into_inner()
    }
}

impl<R> fmt::Debug for Archive<'_, R> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.members.fmt(out)
    }
}
