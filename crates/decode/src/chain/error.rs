use core::fmt;

use crate::io;

/// Why a store could not be written or read.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The function that fetches the payload failed.
    Io(io::Error),
    /// The payload has a version that this library does not read.
    Version(u8),
    /// A page is not as it was written.
    Checksum {
        /// The page's number, from 0.
        page: usize,
    },
    /// The payload is at odds with itself, in the way given.
    Malformed(&'static str),
    /// A byte is more copies away than the payload declares.
    ChainTooLong {
        /// The declared bound.
        max_chain: u32,
    },
    /// The text to encode is empty or longer than [`MAX_SIZE`](super::MAX_SIZE).
    Size(usize),
    /// The phrases to encode do not spell the text.
    WrongPhrases {
        /// Where the first wrong or missing phrase starts.
        position: usize,
    },
    /// The phrases to encode are too many for the payload's 32-bit offsets.
    TooManyPhrases,
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(cause) => write!(out, "cannot read: {cause}"),
            Self::Version(version) => {
                write!(out, "a random-access block has the unknown version {version}")
            }
            Self::Checksum { page } => {
                write!(out, "page {page} of a random-access block fails its checksum")
            }
            Self::Malformed(fault) => write!(out, "a random-access block is malformed: {fault}"),
            Self::ChainTooLong { max_chain } => write!(
                out,
                "a random-access block has a chain longer than its bound of {max_chain}"
            ),
            Self::Size(size) => {
                write!(out, "a random-access block holds from 1 byte to 1 GiB, not {size} bytes")
            }
            Self::WrongPhrases { position } => {
                write!(out, "the phrases do not spell the text, from byte {position} on")
            }
            Self::TooManyPhrases => write!(
                out,
                "the phrases take more than the 4 GiB that a random-access block can hold"
            ),
        }
    }
}

impl core::error::Error for Error {}
