use crate::bits::OutOfBits;

/// Why a payload cannot be decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A header or a stream runs past the end of the payload, or has a malformed length.
    #[error("a section is cut short")]
    Truncated,
    /// The payload goes on after the block is complete.
    #[error("{0} bytes follow the last section")]
    Trailing(usize),
    /// A section starts with an unknown byte.
    #[error("a section has the unknown layout {0}")]
    Layout(u8),
    /// A section, a stream or a piece of one is empty or too long.
    #[error("a length of {length} is given where at most {limit} can be")]
    Length {
        /// The length given.
        length: u64,
        /// The most that would fit.
        limit: usize,
    },
    /// A token table has an impossible entry.
    #[error("a token table is malformed")]
    Table,
    /// A token is not in its section's table.
    #[error("token {0} is not in its table")]
    Token(u8),
    /// Code lengths do not form a complete Huffman code, or the coded bits do not end where stated.
    #[error("a Huffman-coded stream is malformed")]
    Huffman,
    /// A copy starts before the block.
    #[error("a copy at byte {position} of the block reaches back {distance} bytes")]
    Distance {
        /// Where the copy goes.
        position: usize,
        /// How far back its source lies.
        distance: u32,
    },
    /// The tokens need more or less than their streams hold, or do not fill their section.
    #[error("a section's tokens do not agree with its lengths")]
    Mismatch,
}

impl From<OutOfBits> for Error {
    fn from(_: OutOfBits) -> Self {
        Self::Truncated
    }
}
