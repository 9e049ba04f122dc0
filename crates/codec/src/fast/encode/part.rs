//! Cutting a section, so that two parses can be joined at any byte.

use std::ops::Range;

use lzkit_cost::token::{OffsetCode, Token};

use super::fit::universal;
use super::packed::Choices;
use super::sample::Parse;
use super::streams::{Histogram, Pen};
use super::{Encoded, Encoder, dense};
use crate::fast::Error;
use crate::fast::section::{Layout, Section, Sections};
use crate::fast::stream::StreamBuffers;
use crate::fast::token::TokenReader;

impl Encoder<'_> {
    /// A section for `range` of the block with the tokens that `whole` has there. A stream that
    /// `whole` leaves uncoded stays so, which keeps the part's costs in proportion.
    ///
    /// # Errors
    ///
    /// Unless an encoder wrote `whole`, and `range` is part of it and not empty.
    pub fn part(&self, whole: &Encoded, range: Range<usize>) -> Result<Encoded, Error> {
        let mut buffers = StreamBuffers::default();
        let mut sections = Sections::new(&whole.bytes, whole.range.clone(), &mut buffers);
        let section = sections.next()?.ok_or(Error::Truncated)?;
        let parse = clip(&section, &range)?;
        if range.is_empty() || parse.size != range.len() {
            return Err(Error::Mismatch);
        }
        let lengths_coded =
            matches!(section.layout, Layout::Dense { lengths } if lengths.was_coded);
        let [counts, literals, heads] =
            [section.counts, section.literals, section.heads].map(|it| it.was_coded);
        let pen = Pen { may_code: [counts, literals, heads, lengths_coded], ..self.pen };
        let Layout::Packed(table) = section.layout else {
            return Ok(self.timed(range, dense::write(&pen, &parse)));
        };
        let mut shapes = table.shapes().to_vec();
        shapes.extend(universal(
            OffsetCode::new_offset((section.end as u32 - 1).max(1)).width() as u8
        ));
        shapes.sort_unstable();
        shapes.dedup();
        if shapes.len() > 256 {
            return Err(Error::Table);
        }
        let choices = Choices::new(shapes, &pen.prices(&Histogram::default()));
        Ok(self.timed(range, choices.write(&pen, &parse)))
    }
}

/// The parts of a section's tokens that lie within `range`.
fn clip(section: &Section, range: &Range<usize>) -> Result<Parse, Error> {
    let (mut parse, mut cursor) = (Parse::default(), TokenReader::default());
    let (mut position, mut literals) = (section.start, section.literals.bytes());
    while position < section.end {
        let rest = Token { literals: (section.end - position) as u32, ..Token::default() };
        let token = cursor.next(section)?.unwrap_or(rest);
        let bytes = literals.split_off(..token.literals as usize).ok_or(Error::Mismatch)?;
        let within = |start: usize, len: usize| {
            let clamp = |end: usize| end.clamp(start, start + len) - start;
            clamp(range.start)..clamp(range.end.max(range.start))
        };
        let bytes = &bytes[within(position, bytes.len())];
        let length = within(position + token.literals as usize, token.length as usize).len();
        if bytes.len() + length > 0 {
            parse.tokens.push(Token {
                literals: bytes.len() as u32,
                length: length as u32,
                ..token
            });
            parse.literals.extend_from_slice(bytes);
            parse.size += bytes.len() + length;
        }
        position += token.span();
    }
    Ok(parse)
}
