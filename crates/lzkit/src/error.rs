//! The one error type of this crate.

use std::io;
use std::time::Duration;

use lzkit_codec::{container, fast, store};

use crate::{FrameError, LongError};

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why compressing or decoding failed. The message includes the cause.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Reading the input failed.
    #[error("cannot read: {0}")]
    Read(io::Error),
    /// Writing the output failed.
    #[error("cannot write: {0}")]
    Write(io::Error),
    /// A stream could not be copied to a temporary file.
    #[error(
        "this needs the whole input, and the temporary folder cannot take a copy: {0}; \
         name a file, or set TMPDIR (TMP on Windows) to a folder with more room"
    )]
    Spool(io::Error),

    /// The preset does not exist.
    #[error("there is no preset {0}: they run from 1 to 9")]
    Preset(u8),
    /// The level is out of range.
    #[error("the level is {0}, and must be from 0 to 1")]
    Level(f64),
    /// The block size is out of range.
    #[error("the block size is {size}, and must be from {min} to {max} bytes")]
    BlockSize {
        /// The size asked for.
        size: usize,
        /// The smallest allowed.
        min: usize,
        /// The largest that this kind of archive allows.
        max: usize,
    },
    /// The options cannot be served together, for the reason given.
    #[error("{0}")]
    Unsupported(&'static str),
    /// No archive of this input is small enough.
    #[error("the size budget cannot be met: the smallest attainable archive has {best} bytes")]
    SizeUnattainable {
        /// The least budget that succeeds, in bytes.
        best: u64,
    },
    /// No archive of this input decodes soon enough.
    #[error("the time budget cannot be met: the best attainable is {} ns", best.as_nanos())]
    TimeUnattainable {
        /// The least budget that succeeds.
        best: Duration,
    },
    /// No archive of this input, or of one block of a stream, decodes fast enough.
    #[error(
        "the speed budget cannot be met: the best attainable is {}.{:03} GB/s",
        best / 1_000_000_000, best / 1_000_000 % 1000
    )]
    SpeedUnattainable {
        /// The greatest budget that succeeds, in bytes per second.
        best: u64,
    },
    /// The work does not fit under the memory cap.
    #[error("this needs {needed} bytes of memory, and the cap is {cap}")]
    Memory {
        /// The least cap that lets the work go on.
        needed: u64,
        /// The cap.
        cap: u64,
    },
    /// The system refused memory.
    #[error("cannot allocate {0} bytes of memory")]
    Allocation(usize),
    /// A block did not decode to its input, and was not written.
    #[error(
        "a compressed block does not decode to its input: the input changed while it was read, \
         or the memory or lzkit is at fault"
    )]
    Verification,
    /// An [`Encoder`](crate::Encoder) or [`Decoder`](crate::Decoder) was used after it failed.
    #[error("the stream cannot go on after an error")]
    Failed,
    /// A [`Cancel`](crate::Cancel) flag was set.
    #[error("the work was cancelled")]
    Cancelled,

    /// The input has no bytes. Even the archive of nothing has some.
    #[error("the input is empty, which no archive is")]
    Empty,
    /// The input does not start as any known format does.
    #[error("not an lzk or lz4 archive")]
    NotAnArchive,
    /// The input is, or goes on, in the named format of another compressor.
    #[error("this is {0} data, which lzkit does not read")]
    Foreign(&'static str),
    /// Something other than an archive follows an archive.
    #[error("trailing junk follows the archive, at byte {offset}")]
    TrailingJunk {
        /// Where it starts.
        offset: u64,
    },
    /// The input ends inside an archive.
    #[error("the archive is truncated")]
    Truncated,
    /// The framing or a checksum of an lzk archive is wrong.
    #[error("the archive is damaged: {0}")]
    Container(container::Error),
    /// A block in the fast format is not valid.
    #[error("the archive is damaged: {0}")]
    Fast(fast::Error),
    /// A block with a chain bound is not valid.
    #[error("the archive is damaged: {0}")]
    Store(store::Error),
    /// An LZ4 frame is not valid, or needs a dictionary.
    #[error(transparent)]
    Frame(#[from] FrameError),
    /// Long-range repeats could not be found or restored.
    #[error(transparent)]
    Long(#[from] LongError),
    /// The buffer is shorter than the original.
    #[error("the output buffer has {available} bytes, and needs at least {needed}")]
    OutputTooSmall {
        /// The bytes up to the end of the first block that does not fit.
        needed: u64,
        /// The buffer's length.
        available: usize,
    },
    /// A range starts after the end of the original.
    #[error("offset {offset} is beyond the end: the original has {len} bytes")]
    Offset {
        /// The start of the range.
        offset: u64,
        /// The length of the original.
        len: u64,
    },
}

impl Error {
    /// The failure of a read that expected more of an archive.
    pub(crate) fn reading_archive(error: io::Error) -> Self {
        container::Error::from(error).into()
    }
}

impl From<container::Error> for Error {
    fn from(error: container::Error) -> Self {
        match error {
            container::Error::Io(error) => Self::Read(error),
            container::Error::Truncated => Self::Truncated,
            error => Self::Container(error),
        }
    }
}

impl From<store::Error> for Error {
    fn from(error: store::Error) -> Self {
        match error {
            store::Error::Io(error) => error.downcast().unwrap_or_else(Self::reading_archive),
            error => Self::Store(error),
        }
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::Read(error) | Error::Write(error) => error,
            Error::Truncated => Self::new(io::ErrorKind::UnexpectedEof, error),
            _ => Self::new(io::ErrorKind::InvalidData, error),
        }
    }
}
