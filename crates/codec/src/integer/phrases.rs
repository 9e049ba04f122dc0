use lzkit_cost::model::Bits;
use lzkit_phrase::{Parse, Phrase};

use super::{Error, read, write};
use crate::bits::{BitReader, BitWriter};

const LITERAL: u64 = 0;
const COPY: u64 = 1;

/// Appends a parse: a 0 bit and the byte for each literal, and a 1 bit, the distance and the length
/// for each copy. A phrase with both is written as a copy and then a literal.
///
/// # Errors
/// [`Error::NoWord`] for a distance or a length beyond its code's range.
pub fn write_parse(out: &mut BitWriter, code: Bits, parse: &Parse) -> Result<(), Error> {
    write_phrases(out, code, parse.phrases().iter().copied())
}

/// Like [`write_parse`], for the phrases of a whole text that are not held in memory.
///
/// # Errors
/// [`Error::NoWord`], also for a source that is not before its copy.
pub fn write_phrases(
    out: &mut BitWriter,
    code: Bits,
    phrases: impl IntoIterator<Item = Phrase>,
) -> Result<(), Error> {
    let mut position = 0_u64;
    for phrase in phrases {
        if phrase.length > 0 {
            out.write(COPY, 1);
            write(out, code.distance, position.saturating_sub(phrase.source))?;
            write(out, code.length, phrase.length)?;
        }
        if let Some(byte) = phrase.byte {
            out.write(LITERAL, 1);
            out.write(byte.into(), 8);
        }
        position += phrase.span();
    }
    Ok(())
}

/// Reads the phrases that spell a text of `text_len` bytes.
///
/// Time and memory follow the size of the stream, whatever `text_len` is.
///
/// # Errors
/// If the stream ends first, holds a bad word, or copies from or to outside the text.
pub fn read_parse(input: &mut BitReader, code: Bits, text_len: u64) -> Result<Parse, Error> {
    let mut parse = Parse::new();
    while parse.text_len() < text_len {
        let phrase = read_phrase(input, code, parse.text_len(), text_len)?;
        parse.push(phrase).expect("the phrase is not empty, and lies within the text");
    }
    Ok(parse)
}

/// Reads the literal or the copy that stands at `position` of the text.
#[inline]
pub(super) fn read_phrase(
    input: &mut BitReader,
    code: Bits,
    position: u64,
    text_len: u64,
) -> Result<Phrase, Error> {
    if input.read(1)? == LITERAL {
        return Ok(Phrase::literal(input.read(8)? as u8));
    }
    let (distance, length) = (read(input, code.distance)?, read(input, code.length)?);
    if u64::from(distance) > position || u64::from(length) > text_len - position {
        return Err(Error::BadCopy { position, distance, length });
    }
    Ok(Phrase::copy(position - u64::from(distance), length.into()))
}
