//! Reading one token of any layout, with every check.

use core::hint::select_unpredictable;
use core::ops::Range;

use super::section::{Layout, Section};
use super::shape::{COUNTED, ShapeTable};
use super::{Error, count};
use crate::bits::{low_bits, peek};

/// A dense head holds its offset code below this bit, and its number of literals above.
pub const OFFSET_CODE_BITS: u32 = 5;

/// In a dense head, this many literals means as many more as a count says.
pub const COUNTED_LITERALS: u32 = 7;

/// The literals that the tuned decoder moves at once for a dense token. More take a branch.
pub const QUICK_LITERALS: usize = 16;

/// The repeat offsets at the start of each section, latest first.
pub const FIRST_REPEAT_OFFSETS: [u32; 3] = [1, 2, 3];

/// Some literals, then a match. Either may be empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Token {
    /// The number of literals.
    pub literals: u32,
    /// The length of the match.
    pub length: u32,
    /// The match's offset: how far back its source starts. It means nothing when `length` is 0.
    pub distance: u32,
}

impl Token {
    /// The number of bytes that the token decodes to.
    #[inline]
    pub const fn span(&self) -> usize {
        self.literals as usize + self.length as usize
    }

    /// What lies within `range` of a token that begins at `start`.
    #[doc(hidden)]
    #[inline]
    pub fn within(self, start: usize, range: &Range<usize>) -> Self {
        let len = |start: usize, end: usize| {
            end.min(range.end).saturating_sub(start.max(range.start)) as u32
        };
        let match_start = start + self.literals as usize;
        Self {
            literals: len(start, match_start),
            length: len(match_start, start + self.span()),
            ..self
        }
    }
}

/// The extra bits that follow a dense offset code. Codes 0 to 2 name the repeat offsets.
#[inline(always)]
pub fn extra_bits(offset_code: u32) -> u32 {
    offset_code.saturating_sub(3)
}

/// The repeat offsets after a dense token, of which the first is its own. `written` is the offset
/// that its code and extra bits give, and is ignored if the code names a repeat offset.
#[inline(always)]
pub(super) fn next_repeat_offsets(
    [first, second, third]: [u32; 3],
    offset_code: u32,
    written: u32,
) -> [u32; 3] {
    let older = select_unpredictable(offset_code == 2, third, written);
    let newer = select_unpredictable(offset_code == 0, first, second);
    [
        select_unpredictable(offset_code < 2, newer, older),
        select_unpredictable(offset_code == 0, second, first),
        select_unpredictable(offset_code < 2, third, second),
    ]
}

/// How far each stream of a section has been read.
#[derive(Clone, Copy)]
pub struct TokenReader {
    /// The number of tokens read.
    pub head: usize,
    pub(super) bit: usize,
    pub(super) count: usize,
    /// In the two streams of a strided section.
    pub(super) length: usize,
    pub(super) offset: usize,
    /// Latest first, and never 0. A packed section uses only the first.
    pub repeat_offsets: [u32; 3],
}

impl Default for TokenReader {
    #[inline(always)]
    fn default() -> Self {
        Self {
            head: 0,
            bit: 0,
            count: 0,
            length: 0,
            offset: 0,
            repeat_offsets: FIRST_REPEAT_OFFSETS,
        }
    }
}

impl TokenReader {
    /// Reads the next token, if there is one.
    #[inline(always)]
    pub fn next(&mut self, section: &Section) -> Result<Option<Token>, Error> {
        let Some(&head) = section.heads.bytes().get(self.head) else { return Ok(None) };
        let token = match section.layout {
            Layout::Packed(table) => self.packed(section, table, head),
            Layout::Dense { lengths } => self.dense(section, head, lengths.readable[self.head]),
            Layout::Strided(strided) => self.strided(section, &strided, head),
        };
        token.map(Some)
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub(super) fn packed(
        &mut self,
        section: &Section,
        table: &ShapeTable,
        head: u8,
    ) -> Result<Token, Error> {
        let shape = table.shapes().get(usize::from(head)).ok_or(Error::Token(head))?;
        self.head += 1;
        let field = self.bits(section, shape.width.into());
        let offset = select_unpredictable(field == 0, self.repeat_offsets[0], field);
        self.repeat_offsets[0] = offset;
        let literals =
            if shape.literals == COUNTED { self.count(section)? } else { shape.literals.into() };
        let length =
            if shape.length == COUNTED { self.count(section)? + 1 } else { shape.length.into() };
        Ok(Token { literals, length, distance: offset })
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub(super) fn dense(
        &mut self,
        section: &Section,
        head: u8,
        length: u8,
    ) -> Result<Token, Error> {
        self.head += 1;
        let mut literals = u32::from(head) >> OFFSET_CODE_BITS;
        let offset_code = low_bits(head.into(), OFFSET_CODE_BITS);
        let written = 1 << extra_bits(offset_code) | self.bits(section, extra_bits(offset_code));
        self.repeat_offsets = next_repeat_offsets(self.repeat_offsets, offset_code, written);
        if literals == COUNTED_LITERALS {
            literals += self.count(section)?;
        }
        let length = count::read(length, |width| self.bits(section, width)) + 1;
        Ok(Token { literals, length, distance: self.repeat_offsets[0] })
    }

    /// Checks that the tokens have used up the streams and the extra bits.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub(super) fn finish(&self, section: &Section) -> Result<(), Error> {
        let mut used_up =
            self.count == section.counts.len && self.bit.div_ceil(8) == section.bits.len;
        if let Layout::Strided(strided) = section.layout {
            used_up &= (self.length, self.offset) == (strided.lengths.len, strided.offsets.len);
        }
        if used_up { Ok(()) } else { Err(Error::Mismatch) }
    }

    #[inline(always)]
    pub(super) fn bits(&mut self, section: &Section, width: u32) -> u32 {
        let field = low_bits(peek(section.bits.readable, self.bit), width);
        self.bit += width as usize;
        field
    }

    #[inline(always)]
    fn count(&mut self, section: &Section) -> Result<u32, Error> {
        let &byte = section.counts.bytes().get(self.count).ok_or(Error::Mismatch)?;
        self.count += 1;
        Ok(count::read(byte, |width| self.bits(section, width)))
    }
}
