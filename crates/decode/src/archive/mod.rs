//! Reading ranges of the original.

#![forbid(unsafe_code)]

mod cache;
mod chunks;
mod extent;
mod filters;
mod layout;
mod read;

use alloc::vec::Vec;
use core::fmt;

pub use layout::Contents;

use crate::cursor::Cursor;
use crate::memory::{Advise, NO_ADVICE};
use crate::seekable::Head;
use crate::{Dictionary, Error, ReadAt, Result};
use cache::Cache;
use layout::Layout;

/// An archive, or several joined end to end, open for reading at any offset.
///
/// With the `std` feature, threads can share one. Opening reads each member's index and header.
/// What a read costs depends on the kind of block:
///
/// | Kind | A read decodes and checks |
/// |---|---|
/// | Chain | only the 8 KiB pages that its bytes come from |
/// | Seekable | the small chunks that it touches, and once the block's dictionary |
/// | Stored or fast | the blocks that it touches, each fetched in one piece |
/// | Long | those, and the blocks that they copy from |
///
/// The last blocks decoded are kept, up to 32 MiB besides the newest. So are up to 256 MiB of the
/// dictionaries of seekable blocks, and the pages of chain blocks that were fetched from a reader.
/// The index takes about 80 bytes a block.
pub struct Archive<R> {
    source: R,
    layout: Layout,
    cache: Cache<Vec<u8>, 64>,
    heads: Cache<Head, 1024>,
    dictionary: Option<Dictionary>,
    memory: u64,
    advise: Advise,
}

impl<'a> Archive<&'a [u8]> {
    /// Opens an archive in memory, without copying it.
    pub fn from_bytes(bytes: &'a [u8]) -> Result<Self> {
        Self::new(bytes)
    }
}

impl<R: ReadAt> Archive<R> {
    /// Opens the archive that is all of `source`.
    pub fn new(source: R) -> Result<Self> {
        Self::with_frames(source, NO_ADVICE, |input, _| {
            let offset = input.position();
            Err(Error::not_a_member(input.peek(&mut [0; 4])?, offset))
        })
    }

    /// Fills `buffer` with the original from `offset` on, and returns the bytes read, which are
    /// fewer only at the end. An offset beyond the end is [`Error::Offset`].
    pub fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<usize> {
        self.read_with_frames(offset, buffer, |_, _| unreachable!("blocks tile the original"))
    }

    /// Opens an archive that may hold frames of other formats. Wherever no member starts,
    /// `add_frame` either passes over a frame and adds it to the contents, or fails.
    #[doc(hidden)]
    pub fn with_frames<E: From<Error>>(
        source: R,
        advise: Advise,
        add_frame: impl FnMut(&mut Cursor, &mut Contents) -> Result<(), E>,
    ) -> Result<Self, E> {
        let layout = Layout::read(&source, add_frame)?;
        Ok(Self {
            source,
            layout,
            cache: Cache::new(),
            heads: Cache::new(),
            dictionary: None,
            memory: u64::MAX,
            advise,
        })
    }

    /// Like [`read_at`](Self::read_at). At a position in a frame of another format, `read_frame`
    /// fills the start of a buffer and returns how many bytes that was.
    #[doc(hidden)]
    #[inline]
    pub fn read_with_frames<E: From<Error>>(
        &self,
        offset: u64,
        buffer: &mut [u8],
        read_frame: impl Fn(u64, &mut [u8]) -> Result<usize, E>,
    ) -> Result<usize, E> {
        let Some(available) = self.len().checked_sub(offset) else {
            return Err(Error::Offset { offset, len: self.len() }.into());
        };
        let (mut done, wanted) = (0, available.min(buffer.len() as u64) as usize);
        while done < wanted {
            let (position, out) = (offset + done as u64, &mut buffer[done..wanted]);
            done += match self.layout.find(position) {
                Some(block) => self.read_block(block, position, out)?,
                None => read_frame(position, out)?,
            };
        }
        Ok(wanted)
    }
}

impl<R> Archive<R> {
    /// Caps the memory for the blocks of one read, and those kept from earlier ones. A block that
    /// does not fit is refused with [`Error::Memory`].
    #[must_use]
    pub fn memory(self, bytes: u64) -> Self {
        Self { memory: bytes, ..self }
    }

    /// Sets the dictionary for members that name one. [`contents`](Self::contents) tells which.
    #[must_use]
    pub fn dictionary(self, dictionary: &Dictionary) -> Self {
        Self { dictionary: Some(dictionary.clone()), ..self }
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

    /// Where each block of its members starts in the original, ascending.
    #[doc(hidden)]
    pub fn block_starts(&self) -> impl Iterator<Item = u64> {
        self.layout.blocks.iter().map(|block| block.start)
    }

    /// The source.
    pub fn get_ref(&self) -> &R {
        &self.source
    }

    /// Gives the source back.
    pub fn into_inner(self) -> R {
        self.source
    }
}

impl<R> fmt::Debug for Archive<R> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Archive").field("contents", self.contents()).finish_non_exhaustive()
    }
}
