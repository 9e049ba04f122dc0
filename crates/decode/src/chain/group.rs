//! A group: a few records in the widths that they need, then their literals.

use core::ops::Range;

use super::digits::Radix;
use super::pages::Pages;
use super::{Error, u32_at};
use crate::bits::word_at;

/// With this, a record's two lengths lie within one 64-bit load.
const MAX_LITERALS_WIDTH: u32 = 24;

/// Some literals, then a match. Either may be empty.
#[derive(Clone, Copy, Debug)]
pub struct Record {
    /// The number of literals.
    pub literals: u32,
    /// The length of the match.
    pub length: u32,
    /// Where the match's source starts in the text.
    pub source: u32,
}

/// A group that is being read. It yields its records.
pub(super) struct Group<'a> {
    records: &'a [u8],
    /// The bit in `records` at which the next one starts.
    cursor: u32,
    left: u32,
    literals_width: u32,
    length_width: u32,
    source_width: u32,
    radix: Radix,
    /// The offsets of the packed digits in the content.
    words: Range<usize>,
}

impl<'a> Group<'a> {
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub(super) fn read(pages: &'a Pages, bytes: Range<usize>) -> Result<Self, Error> {
        let records = pages.window(bytes.start)?;
        let fields = u32_at(records, 0)?;
        let left = (fields >> 8 & 15) + 1;
        let [literals_width, length_width, source_width] = [12, 17, 22].map(|at| fields >> at & 31);
        let bits = 32 + left * (literals_width + length_width + source_width);
        let len = bits.div_ceil(8) as usize;
        if fields >> 27 != 0 || literals_width > MAX_LITERALS_WIDTH || len > bytes.len() {
            return Err(Error::Malformed("a group's header is out of range"));
        }
        let (radix, words) = (Radix::covering(fields as u8), bytes.start + len..bytes.end);
        Ok(Self {
            records,
            cursor: 32,
            left,
            literals_width,
            length_width,
            source_width,
            radix,
            words,
        })
    }

    /// Fills `out` with the group's literals from number `first` on.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub(super) fn literals(
        &self,
        pages: &Pages,
        alphabet: &[u8; 256],
        first: u32,
        mut out: &mut [u8],
    ) -> Result<(), Error> {
        let per_word = self.radix.digits_per_word();
        let mut offset = self.words.start as u64 + 8 * u64::from(first / per_word);
        let mut skip = first % per_word;
        while !out.is_empty() {
            let Some(len @ 1..) = (self.words.end as u64).checked_sub(offset) else {
                return Err(Error::Malformed("a group lacks explicit bytes"));
            };
            let word =
                word_at(pages.window(offset as usize)?, 0) & u64::MAX >> (64 - 8 * len.min(8));
            let (front, rest) = out.split_at_mut(out.len().min((per_word - skip) as usize));
            self.radix.unpack(word.swap_bytes(), skip, alphabet, front);
            (out, offset, skip) = (rest, offset + 8, 0);
        }
        Ok(())
    }
}

impl Iterator for Group<'_> {
    type Item = Record;

    #[inline(always)]
    fn next(&mut self) -> Option<Record> {
        self.left = self.left.checked_sub(1)?;
        let field = |at: u32, width: u32| {
            word_at(self.records, at as usize / 8) >> (at % 8) & ((1 << width) - 1)
        };
        let lengths_width = self.literals_width + self.length_width;
        let lengths = field(self.cursor, lengths_width);
        let source = field(self.cursor + lengths_width, self.source_width) as u32;
        self.cursor += lengths_width + self.source_width;
        let literals = lengths as u32 & ((1 << self.literals_width) - 1);
        Some(Record { literals, length: (lengths >> self.literals_width) as u32, source })
    }
}
