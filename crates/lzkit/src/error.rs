//! The one error type of this crate.

use std::io;
use std::time::Duration;

use crate::{
    ContainerError, DictionaryError, FastError, FrameError, LongError, StoreError, ZstdError,
};

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why compressing or decoding failed. The message includes the cause.
///
/// It converts to an [`io::Error`], as [`Encoder`](crate::Encoder) and [`Decoder`](crate::Decoder)
/// do. A failed read or write gives back the reader's or writer's own error. Any other is wrapped,
/// so that [`io::Error::downcast`] recovers it, and has this kind:
///
/// | Cause | [`io::ErrorKind`] |
/// |---|---|
/// | The input is damaged, or is no archive | `InvalidData`, or `UnexpectedEof` if it is cut short |
/// | A temporary file failed | The system's own, such as `StorageFull` |
/// | An allocation failed, or would pass the memory cap | `OutOfMemory` |
/// | The output passes the caller's limit, or the buffer's end | `FileTooLarge`, or `WriteZero` |
/// | An option, dictionary, budget or offset cannot be served | `InvalidInput` |
/// | Cancelling, a failed verification, or use after an error | `Other` |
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
    /// The effort is out of range.
    #[error("there is no effort {0}: they run from 1, the quickest to compress, to 5")]
    Effort(u8),
    /// The format version does not exist.
    #[error("there is no format version {0}: this release writes 1 and 2")]
    FormatVersion(u8),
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
    /// The size asked of a trained dictionary is out of range.
    #[error("the dictionary size is {size}, and must be from {min} to {max} bytes")]
    DictionarySize {
        /// The size asked for.
        size: usize,
        /// The smallest allowed.
        min: usize,
        /// The largest allowed.
        max: usize,
    },
    /// There are too few samples to train a dictionary.
    #[error("too few samples: training needs at least {min} that are not empty, and has {count}")]
    TooFewSamples {
        /// Those that are not empty.
        count: usize,
        /// The fewest allowed.
        min: usize,
    },
    /// The samples have next to nothing in common.
    #[error("the samples share nothing that a dictionary could hold")]
    NothingShared,
    /// A dictionary is missing, wrong, damaged or too long.
    #[error(transparent)]
    Dictionary(#[from] DictionaryError),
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
    #[error("not an lzk, lz4 or zstd archive")]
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
    Container(ContainerError),
    /// A block in the fast format is not valid.
    #[error("the archive is damaged: {0}")]
    Fast(FastError),
    /// A block with a chain bound is not valid.
    #[error("the archive is damaged: {0}")]
    Store(StoreError),
    /// A seekable block is not valid, in the way given.
    #[error("the archive is damaged in a seekable block: {0}")]
    Seekable(&'static str),
    /// An LZ4 frame is not valid, or needs a dictionary.
    #[error(transparent)]
    Frame(#[from] FrameError),
    /// A zstd frame is not valid, or needs a dictionary or too large a window.
    #[error(transparent)]
    Zstd(#[from] ZstdError),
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
    /// The original is longer than the caller allows.
    #[error("the original is longer than the limit of {limit} bytes")]
    OutputLimit {
        /// The most bytes allowed.
        limit: u64,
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
        ContainerError::from(error).into()
    }
}

impl From<ContainerError> for Error {
    fn from(error: ContainerError) -> Self {
        match error {
            ContainerError::Io(error) => Self::Read(error),
            ContainerError::Truncated => Self::Truncated,
            error => Self::Container(error),
        }
    }
}

impl From<StoreError> for Error {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::Io(error) => Self::reading_archive(error),
            error => Self::Store(error),
        }
    }
}

impl From<lzkit_decode::Error> for Error {
    fn from(error: lzkit_decode::Error) -> Self {
        use lzkit_decode::Error as Cause;
        match error {
            Cause::Read(error) => Self::Read(error),
            Cause::Allocation(len) => Self::Allocation(len),
            Cause::Memory { needed, cap } => Self::Memory { needed, cap },
            Cause::OutputTooSmall { needed, available } => {
                Self::OutputTooSmall { needed, available }
            }
            Cause::OutputLimit { limit } => Self::OutputLimit { limit },
            Cause::Offset { offset, len } => Self::Offset { offset, len },
            Cause::Failed => Self::Failed,
            Cause::Empty => Self::Empty,
            Cause::NotAnArchive => Self::NotAnArchive,
            Cause::Foreign(name) => Self::Foreign(name),
            Cause::TrailingJunk { offset } => Self::TrailingJunk { offset },
            Cause::Truncated => Self::Truncated,
            Cause::Container(error) => Self::Container(error),
            Cause::Fast(error) => Self::Fast(error),
            Cause::Chain(error) => Self::Store(error),
            Cause::Seekable(fault) => Self::Seekable(fault),
            Cause::Dictionary(error) => Self::Dictionary(error),
            Cause::CopyList(error) => LongError::List(error).into(),
            Cause::Long { position } => LongError::Inconsistent { position }.into(),
            // The two crates are released together, so every variant is listed above.
            error => Self::Read(io::Error::new(io::ErrorKind::InvalidData, error)),
        }
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        use io::ErrorKind as Kind;
        let kind = match error {
            Error::Read(error) | Error::Write(error) => return error,
            Error::Spool(ref cause)
            | Error::Long(LongError::Spool { ref cause, .. } | LongError::Read(ref cause)) => {
                cause.kind()
            }
            Error::Allocation(_) | Error::Memory { .. } => Kind::OutOfMemory,
            Error::OutputLimit { .. } => Kind::FileTooLarge,
            Error::OutputTooSmall { .. } => Kind::WriteZero,
            Error::Preset(_)
            | Error::Effort(_)
            | Error::FormatVersion(_)
            | Error::Level(_)
            | Error::BlockSize { .. }
            | Error::DictionarySize { .. }
            | Error::TooFewSamples { .. }
            | Error::NothingShared
            | Error::Dictionary(_)
            | Error::Unsupported(_)
            | Error::SizeUnattainable { .. }
            | Error::TimeUnattainable { .. }
            | Error::SpeedUnattainable { .. }
            | Error::Offset { .. } => Kind::InvalidInput,
            // Not `Interrupted`, which callers answer by trying again.
            Error::Cancelled | Error::Verification | Error::Failed => Kind::Other,
            Error::Truncated => Kind::UnexpectedEof,
            Error::Empty
            | Error::NotAnArchive
            | Error::Foreign(_)
            | Error::TrailingJunk { .. }
            | Error::Container(_)
            | Error::Fast(_)
            | Error::Store(_)
            | Error::Seekable(_)
            | Error::Frame(_)
            | Error::Zstd(_)
            | Error::Long(_) => Kind::InvalidData,
        };
        Self::new(kind, error)
    }
}
