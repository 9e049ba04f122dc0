//! Reading one token of either layout, with every check.

use std::hint::select_unpredictable;

use lzkit_cost::token::{Repeats, Token};

use super::field::{low, peek};
use super::section::{Layout, Section};
use super::shape::{COUNTED, Table};
use super::{Error, count};

/// A dense head holds its reach below this bit, and its literals above.
pub(super) const REACH_BITS: u32 = 5;
/// In a dense head, this many literals means as many more as a count says.
pub(super) const COUNTED_LITERALS: u32 = 7;

/// How far each stream of a section has been read.
#[derive(Clone, Copy, Default)]
pub(super) struct Cursor {
    pub(super) head: usize,
    pub(super) bit: usize,
    pub(super) count: usize,
    /// A packed section uses only the first.
    pub(super) repeats: Repeats,
}

/// The most literals that a dense token has without taking longer.
pub(super) const QUICK_LITERALS: usize = 16;

/// The width of the field that a dense `reach` has in the plain bits.
#[inline(always)]
pub(super) fn dense_width(reach: u32) -> u32 {
    reach.saturating_sub(3)
}

/// The repeats after a dense token with this `reach`, and the distance `written` if it has one. The first is its distance.
#[inline(always)]
pub(super) fn dense_repeats(
    Repeats([first, second, third]): Repeats,
    reach: u32,
    written: u32,
) -> Repeats {
    let older = select_unpredictable(reach == 2, third, written);
    let newer = select_unpredictable(reach == 0, first, second);
    Repeats([
        select_unpredictable(reach < 2, newer, older),
        select_unpredictable(reach == 0, second, first),
        select_unpredictable(reach < 2, third, second),
    ])
}

impl Cursor {
    /// Reads the next token, if there is one.
    #[inline(always)]
    pub(super) fn next(&mut self, section: &Section) -> Result<Option<Token>, Error> {
        let Some(&head) = section.heads.bytes().get(self.head) else { return Ok(None) };
        let token = match section.layout {
            Layout::Packed(table) => self.packed(section, table, head),
            Layout::Dense { lengths } => self.dense(section, head, lengths.room[self.head]),
        };
        token.map(Some)
    }

    #[inline(always)]
    pub(super) fn packed(
        &mut self,
        section: &Section,
        table: &Table,
        head: u8,
    ) -> Result<Token, Error> {
        let shape = table.shapes[..table.len].get(usize::from(head)).ok_or(Error::Token(head))?;
        self.head += 1;
        let field = self.bits(section, shape.width.into());
        let distance = select_unpredictable(field == 0, self.repeats.0[0], field);
        self.repeats.0[0] = distance;
        let literals =
            if shape.literals == COUNTED { self.count(section)? } else { shape.literals.into() };
        let length =
            if shape.length == COUNTED { self.count(section)? + 1 } else { shape.length.into() };
        Ok(Token { literals, length, distance })
    }

    #[inline(always)]
    pub(super) fn dense(
        &mut self,
        section: &Section,
        head: u8,
        length: u8,
    ) -> Result<Token, Error> {
        self.head += 1;
        let (mut literals, reach) = (u32::from(head) >> REACH_BITS, low(head.into(), REACH_BITS));
        let field = self.bits(section, dense_width(reach));
        self.repeats = dense_repeats(self.repeats, reach, 1 << dense_width(reach) | field);
        if literals == COUNTED_LITERALS {
            literals += self.count(section)?;
        }
        let length = count::read(length, |width| self.bits(section, width)) + 1;
        Ok(Token { literals, length, distance: self.repeats.0[0] })
    }

    /// Checks that the tokens have used up the counts and the plain bits.
    #[inline(always)]
    pub(super) fn finish(&self, section: &Section) -> Result<(), Error> {
        let used_up = self.count == section.counts.len && self.bit.div_ceil(8) == section.bits.len;
        if used_up { Ok(()) } else { Err(Error::Mismatch) }
    }

    #[inline(always)]
    fn bits(&mut self, section: &Section, width: u32) -> u32 {
        let field = low(peek(section.bits.room, self.bit), width);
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
