//! Encoders and decoders for the [`IntegerCode`]s, and for parses written in them.
//!
//! Every word is exactly as long as [`IntegerCode::bits`] says, and every phrase as long as
//! [`Bits`] says, so the exact solver's sizes are real. A bare stream has no header and no checksum;
//! a [`StreamFile`] adds them.
//!
//! ```
//! use lzkit_codec::bits::{BitReader, BitWriter};
//! use lzkit_codec::integer::{self, IntegerCode};
//!
//! let mut writer = BitWriter::new();
//! integer::write(&mut writer, IntegerCode::Delta, 17)?;
//! assert_eq!(writer.bit_len(), 9);
//! let bytes = writer.finish();
//! assert_eq!(integer::read(&mut BitReader::new(&bytes), IntegerCode::Delta)?, 17);
//! # Ok::<(), integer::Error>(())
//! ```

#![forbid(unsafe_code)]

mod decode;
mod file;
mod phrases;
#[cfg(test)]
mod tests;
mod word;

pub use decode::decode_into;
pub use file::StreamFile;
pub use lzkit_cost::model::{Bits, IntegerCode};
pub use phrases::{read_parse, write_parse, write_phrases};
pub use word::{read, write};

use crate::bits::OutOfBits;

/// Why a number or a parse could not be written or read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The code has no word for the number.
    #[error("{code:?} codes the numbers from 1 to {}, and not {value}", code.max_value())]
    NoWord {
        /// The code.
        code: IntegerCode,
        /// The number.
        value: u64,
    },
    /// The bits are no word of the code, or stand for a number above `u32::MAX`.
    #[error("the stream holds bits that are no word of {0:?}")]
    BadWord(IntegerCode),
    /// The code is from a later `lzkit-cost` than this crate.
    #[error("this release cannot write or read {0:?}")]
    UnknownCode(IntegerCode),
    /// A copy starts before the text, or ends after it.
    #[error("a copy of {length} bytes from {distance} back does not fit at position {position}")]
    BadCopy {
        /// Where the copy stands.
        position: u64,
        /// How far back it reaches.
        distance: u32,
        /// How long it is.
        length: u32,
    },
    /// The stream ends inside a word, or before the text does.
    #[error(transparent)]
    Truncated(#[from] OutOfBits),
    /// The bytes do not begin as a stream file does.
    #[error("this is not a stream file")]
    Magic,
    /// The stream file has this version, which is not 1.
    #[error("the stream file has format version {0}, and this release reads version 1")]
    Version(u8),
    /// The stream file names a code that this release does not have.
    #[error("the stream file has the unknown code {number} with parameter {parameter}")]
    CodeNumber {
        /// The code's number in the header.
        number: u8,
        /// Its parameter.
        parameter: u32,
    },
    /// The stream file is cut short, changed or extended.
    #[error("the stream file is damaged: {0}")]
    Damaged(&'static str),
    /// There is no room for a text of this length.
    #[error("there is not enough memory for a text of {0} bytes")]
    Memory(u64),
}
