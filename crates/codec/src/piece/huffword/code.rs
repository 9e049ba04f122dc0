//! One piece's canonical Huffman code for one kind of token.

use std::collections::HashMap;
use std::num::NonZeroU32;

use foldhash::fast::RandomState;
use lzkit_cost::huffman::{MAX_LENGTH, code_lengths};

use crate::bits::{BitReader, BitWriter};
use crate::integer::{self, IntegerCode};
use crate::piece::Error;

const BAD_TABLE: Error = Error::Damaged("a table is not valid");
/// The width of the field for the longest codeword's length, less one.
const LONGEST_WIDTH: u32 = MAX_LENGTH.ilog2();

/// Each token that occurs, ascending, and its codeword's length. A lone token's length is 0.
pub(super) struct WordCode(Vec<(u32, u8)>);

/// A [`WordCode`] in the order of its codewords: by length, and then by token.
#[derive(Default)]
pub(super) struct WordDecoder {
    tokens: Vec<u32>,
    /// How many codewords there are of each length.
    counts: Vec<u64>,
}

impl WordCode {
    /// The best code for `tokens`, if there are any, and the bits that they take in it.
    pub(super) fn for_tokens(mut tokens: Vec<u32>) -> Option<(Self, u64)> {
        tokens.sort_unstable();
        let (distinct, counts): (Vec<u32>, Vec<u32>) =
            tokens.chunk_by(u32::eq).map(|run| (run[0], run.len() as u32)).unzip();
        let lengths = match counts.len() {
            0 => return None,
            1 => vec![0],
            _ => code_lengths(&counts, MAX_LENGTH).expect("a text has under 2³² tokens"),
        };
        let bits =
            counts.iter().zip(&lengths).map(|(&count, &it)| u64::from(count) * u64::from(it));
        let bits = bits.sum();
        Some((Self(distinct.into_iter().zip(lengths).collect()), bits))
    }

    pub(super) fn write(&self, lexicon_size: usize, out: &mut BitWriter) {
        out.write_gamma(self.0.len() as u32);
        let (gap_code, mut next) = (gap_code(lexicon_size, self.0.len()), 0);
        for &(token, _) in &self.0 {
            integer::write(out, gap_code, (token - next + 1).into()).expect("a gap is positive");
            next = token + 1;
        }
        // Most words of a piece occur once, and so have codewords near the longest.
        if let Some(longest @ 1..) = self.0.iter().map(|entry| entry.1).max() {
            out.write((longest - 1).into(), LONGEST_WIDTH);
            self.0.iter().for_each(|&(_, length)| out.write_gamma((longest - length + 1).into()));
        }
    }

    pub(super) fn read(lexicon_size: usize, input: &mut BitReader) -> Result<Self, Error> {
        let number =
            |input: &mut BitReader, code| integer::read(input, code).map_err(|_| BAD_TABLE);
        let count = number(input, IntegerCode::Gamma)? as usize;
        let (mut entries, mut next) = (Vec::new(), 0);
        for _ in 0..count {
            next += u64::from(number(input, gap_code(lexicon_size, count))?);
            if next > lexicon_size as u64 {
                return Err(BAD_TABLE);
            }
            entries.push((next as u32 - 1, 0));
        }
        if count > 1 {
            let longest = input.read(LONGEST_WIDTH)? as u32 + 1;
            for (_, length) in &mut entries {
                let shorter = longest.checked_sub(number(input, IntegerCode::Gamma)?);
                *length = shorter.ok_or(BAD_TABLE)? as u8 + 1;
            }
        }
        let kraft_sum: u64 = entries.iter().map(|&(_, length)| 1 << (MAX_LENGTH - length)).sum();
        if kraft_sum == 1 << MAX_LENGTH { Ok(Self(entries)) } else { Err(BAD_TABLE) }
    }

    /// Each token's codeword, with its first bit lowest, and its length.
    pub(super) fn codewords(self) -> HashMap<u32, (u32, u8), RandomState> {
        let mut start = 0_u64;
        let assign = |(token, length)| {
            let codeword = (start as u32).reverse_bits();
            start += 1_u64 << (MAX_LENGTH - length);
            (token, (codeword, length))
        };
        self.by_length().into_iter().map(assign).collect()
    }

    pub(super) fn decoder(self) -> WordDecoder {
        let (entries, mut counts) = (self.by_length(), vec![0; usize::from(MAX_LENGTH) + 1]);
        entries.iter().for_each(|&(_, length)| counts[usize::from(length)] += 1);
        WordDecoder { tokens: entries.into_iter().map(|entry| entry.0).collect(), counts }
    }

    fn by_length(mut self) -> Vec<(u32, u8)> {
        self.0.sort_by_key(|entry| entry.1);
        self.0
    }
}

impl WordDecoder {
    pub(super) fn read(&self, input: &mut BitReader) -> Result<u32, Error> {
        // `offset` is the place of the bits so far among the strings of their length that no
        // shorter codeword begins.
        let (mut offset, mut shorter) = (0, 0);
        for &count in &self.counts {
            if offset < count {
                return Ok(self.tokens[(shorter + offset) as usize]);
            }
            (offset, shorter) = (2 * (offset - count) + input.read(1)?, shorter + count);
        }
        Err(BAD_TABLE)
    }
}

/// Golomb's code is the best for the gaps between evenly scattered places, with ln 2 ≈ 11/16 of the
/// mean gap as its parameter.
fn gap_code(lexicon_size: usize, count: usize) -> IntegerCode {
    let divisor = 11 * lexicon_size as u64 / (16 * count as u64);
    IntegerCode::Golomb(NonZeroU32::new(divisor as u32).unwrap_or(NonZeroU32::MIN))
}
