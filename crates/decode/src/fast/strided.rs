//! Strided tokens, the layout for data that is made of records.
//!
//! Such data repeats its offsets often, so the head has room for a length instead of an offset code.
//! A new offset is mostly a multiple of the record's size, so its remainder is part of its symbol.
//! And a field is close to that of the record before, so literals may be differences.

use super::section::Section;
use super::stream::Stream;
use super::token::{Token, TokenReader, next_repeat_offsets};
use super::{Error, MAX_SECTION};

/// In a head, this many literals means as many more as a count says.
pub const COUNTED_LITERALS: u32 = 3;
/// The rank that names no repeat offset, but a new one.
pub const NEW_OFFSET: u32 = 3;
/// The shortest match.
pub const SHORTEST_MATCH: u32 = 2;
/// In a head, this length means as much more as a count says.
pub const COUNTED_LENGTH: u32 = SHORTEST_MATCH + 15;

/// A byte of a count that is below this is its last. Each further byte is worth 32 times as much.
pub const LAST_DIGITS: u8 = 224;
/// The logarithm of that factor.
pub const DIGIT_BITS: u32 = 5;

/// The largest stride.
pub const MAX_STRIDE: u8 = 16;
/// The most extra bits of an offset. With any stride, offsets then fit 32 bits.
pub const MAX_EXTRA_BITS: u32 = 27;

/// What only a strided section has.
#[derive(Clone, Copy)]
pub struct Strided<'a> {
    /// From 1 to [`MAX_STRIDE`].
    pub stride: u8,
    /// Whether each literal is added to the byte at the latest offset.
    pub has_differences: bool,
    /// The counts of long matches.
    pub lengths: Stream<'a>,
    /// The symbols of new offsets.
    pub offsets: Stream<'a>,
}

/// The number of literals, the rank of the offset and the length that a head gives.
#[inline(always)]
pub fn fields(head: u8) -> (u32, u32, u32) {
    let head = u32::from(head);
    (head >> 6, head >> 4 & 3, (head & 15) + SHORTEST_MATCH)
}

/// The least offset with this symbol, and its extra bits, which count strides from there.
#[inline(always)]
pub(super) fn offset_range(symbol: u8, stride: u8) -> Option<(u32, u32)> {
    let (width, remainder) = (u32::from(symbol / stride), u32::from(symbol % stride));
    (width <= MAX_EXTRA_BITS)
        .then(|| (((1 << width) - 1) * u32::from(stride) + remainder + 1, width))
}

/// Reads the count at `position`, which it advances. It is at most [`MAX_SECTION`].
#[inline(always)]
pub(super) fn read_count(stream: &[u8], position: &mut usize) -> Result<u32, Error> {
    match stream.get(*position) {
        Some(&digit) if digit < LAST_DIGITS => {
            *position += 1;
            Ok(digit.into())
        }
        _ => {
            let (count, len) = large_count(&stream[*position..]).ok_or(Error::Mismatch)?;
            *position += len;
            Ok(count)
        }
    }
}

#[cold]
fn large_count(digits: &[u8]) -> Option<(u32, usize)> {
    // A fifth digit is worth a mebibyte.
    let len = 1 + digits.iter().take(5).position(|&digit| digit < LAST_DIGITS)?;
    let count = digits[..len].iter().rfold(0, |sum, &it| (sum << DIGIT_BITS) + u32::from(it));
    (count as usize <= MAX_SECTION).then_some((count, len))
}

impl TokenReader {
    pub(super) fn strided(
        &mut self,
        section: &Section,
        strided: &Strided,
        head: u8,
    ) -> Result<Token, Error> {
        self.head += 1;
        let (mut literals, rank, mut length) = fields(head);
        if literals == COUNTED_LITERALS {
            literals += read_count(section.counts.bytes(), &mut self.count)?;
        }
        if length == COUNTED_LENGTH {
            length += read_count(strided.lengths.bytes(), &mut self.length)?;
        }
        let mut written = 0;
        if rank == NEW_OFFSET {
            let &symbol = strided.offsets.bytes().get(self.offset).ok_or(Error::Mismatch)?;
            let (least, width) = offset_range(symbol, strided.stride).ok_or(Error::Mismatch)?;
            self.offset += 1;
            written = least + self.bits(section, width) * u32::from(strided.stride);
        }
        self.repeat_offsets = next_repeat_offsets(self.repeat_offsets, rank, written);
        Ok(Token { literals, length, distance: self.repeat_offsets[0] })
    }
}
