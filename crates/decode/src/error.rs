//! The error of decoding an archive.

use core::fmt;

use crate::container::{self, MAGIC};
use crate::long::CopyListError;
use crate::memory::Refused;
use crate::{DictionaryError, chain, fast, io};

/// The result of decoding.
pub type Result<T, E = Error> = core::result::Result<T, E>;

/// Why decoding failed. The message includes the cause.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The caller's reader failed.
    Read(io::Error),
    /// The allocator refused this many bytes.
    Allocation(usize),
    /// A read does not fit under the memory cap.
    Memory {
        /// The least cap that lets it go on.
        needed: u64,
        /// The cap.
        cap: u64,
    },
    /// The buffer is shorter than the original.
    OutputTooSmall {
        /// The bytes up to the end of the first block that does not fit.
        needed: u64,
        /// The buffer's length.
        available: usize,
    },
    /// The original is longer than the caller allows.
    OutputLimit {
        /// The most bytes allowed.
        limit: u64,
    },
    /// A range starts after the end of the original.
    Offset {
        /// The start of the range.
        offset: u64,
        /// The length of the original.
        len: u64,
    },
    /// A [`StreamDecoder`](crate::StreamDecoder) was used after it failed.
    Failed,

    /// The input has no bytes. Even the archive of nothing has some.
    Empty,
    /// The input does not start as any known format does.
    NotAnArchive,
    /// The input is, or goes on, in the named format of another compressor.
    Foreign(&'static str),
    /// Something other than an archive follows an archive.
    TrailingJunk {
        /// Where it starts.
        offset: u64,
    },
    /// The input ends inside an archive.
    Truncated,
    /// The framing or a checksum is wrong.
    Container(container::Error),
    /// A fast block is not valid.
    Fast(fast::Error),
    /// A chain block is not valid.
    Chain(chain::Error),
    /// A seekable block is not valid, in the way given.
    Seekable(&'static str),
    /// A dictionary is missing, wrong or damaged.
    Dictionary(DictionaryError),
    /// A long block's list of copies is not valid.
    CopyList(CopyListError),
    /// What follows a long block's copies is not what they leave to be filled.
    Long {
        /// A position in the block, counted from the start of its member.
        position: u64,
    },
}

/// The magic numbers of other compressors, which make for a better message than "not an archive".
const FOREIGN: [(&[u8], &str); 9] = [
    (b"\x1f\x8b", "gzip"),
    (b"\x28\xb5\x2f\xfd", "zstd"),
    (b"\xfd7zX", "xz"),
    (b"BZh", "bzip2"),
    (b"LZIP", "lzip"),
    (b"PK\x03\x04", "zip"),
    (b"7z\xbc\xaf", "7z"),
    (b"\x04\x22\x4d\x18", "LZ4"),
    (b"\x02\x21\x4c\x18", "legacy LZ4"),
];

impl Error {
    /// The error of finding `bytes` at `offset`, where a member should start.
    #[doc(hidden)]
    pub fn not_a_member(bytes: &[u8], offset: u64) -> Self {
        if bytes.is_empty() {
            Self::Empty
        } else if MAGIC.starts_with(bytes) {
            Self::Truncated
        } else if let Some((_, name)) = FOREIGN.iter().find(|(magic, _)| bytes.starts_with(magic)) {
            Self::Foreign(name)
        } else if offset > 0 {
            Self::TrailingJunk { offset }
        } else {
            Self::NotAnArchive
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Read(cause) => write!(out, "cannot read: {cause}"),
            Self::Allocation(len) => write!(out, "cannot allocate {len} bytes of memory"),
            Self::Memory { needed, cap } => {
                write!(out, "this needs {needed} bytes of memory, and the cap is {cap}")
            }
            Self::OutputTooSmall { needed, available } => {
                write!(out, "the output buffer has {available} bytes, and needs at least {needed}")
            }
            Self::OutputLimit { limit } => {
                write!(out, "the original is longer than the limit of {limit} bytes")
            }
            Self::Offset { offset, len } => {
                write!(out, "offset {offset} is beyond the end: the original has {len} bytes")
            }
            Self::Failed => write!(out, "the stream cannot go on after an error"),
            Self::Empty => write!(out, "the input is empty, which no archive is"),
            Self::NotAnArchive => write!(out, "not an lzk archive"),
            Self::Foreign(name) => write!(out, "this is {name} data, not an lzk archive"),
            Self::TrailingJunk { offset } => {
                write!(out, "trailing junk follows the archive, at byte {offset}")
            }
            Self::Truncated => write!(out, "the archive is truncated"),
            Self::Container(cause) => write!(out, "the archive is damaged: {cause}"),
            Self::Fast(cause) => write!(out, "the archive is damaged: {cause}"),
            Self::Chain(cause) => write!(out, "the archive is damaged: {cause}"),
            Self::Seekable(fault) => {
                write!(out, "the archive is damaged in a seekable block: {fault}")
            }
            Self::Dictionary(cause) => cause.fmt(out),
            Self::CopyList(cause) => write!(out, "the archive is damaged: {cause}"),
            Self::Long { position } => write!(
                out,
                "the block that holds position {position} disagrees with its long-range copies"
            ),
        }
    }
}

impl core::error::Error for Error {}

// Each module's own error holds some causes that are not damage. They get their one variant here.

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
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

impl From<fast::Error> for Error {
    fn from(error: fast::Error) -> Self {
        match error {
            fast::Error::Allocation(len) => Self::Allocation(len),
            error => Self::Fast(error),
        }
    }
}

impl From<chain::Error> for Error {
    fn from(error: chain::Error) -> Self {
        match error {
            chain::Error::Io(error) => error.into(),
            error => Self::Chain(error),
        }
    }
}

impl From<CopyListError> for Error {
    fn from(error: CopyListError) -> Self {
        match error {
            CopyListError::Allocation(len) => Self::Allocation(len),
            error => Self::CopyList(error),
        }
    }
}

impl From<DictionaryError> for Error {
    fn from(error: DictionaryError) -> Self {
        Self::Dictionary(error)
    }
}

impl From<Refused> for Error {
    fn from(Refused(len): Refused) -> Self {
        Self::Allocation(len)
    }
}
