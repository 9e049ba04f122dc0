//! The decoder that mirrors the specification, in safe code.

#![forbid(unsafe_code)]

use super::Error;
use super::filter::{self, Regions};
use super::history::History;
use super::section::{Layout, Section, Sections};
use super::stream::{PieceLoops, Stream, StreamBuffers};
use super::token::{FIRST_REPEAT_OFFSETS, Token, TokenReader};
use crate::dictionary::Prepared;
use crate::overlap::copy_match;

/// Does what [`decode`](super::decode) does, several times more slowly, and without `unsafe`.
///
/// # Errors
///
/// Unless `payload` is well formed and decodes to exactly `out.len()` bytes.
pub fn decode_plain(payload: &[u8], out: &mut [u8]) -> Result<(), Error> {
    decode_plain_with(payload, None, out)
}

/// Like [`decode_plain`], for a payload that may have been written with a dictionary.
pub fn decode_plain_with(
    mut payload: &[u8],
    dictionary: Option<&Prepared>,
    out: &mut [u8],
) -> Result<(), Error> {
    let mut buffers = StreamBuffers::default();
    let regions = Regions::split_off(&mut payload, out.len())?;
    let mut sections = Sections::with_loops(payload, 0..out.len(), &mut buffers, PieceLoops::NONE);
    sections.set_dictionary(dictionary);
    while let Some(section) = sections.next()? {
        decode_section(&section, out)?;
    }
    for region in regions {
        let region = region?;
        filter::restore_plain(&region, out, filter::room(&region, &mut buffers.0[0])?);
    }
    Ok(())
}

#[inline(always)]
pub(super) fn decode_section(section: &Section, block: &mut [u8]) -> Result<(), Error> {
    let (mut reader, mut output) = (TokenReader::default(), Output::new(section, block));
    while let Some(token) = reader.next(section)? {
        output.apply(token)?;
    }
    reader.finish(section)?;
    output.finish()
}

/// The block as far as the end of one section, and that section's literals.
pub(super) struct Output<'a> {
    pub(super) bytes: &'a mut [u8],
    pub(super) history: History<'a>,
    /// The bytes before this are decoded.
    pub(super) position: usize,
    pub(super) literals: Stream<'a>,
    /// The literals before this are used.
    pub(super) literal: usize,
    /// If literals are differences, the offset of the latest match.
    pub(super) reference: Option<u32>,
}

impl<'a> Output<'a> {
    #[inline(always)]
    pub(super) fn new(section: &Section<'a>, block: &'a mut [u8]) -> Self {
        let bytes = &mut block[..section.end];
        let has_differences = matches!(section.layout, Layout::Strided(it) if it.has_differences);
        let reference = has_differences.then_some(FIRST_REPEAT_OFFSETS[0]);
        let Section { history, start: position, literals, .. } = *section;
        Self { bytes, history, position, literals, literal: 0, reference }
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub(super) fn apply(&mut self, token: Token) -> Result<(), Error> {
        self.apply_literals(token.literals as usize)?;
        let (mut position, offset) = (self.position, token.distance);
        let end = position + token.length as usize;
        if end > self.bytes.len() {
            return Err(Error::Mismatch);
        }
        if position < end && offset as usize > position {
            let target = &mut self.bytes[position..end];
            let copied = self.history.copy(offset as usize - position, target);
            position += copied.ok_or(Error::Distance { position, distance: offset })?;
        }
        copy_match(self.bytes, position..end, offset as usize);
        (self.position, self.reference) = (end, self.reference.and(Some(offset)));
        Ok(())
    }

    /// Fills the rest of the section with the rest of the literals.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub(super) fn finish(&mut self) -> Result<(), Error> {
        self.apply_literals(self.bytes.len() - self.position)?;
        if self.literal == self.literals.len { Ok(()) } else { Err(Error::Mismatch) }
    }

    #[inline(always)]
    fn apply_literals(&mut self, count: usize) -> Result<(), Error> {
        let source = self.literals.bytes().get(self.literal..self.literal + count);
        let target = self.bytes.get_mut(self.position..self.position + count);
        target.zip(source).map(|(to, from)| to.copy_from_slice(from)).ok_or(Error::Mismatch)?;
        if let Some(offset) = self.reference {
            let bytes = &mut self.bytes[..self.position + count];
            filter::add_differences(bytes, offset as usize, self.position);
        }
        self.literal += count;
        self.position += count;
        Ok(())
    }
}
