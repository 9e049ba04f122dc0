use std::io;

/// Why a store could not be written or read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The function that fetches the payload failed.
    #[error("cannot read: {0}")]
    Io(io::Error),
    /// The payload has a version that this library does not read.
    #[error("a random-access block has the unknown version {0}")]
    Version(u8),
    /// A page is not as it was written.
    #[error("page {page} of a random-access block fails its checksum")]
    Checksum {
        /// The page's number, from 0.
        page: usize,
    },
    /// The payload is at odds with itself, in the way given.
    #[error("a random-access block is malformed: {0}")]
    Malformed(&'static str),
    /// A byte is more copies away than the payload declares.
    #[error("a random-access block has a chain longer than its bound of {max_chain}")]
    ChainTooLong {
        /// The declared bound.
        max_chain: u32,
    },
    /// The text to encode is empty or longer than [`MAX_SIZE`](super::MAX_SIZE).
    #[error("a random-access block holds from 1 byte to 1 GiB, not {0} bytes")]
    Size(usize),
    /// The phrases to encode do not spell the text.
    #[error("the phrases do not spell the text, from byte {position} on")]
    WrongPhrases {
        /// Where the first wrong or missing phrase starts.
        position: usize,
    },
    /// The phrases to encode are too many for the payload's 32-bit offsets.
    #[error("the phrases take more than the 4 GiB that a random-access block can hold")]
    TooManyPhrases,
}
