use core::fmt;

use crate::bits::OutOfBits;
use crate::memory::Refused;

/// Why a fast payload cannot be decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A header or a stream runs past the end of the payload, or has a malformed length.
    Truncated,
    /// This many bytes follow the block's last section.
    Trailing(usize),
    /// A section starts with an unknown byte.
    Layout(u8),
    /// A section, a stream or a piece of one is empty or too long.
    Length {
        /// The length given.
        length: u64,
        /// The most that would fit.
        limit: usize,
    },
    /// A token table has an impossible entry.
    Table,
    /// A token is not in its section's table.
    Token(u8),
    /// Code lengths do not form a complete Huffman code, or the coded bits do not end where stated.
    Huffman,
    /// A match starts before the block.
    Distance {
        /// Where the match goes.
        position: usize,
        /// Its offset: how far back its source lies.
        distance: u32,
    },
    /// The tokens need more or less than their streams hold, or do not fill their section.
    Mismatch,
    /// The allocator refused this many bytes for a Huffman-coded stream.
    Allocation(usize),
    /// A piece of a stream has an unknown kind, or a width of more than 8 bits.
    Piece,
    /// A region has an unknown filter, a stride of 0, or is too long to be transposed.
    Filter,
    /// A section uses a dictionary's table, and there is no such table.
    Shared,
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Truncated => write!(out, "a section is cut short"),
            Self::Trailing(len) => write!(out, "{len} bytes follow the last section"),
            Self::Layout(layout) => write!(out, "a section has the unknown layout {layout}"),
            Self::Length { length, limit } => {
                write!(out, "a length of {length} is given where at most {limit} can be")
            }
            Self::Table => write!(out, "a token table is malformed"),
            Self::Token(head) => write!(out, "token {head} is not in its table"),
            Self::Huffman => write!(out, "a Huffman-coded stream is malformed"),
            Self::Distance { position, distance } => {
                write!(out, "a copy at byte {position} of the block reaches back {distance} bytes")
            }
            Self::Mismatch => write!(out, "a section's tokens do not agree with its lengths"),
            Self::Piece => write!(out, "a piece of a stream is malformed"),
            Self::Filter => write!(out, "a region's filter is unknown or malformed"),
            Self::Shared => write!(out, "a section uses a table that its dictionary does not have"),
            Self::Allocation(len) => write!(out, "cannot allocate {len} bytes of memory"),
        }
    }
}

impl core::error::Error for Error {}

impl From<OutOfBits> for Error {
    fn from(_: OutOfBits) -> Self {
        Self::Truncated
    }
}

impl From<Refused> for Error {
    fn from(Refused(len): Refused) -> Self {
        Self::Allocation(len)
    }
}
