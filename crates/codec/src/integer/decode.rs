//! From a bit stream straight to its text.

use lzkit_cost::model::{Bits, IntegerCode};

use super::Error;
use super::phrases::read_phrase;
use crate::bits::BitReader;

/// A short copy moves this many bytes, which takes no branch on its length.
const SHORT_COPY: usize = 32;
/// Eight bytes from any bit on hold a phrase's flag and seven whole bytes. This marks the bit of
/// each that says whether another follows.
const MORE_BITS: u64 = 0x0080_8080_8080_8080;

/// Fills `text` from the phrases that [`write_phrases`](super::write_phrases) wrote into `stream`,
/// and returns how many bits they took.
///
/// This is the decoder that the paper's experiment times. It allocates nothing, and with
/// [`IntegerCode::Bytes`] it takes a whole phrase from one load, with no branch on the lengths of
/// its words.
///
/// # Errors
/// If the stream ends first, holds a bad word, or copies from or to outside the text.
pub fn decode_into(stream: &[u8], code: Bits, text: &mut [u8]) -> Result<u64, Error> {
    let (mut input, mut position) = (BitReader::new(stream), 0);
    while position < text.len() {
        if code == Bits::new(IntegerCode::Bytes) {
            let mut bit = input.position();
            position = decode_byte_codes(stream, &mut bit, text, position);
            input.skip(bit - input.position())?;
            if position == text.len() {
                break;
            }
        }
        let phrase = read_phrase(&mut input, code, position as u64, text.len() as u64)?;
        match phrase.byte {
            Some(byte) => text[position] = byte,
            None => copy(text, position, position - phrase.source as usize, phrase.length as usize),
        }
        position += phrase.span() as usize;
    }
    Ok(input.position())
}

/// Decodes phrases up to the first that is invalid, has unusually long words, or lies in the last
/// bytes of the stream. Returns the position in the text, and moves `bit` on.
fn decode_byte_codes(stream: &[u8], bit: &mut u64, text: &mut [u8], mut position: usize) -> usize {
    let mut next_bit = *bit;
    while position < text.len()
        && let Some(&loaded) = stream.get((next_bit / 8) as usize..).and_then(<[u8]>::first_chunk)
    {
        let bits = u64::from_le_bytes(loaded) >> (next_bit % 8);
        let words = bits >> 1;
        if bits & 1 == 0 {
            text[position] = words as u8;
            (position, next_bit) = (position + 1, next_bit + 9);
            continue;
        }
        let word_ends = !words & MORE_BITS;
        let distance_end = word_ends.trailing_zeros() + 1;
        let length_end = (word_ends & word_ends.wrapping_sub(1)).trailing_zeros() + 1;
        if distance_end > 32 || length_end - distance_end > 24 {
            break;
        }
        let (distance, length) = (
            byte_code_value(words, distance_end),
            byte_code_value(words >> distance_end, length_end - distance_end),
        );
        if distance > position || length > text.len() - position {
            break;
        }
        copy(text, position, distance, length);
        (position, next_bit) = (position + length, next_bit + u64::from(length_end) + 1);
    }
    *bit = next_bit;
    position
}

/// The number whose word is the low `width` bits of `bits`: one to four bytes. `usize::MAX` if the
/// word ends with a needless byte.
#[inline]
fn byte_code_value(bits: u64, width: u32) -> usize {
    let word = bits & ((1 << width) - 1);
    let offset = (0..4).fold(0, |offset, byte| offset | (word >> byte) & (0x7F << (7 * byte)));
    // A word of one byte may be 0, and the lowest bit keeps it from looking needless.
    if (word | 1) >> (width - 8) == 0 { usize::MAX } else { offset as usize + 1 }
}

/// Copies `length` bytes from `distance` back to `position`. It may spoil the bytes after them.
#[inline]
fn copy(text: &mut [u8], position: usize, distance: usize, length: usize) {
    let source = position - distance;
    if length <= distance.min(SHORT_COPY) && SHORT_COPY <= text.len() - position {
        return text.copy_within(source..source + SHORT_COPY, position);
    }
    // Where the copy overlaps its source, each round doubles what there is to copy from.
    let mut done = 0;
    while done < length {
        let count = (length - done).min(distance + done);
        text.copy_within(source..source + count, position + done);
        done += count;
    }
}
