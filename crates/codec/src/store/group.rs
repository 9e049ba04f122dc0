//! A group: a few records in the widths that they need, then their explicit bytes.

use std::ops::Range;

use super::digits::Radix;
use super::pages::Pages;
use super::{Error, u32_at};
use crate::bits::{BitWriter, bits_at};

/// A read scans half a group, and a group costs 13 bytes: this balances the two.
pub(super) const MAX_RECORDS: usize = 16;

/// With this, a record's two lengths lie within one 64-bit load.
const MAX_LITERALS_WIDTH: u32 = 24;

/// Some explicit bytes, then a copy. Either may be empty.
#[derive(Clone, Copy, Debug)]
pub(super) struct Record {
    pub(super) literals: u32,
    pub(super) length: u32,
    pub(super) source: u32,
}

/// Appends a group of 1 to [`MAX_RECORDS`] records, whose explicit bytes have these digits.
pub(super) fn write(records: &[Record], digits: &[u8], out: &mut Vec<u8>) {
    let fields = |record: &Record| [record.literals, record.length, record.source];
    let widths: [u32; 3] = std::array::from_fn(|field| {
        u32::BITS
            - records.iter().fold(0, |all, record| all | fields(record)[field]).leading_zeros()
    });
    let radix = Radix::covering(digits.iter().copied().max().unwrap_or(0));

    let mut bits = BitWriter::after(std::mem::take(out));
    bits.write(radix.largest_digit().into(), 8);
    bits.write(records.len() as u64 - 1, 4);
    widths.iter().for_each(|&width| bits.write(width.into(), 5));
    bits.write(0, 5);
    for record in records {
        for (value, width) in fields(record).into_iter().zip(widths) {
            bits.write(value.into(), width);
        }
    }
    *out = bits.finish();
    radix.pack(digits, out);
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
    #[inline(always)]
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

    /// Fills `out` with the group's explicit bytes from number `first` on.
    #[inline(always)]
    pub(super) fn literals(
        &self,
        pages: &Pages,
        letters: &[u8; 256],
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
            let (piece, rest) = out.split_at_mut(out.len().min((per_word - skip) as usize));
            self.radix.unpack(word.swap_bytes(), skip, letters, piece);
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

/// One load, where [`bits_at`] takes two and a double shift.
#[inline(always)]
fn word_at(bytes: &[u8], at: usize) -> u64 {
    match bytes.get(at..at + 8).and_then(<[u8]>::first_chunk) {
        Some(&word) => u64::from_le_bytes(word),
        None => {
            std::hint::cold_path();
            bits_at(bytes, 8 * at as u64, 64)
        }
    }
}
