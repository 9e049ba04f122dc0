//! The numbers in headers and in the stream of plain bits.

use super::Error;
use crate::bits::{BitWriter, bits_at};
use crate::container::varint;

/// At least 57 bits from bit `position` on, with zeros past the end.
#[inline(always)]
pub(super) fn peek(bytes: &[u8], position: usize) -> u64 {
    match bytes.get(position / 8..position / 8 + 8).and_then(<[u8]>::first_chunk) {
        Some(word) => u64::from_le_bytes(*word) >> (position % 8),
        None => peek_near_end(bytes, position),
    }
}

#[cold]
fn peek_near_end(bytes: &[u8], position: usize) -> u64 {
    bits_at(bytes, position as u64, u64::BITS)
}

/// The low `width` bits of `word`, for a width below 32.
#[inline(always)]
pub(super) fn low(word: u64, width: u32) -> u32 {
    word as u32 & !u32::MAX.wrapping_shl(width)
}

pub(super) fn write_gamma(value: u32, bits: &mut BitWriter) {
    bits.write_unary(value.ilog2().into());
    bits.write(value.into(), value.ilog2());
}

/// The Elias gamma code that `word` starts with, and its length. A value of 2²⁰ or more, which no
/// header allows, comes out as some other such value.
#[inline(always)]
pub(super) fn gamma(word: u64) -> (u32, usize) {
    let width = (word | 1 << 20).trailing_zeros();
    (1 << width | low(word >> width >> 1, width), 2 * width as usize + 1)
}

/// Reads a varint that may be at most `limit`.
#[inline]
pub(super) fn read_length(input: &mut &[u8], limit: usize) -> Result<usize, Error> {
    let length = varint::read(input).map_err(|_| Error::Truncated)?;
    if length <= limit as u64 { Ok(length as usize) } else { Err(Error::Length { length, limit }) }
}

/// Reads a varint from 1 to `limit`.
#[inline]
pub(super) fn read_size(input: &mut &[u8], limit: usize) -> Result<usize, Error> {
    match read_length(input, limit)? {
        0 => Err(Error::Length { length: 0, limit }),
        size => Ok(size),
    }
}
