//! The decoder that mirrors the specification, in safe code.

#![forbid(unsafe_code)]

use lzkit_cost::token::Token;

use super::Error;
use super::huffman::Piece;
use super::section::{Section, Sections};
use super::token::Cursor;

/// Does what [`decode`](super::decode) does, several times more slowly, and without `unsafe`.
///
/// # Errors
///
/// Unless `payload` is well formed and decodes to exactly `out.len()` bytes.
pub fn decode_plain(payload: &[u8], out: &mut [u8]) -> Result<(), Error> {
    let mut sections = Sections::new(payload, 0..out.len(), Piece::no_lanes);
    while let Some(section) = sections.next()? {
        let (mut cursor, mut output) = (Cursor::default(), Output::new(&section, out));
        while let Some(token) = cursor.next(&section)? {
            output.apply(token)?;
        }
        cursor.finish(&section)?;
        output.finish()?;
    }
    Ok(())
}

/// The block as far as the end of one section, and that section's literals.
pub(super) struct Output<'a> {
    pub(super) bytes: &'a mut [u8],
    /// The bytes before this are decoded.
    pub(super) position: usize,
    pub(super) literals: super::stream::Stream<'a>,
    /// The literals before this are used.
    pub(super) literal: usize,
}

impl<'a> Output<'a> {
    #[inline(always)]
    pub(super) fn new(section: &Section<'a>, block: &'a mut [u8]) -> Self {
        let bytes = &mut block[..section.end];
        Self { bytes, position: section.start, literals: section.literals, literal: 0 }
    }

    #[inline(always)]
    pub(super) fn apply(&mut self, token: Token) -> Result<(), Error> {
        self.apply_literals(token.literals as usize)?;
        let (position, distance) = (self.position, token.distance);
        let end = position + token.length as usize;
        if end > self.bytes.len() {
            return Err(Error::Mismatch);
        }
        if position < end && distance as usize > position {
            return Err(Error::Distance { position, distance });
        }
        // What an overlapping copy has written repeats its source, so each round can double.
        while self.position < end {
            let source = position - distance as usize;
            let length = (self.position - source).min(end - self.position);
            self.bytes.copy_within(source..source + length, self.position);
            self.position += length;
        }
        Ok(())
    }

    /// Fills the rest of the section with the rest of the literals.
    #[inline(always)]
    pub(super) fn finish(&mut self) -> Result<(), Error> {
        self.apply_literals(self.bytes.len() - self.position)?;
        if self.literal == self.literals.len { Ok(()) } else { Err(Error::Mismatch) }
    }

    #[inline(always)]
    fn apply_literals(&mut self, count: usize) -> Result<(), Error> {
        let source = self.literals.bytes().get(self.literal..self.literal + count);
        let target = self.bytes.get_mut(self.position..self.position + count);
        target.zip(source).map(|(to, from)| to.copy_from_slice(from)).ok_or(Error::Mismatch)?;
        self.literal += count;
        self.position += count;
        Ok(())
    }
}
