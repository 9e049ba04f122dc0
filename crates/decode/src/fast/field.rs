//! The numbers in the headers of sections, streams and pieces.

use super::Error;
use crate::bits::low_bits;
use crate::varint;

/// The Elias gamma code that `word` starts with, and its length. A value of 2²⁰ or more, which no
/// header allows, comes out as some other such value.
#[inline(always)]
pub(super) fn gamma(word: u64) -> (u32, usize) {
    let width = (word | 1 << 20).trailing_zeros();
    (1 << width | low_bits(word >> width >> 1, width), 2 * width as usize + 1)
}

#[inline]
pub(super) fn read_byte(input: &mut &[u8]) -> Result<u8, Error> {
    input.split_off_first().copied().ok_or(Error::Truncated)
}

/// Reads a varint that may be at most `limit`.
#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
pub(super) fn read_length(input: &mut &[u8], limit: usize) -> Result<usize, Error> {
    // Most of a short block's time goes to its header, whose numbers have one byte.
    if let [length @ ..0x80, ref rest @ ..] = **input
        && usize::from(length) <= limit
    {
        *input = rest;
        return Ok(length.into());
    }
    let mut rest = *input;
    read_any_length(&mut rest, limit).inspect(|_| *input = rest)
}

fn read_any_length(input: &mut &[u8], limit: usize) -> Result<usize, Error> {
    let length = varint::read(|| read_byte(input))?.ok_or(Error::Truncated)?;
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
