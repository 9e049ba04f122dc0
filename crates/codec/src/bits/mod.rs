//! Bit streams. Bits fill each byte from its least significant end, and a number's low bit is first.
//!
//! ```
//! use lzkit_codec::bits::{BitReader, BitWriter};
//!
//! let mut writer = BitWriter::new();
//! writer.write(5, 3);
//! writer.write_unary(2);
//! let bytes = writer.finish();
//! assert_eq!(bytes, [0b100_101]);
//!
//! let mut reader = BitReader::new(&bytes);
//! assert_eq!((reader.read(3)?, reader.read_unary()?), (5, 2));
//! # Ok::<(), lzkit_codec::bits::OutOfBits>(())
//! ```

#![forbid(unsafe_code)]

mod reader;
#[cfg(test)]
mod tests;
mod writer;

#[doc(inline)]
pub use lzkit_decode::bits::OutOfBits;
pub use reader::{BitReader, bits_at};
pub use writer::BitWriter;

/// The low `width` bits of `value`, for a width from 0 to 64.
#[inline]
fn low_bits(value: u64, width: u32) -> u64 {
    debug_assert!(width <= u64::BITS);
    value & !u64::MAX.unbounded_shl(width)
}
