//! Cutting a section, so that two parses can be joined at any byte.

use std::ops::Range;

use lzkit_cost::token::Token;
use lzkit_decode::fast::strided::Strided;

use super::streams::{Allowed, StreamWriter};
use super::{Encoded, Encoder, Text, dense, packed, strided};
use crate::fast::Error;
use crate::fast::section::{Layout, Section, Sections};
use crate::fast::stream::StreamBuffers;
use crate::fast::token::TokenReader;

impl Encoder<'_> {
    /// A section for `range` of `block` with the tokens that `whole` has there. A stream that
    /// `whole` leaves uncoded or only bit-packs stays so, which keeps the two sections' costs in proportion.
    ///
    /// # Errors
    ///
    /// Unless an encoder wrote `whole`, and `range` lies within it and is not empty.
    pub fn cut(
        &self,
        block: &[u8],
        whole: &Encoded,
        range: Range<usize>,
    ) -> Result<Encoded, Error> {
        let mut buffers = StreamBuffers::default();
        let mut sections = Sections::new(&whole.bytes, whole.range.clone(), &mut buffers);
        let section = sections.next()?.ok_or(Error::Truncated)?;
        if range.is_empty() || range.start < section.start || range.end > section.end {
            return Err(Error::Mismatch);
        }
        let (tokens, text) = (tokens_within(&section, block, &range)?, Text::new(block, range));
        let (mut allowed, mut max_version) = ([Allowed::Plain; _], 1);
        for (allowed, stream) in allowed.iter_mut().zip(section.streams()) {
            *allowed = match (stream.was_coded, stream.pieces.tables) {
                (false, _) => Allowed::Plain,
                (true, 0) => Allowed::BitPacked,
                (true, _) => Allowed::Any,
            };
            max_version =
                if stream.pieces.bit_packed + stream.pieces.plain > 0 { 2 } else { max_version };
        }
        let writer = StreamWriter { allowed, max_version, ..self.writer };
        Ok(match section.layout {
            Layout::Dense { .. } => dense::write(&writer, &text, &tokens),
            Layout::Strided(Strided { stride, has_differences, .. }) => {
                let form = strided::Form { stride: strided::Stride::new(stride), has_differences };
                strided::write(&writer, &text, &tokens, form)
            }
            Layout::Packed(listed) => {
                let widest = Text::new(block, whole.range.clone()).widest_offset();
                let table = packed::Table::restore(listed, widest).ok_or(Error::Table)?;
                packed::write(&writer, &table, &text, &tokens)
            }
        })
    }
}

/// What lies within `range` of each of a section's tokens. A match that does not hold in `block`,
/// whose filters may have changed, becomes literals.
fn tokens_within(
    section: &Section,
    block: &[u8],
    range: &Range<usize>,
) -> Result<Vec<Token>, Error> {
    let (mut tokens, mut reader, mut position) =
        (Vec::new(), TokenReader::default(), section.start);
    while let Some(token) = reader.next(section)? {
        let mut clipped = token.within(position, range);
        let start = position.max(range.start) + clipped.literals as usize;
        position += token.span();
        let bytes = |start: usize| block.get(start..start + clipped.length as usize);
        if start.checked_sub(token.distance as usize).and_then(bytes) != bytes(start) {
            (clipped.literals, clipped.length) = (clipped.span() as u32, 0);
        }
        tokens.extend((clipped.span() > 0).then_some(clipped));
    }
    Ok(tokens)
}
