//! Cutting a section, so that two parses can be joined at any byte.

use std::ops::Range;

use lzkit_cost::token::Token;

use super::streams::StreamWriter;
use super::{Encoded, Encoder, Text, dense, packed};
use crate::fast::Error;
use crate::fast::section::{Layout, Section, Sections};
use crate::fast::stream::StreamBuffers;
use crate::fast::token::TokenReader;

impl Encoder<'_> {
    /// A section for `range` of `block` with the tokens that `whole` has there. A stream that
    /// `whole` leaves uncoded stays so, which keeps the two sections' costs in proportion.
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
        let (tokens, text) = (tokens_within(&section, &range)?, Text::new(block, range));
        let lengths_coded =
            matches!(section.layout, Layout::Dense { lengths } if lengths.was_coded);
        let [counts, literals, heads] =
            [section.counts, section.literals, section.heads].map(|it| it.was_coded);
        let may_code = [counts, literals, heads, lengths_coded];
        let writer = StreamWriter { may_code, ..self.writer };
        Ok(match section.layout {
            Layout::Dense { .. } => dense::write(&writer, &text, &tokens),
            Layout::Packed(listed) => {
                let widest = Text::new(block, whole.range.clone()).widest_offset();
                let table = packed::Table::restore(listed, widest).ok_or(Error::Table)?;
                packed::write(&writer, &table, &text, &tokens)
            }
        })
    }
}

/// What lies within `range` of each of a section's tokens.
fn tokens_within(section: &Section, range: &Range<usize>) -> Result<Vec<Token>, Error> {
    let (mut tokens, mut reader, mut position) =
        (Vec::new(), TokenReader::default(), section.start);
    let within =
        |start: usize, end: usize| end.min(range.end).saturating_sub(start.max(range.start));
    while let Some(token) = reader.next(section)? {
        let match_start = position + token.literals as usize;
        let literals = within(position, match_start) as u32;
        position += token.span();
        let clipped = Token { literals, length: within(match_start, position) as u32, ..token };
        tokens.extend((clipped.span() > 0).then_some(clipped));
    }
    Ok(tokens)
}
