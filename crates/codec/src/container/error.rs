use std::io;

/// Why a container cannot be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The underlying reader failed.
    #[error(transparent)]
    Io(io::Error),
    /// The input ends inside a member.
    #[error("the archive is truncated")]
    Truncated,
    /// A member does not start with [`MAGIC`](super::MAGIC).
    #[error("the magic number is wrong")]
    Magic,
    /// A member has a format version other than [`VERSION`](super::VERSION).
    #[error("format version {0} is unknown; a newer lzkit may read it")]
    Version(u8),
    /// A member's flags are not a valid combination.
    #[error("the header flags {0:#04x} are unknown; a newer lzkit may read them")]
    Flags(u8),
    /// A block's kind is unknown.
    #[error("block kind {0} is unknown; a newer lzkit may read it")]
    Kind(u8),
    /// A block is empty, or larger than its kind allows.
    #[error("a block claims {size} bytes, outside the limits of 1 to {limit}")]
    BlockSize {
        /// The bytes claimed.
        size: u64,
        /// The most that a block of its kind holds.
        limit: usize,
    },
    /// A payload is empty, or too long for its block.
    #[error("a block of {size} bytes claims a payload of {payload_len}")]
    PayloadLength {
        /// The block's size.
        size: usize,
        /// The payload's claimed length.
        payload_len: u64,
    },
    /// A variable-length integer overflows, or is not in its shortest form.
    #[error("a number is malformed")]
    Varint,
    /// A long block stands in a member whose header does not announce any.
    #[error("a long block is not announced by its member's header")]
    UnannouncedLongBlock,
    /// A block is damaged, or is not in its place.
    #[error("the checksum of block {ordinal} does not match")]
    BlockChecksum {
        /// The block's number in its member, from 0.
        ordinal: u64,
    },
    /// A trailer is damaged, or belongs to another header.
    #[error("the checksum of the index does not match")]
    TrailerChecksum,
    /// The index lists other blocks than the member holds.
    #[error("the index does not match the blocks")]
    Index,
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::Truncated,
            _ => Self::Io(error),
        }
    }
}
