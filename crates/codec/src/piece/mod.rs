//! Files of pieces, each coded with a statistical model of its own: Huffman, or arithmetic with a
//! stored or a learnt model, at order 0 or k. `docs/partitioning.md` specifies the bytes.
//!
//! [`Prices`] says what any piece would take, so that a solver can choose the cuts. [`Huffword`] does
//! both for a text of words.
//!
//! ```
//! use lzkit_codec::piece::{Coder, Method, PieceFile};
//!
//! let text = [b"ab".repeat(500), b"cd".repeat(500)].concat();
//! let coder = Coder::new(Method::Huffman, 0)?;
//! let halves = coder.encode(&text, &[1000, 2000])?;
//! assert!(halves.len() + 240 < coder.encode(&text, &[2000])?.len());
//! assert_eq!(PieceFile::parse(&halves)?.decode()?, text);
//! # Ok::<(), lzkit_codec::piece::Error>(())
//! ```

#![forbid(unsafe_code)]

mod coder;
mod contexts;
mod counts;
mod decoder;
mod encoder;
mod file;
mod huffword;
mod interval;
mod prices;
mod table;
#[cfg(test)]
mod tests;

pub use coder::{Coder, Method};
pub use file::PieceFile;
pub use huffword::{Huffword, HuffwordFile};
pub use lzkit_cost::entropy::{self, Bits, Cost};
pub use prices::Prices;

use crate::bits::OutOfBits;

/// The longest context of a coder, in bytes.
pub const MAX_ORDER: usize = 8;
/// The longest text that a piece file holds, in bytes.
pub const MAX_TEXT_LEN: usize = lzkit_cost::entropy::MAX_SYMBOLS;

/// Why a piece file could not be written or read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The order is above [`MAX_ORDER`].
    #[error("a coder's order must be from 0 to {MAX_ORDER}, not {0}")]
    Order(usize),
    /// The text is longer than [`MAX_TEXT_LEN`].
    #[error("the text has {0} bytes, and the limit is {MAX_TEXT_LEN}")]
    TooLong(usize),
    /// The pieces do not cover the text.
    #[error("the ends of the pieces must rise strictly, from above 0 to the text's length, {0}")]
    Ends(usize),
    /// The bytes do not begin as a piece file does.
    #[error("this is not a piece file")]
    Magic,
    /// A later release wrote the file.
    #[error("the piece file has the unknown coder {0}: a later release may read it")]
    Method(u8),
    /// The file is cut short, changed or extended.
    #[error("the piece file is damaged: {0}")]
    Damaged(&'static str),
    /// There is no room for the text.
    #[error("there is not enough memory for a text of {0} bytes")]
    Memory(usize),
}

fn check_ends(ends: impl IntoIterator<Item = usize>, length: usize) -> Result<(), Error> {
    let last = ends.into_iter().try_fold(0, |start, end| (start < end).then_some(end));
    if last == Some(length) { Ok(()) } else { Err(Error::Ends(length)) }
}

impl From<OutOfBits> for Error {
    fn from(_: OutOfBits) -> Self {
        Self::Damaged("its bit stream ends too soon")
    }
}
