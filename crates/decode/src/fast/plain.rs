//! The decoder that mirrors the specification, in safe code.

#![forbid(unsafe_code)]

use super::Error;
use super::huffman::NO_LANES;
use super::section::{Section, Sections};
use super::stream::{Stream, StreamBuffers};
use super::token::{Token, TokenReader};
use crate::overlap::copy_match;

/// Does what [`decode`](super::decode) does, several times more slowly, and without `unsafe`.
///
/// # Errors
///
/// Unless `payload` is well formed and decodes to exactly `out.len()` bytes.
pub fn decode_plain(payload: &[u8], out: &mut [u8]) -> Result<(), Error> {
    let mut buffers = StreamBuffers::default();
    let mut sections = Sections::with_lanes(payload, 0..out.len(), &mut buffers, NO_LANES);
    while let Some(section) = sections.next()? {
        let (mut reader, mut output) = (TokenReader::default(), Output::new(&section, out));
        while let Some(token) = reader.next(&section)? {
            output.apply(token)?;
        }
        reader.finish(&section)?;
        output.finish()?;
    }
    Ok(())
}

/// The block as far as the end of one section, and that section's literals.
pub(super) struct Output<'a> {
    pub(super) bytes: &'a mut [u8],
    /// The bytes before this are decoded.
    pub(super) position: usize,
    pub(super) literals: Stream<'a>,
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
        let (position, offset) = (self.position, token.distance);
        let end = position + token.length as usize;
        if end > self.bytes.len() {
            return Err(Error::Mismatch);
        }
        if position < end && offset as usize > position {
            return Err(Error::Distance { position, distance: offset });
        }
        copy_match(self.bytes, position..end, offset as usize);
        self.position = end;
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
