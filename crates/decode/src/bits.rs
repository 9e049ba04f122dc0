//! Loads from a run of bits. Bits fill each byte from its lowest, and a number's low bit is first.

#![forbid(unsafe_code)]

use core::fmt;

/// At least 57 bits from bit `position` on, with zeros past the end.
#[inline(always)]
pub fn peek(bytes: &[u8], position: usize) -> u64 {
    word_at(bytes, position / 8) >> (position % 8)
}

/// The little-endian word at byte `start`, with zeros past the end.
#[inline(always)]
pub fn word_at(bytes: &[u8], start: usize) -> u64 {
    match bytes.get(start..start + 8).and_then(<[u8]>::first_chunk) {
        Some(&word) => u64::from_le_bytes(word),
        None => word_near_end(bytes, start),
    }
}

#[cold]
fn word_near_end(bytes: &[u8], start: usize) -> u64 {
    let tail = bytes.get(start..).unwrap_or(&[]);
    tail.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte))
}

/// The low `width` bits of `word`, for a width below 32.
#[inline(always)]
pub fn low_bits(word: u64, width: u32) -> u32 {
    word as u32 & !u32::MAX.wrapping_shl(width)
}

/// A read went past the end of a bit stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfBits;

impl fmt::Display for OutOfBits {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("the bit stream ends too soon")
    }
}

impl core::error::Error for OutOfBits {}
