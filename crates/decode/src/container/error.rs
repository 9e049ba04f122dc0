use core::fmt;

use crate::io;

/// Why a container cannot be read.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The underlying reader failed.
    Io(io::Error),
    /// The input ends inside a member.
    Truncated,
    /// A member does not start with [`MAGIC`](super::MAGIC).
    Magic,
    /// A member's format version is 0, or after [`LATEST_VERSION`](super::LATEST_VERSION).
    Version(u8),
    /// A member's flags are not a valid combination.
    Flags(u8),
    /// A block's kind is unknown.
    Kind(u8),
    /// A block is empty, or larger than its kind allows.
    BlockSize {
        /// The bytes claimed.
        size: u64,
        /// The most that a block of its kind holds.
        limit: usize,
    },
    /// A payload is empty, or too long for its block.
    PayloadLength {
        /// The block's size.
        size: usize,
        /// The payload's claimed length.
        payload_len: u64,
    },
    /// A variable-length integer overflows, or is not in its shortest form.
    Varint,
    /// A long block stands in a member whose header does not announce any.
    UnannouncedLongBlock,
    /// A block is damaged, or is not in its place.
    BlockChecksum {
        /// The block's number in its member, from 0.
        ordinal: u64,
    },
    /// A trailer is damaged, or belongs to another header.
    TrailerChecksum,
    /// The index lists other blocks than the member holds.
    Index,
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(cause) => cause.fmt(out),
            Self::Truncated => write!(out, "the archive is truncated"),
            Self::Magic => write!(out, "the magic number is wrong"),
            Self::Version(version) => {
                write!(out, "format version {version} is unknown; a newer lzkit may read it")
            }
            Self::Flags(flags) => write!(
                out,
                "the header flags {flags:#04x} are unknown; a newer lzkit may read them"
            ),
            Self::Kind(kind) => {
                write!(out, "block kind {kind} is unknown; a newer lzkit may read it")
            }
            Self::BlockSize { size, limit } => {
                write!(out, "a block claims {size} bytes, outside the limits of 1 to {limit}")
            }
            Self::PayloadLength { size, payload_len } => {
                write!(out, "a block of {size} bytes claims a payload of {payload_len}")
            }
            Self::Varint => write!(out, "a number is malformed"),
            Self::UnannouncedLongBlock => {
                write!(out, "a long block is not announced by its member's header")
            }
            Self::BlockChecksum { ordinal } => {
                write!(out, "the checksum of block {ordinal} does not match")
            }
            Self::TrailerChecksum => write!(out, "the checksum of the index does not match"),
            Self::Index => write!(out, "the index does not match the blocks"),
        }
    }
}

impl core::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::Truncated,
            _ => Self::Io(error),
        }
    }
}
