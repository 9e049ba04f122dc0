//! A canonical Huffman code over bytes, and its header.

use lzkit_cost::huffman::code_lengths;

use crate::bits::BitWriter;
use crate::fast::Error;
use crate::fast::field::{self, peek};

pub(super) const MAX_LENGTH: usize = 11;

/// For each value of the next bits, the length of the word that they start with, and its symbol.
pub(super) type Lookup = [[u8; 2]; 1 << MAX_LENGTH];

/// The length that a header's first difference starts from.
const LENGTH_BEFORE_FIRST: u8 = 8;

/// A complete code. A lone symbol has the empty word.
pub(super) struct Code {
    /// The first `len` are the symbols, ascending, each with the length of its word.
    symbols: [(u8, u8); 256],
    len: usize,
}

impl Code {
    /// The best code for `text`, which must not be empty.
    pub(super) fn fit(text: &[u8]) -> Self {
        let mut counts = [0; 256];
        text.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        let lengths = code_lengths(&counts, MAX_LENGTH as u8).expect("11 bits serve 256 symbols");
        let mut code = Self { symbols: [(0, 0); 256], len: 0 };
        for present in (0..=u8::MAX).zip(lengths).filter(|&(_, length)| length > 0) {
            code.symbols[code.len] = present;
            code.len += 1;
        }
        if code.len == 1 {
            code.symbols[0].1 = 0;
        }
        code
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) {
        let (mut bits, mut next, mut last_length) = (BitWriter::new(), 0, LENGTH_BEFORE_FIRST);
        for &(symbol, length) in &self.symbols[..self.len] {
            field::write_gamma(u32::from(symbol) + 1 - next, &mut bits);
            let change = i32::from(length) - i32::from(last_length);
            let folded = (change << 1 ^ change >> 31) as u64;
            bits.write_unary(folded / 2);
            bits.write(folded, 1);
            (next, last_length) = (u32::from(symbol) + 1, length);
        }
        out.extend(bits.finish());
    }

    /// Reads symbols until their words leave no room for another.
    pub(super) fn read(input: &mut &[u8]) -> Result<Self, Error> {
        let mut code = Self { symbols: [(0, 0); 256], len: 0 };
        let (mut bit, mut next, mut length) = (0, 0, u32::from(LENGTH_BEFORE_FIRST));
        let mut unused = 1i32 << MAX_LENGTH;
        while unused > 0 {
            let word = peek(input, bit);
            let (gap, gap_bits) = field::gamma(word);
            let size = (word >> gap_bits | 1 << 12).trailing_zeros();
            let falls = (word >> gap_bits >> (size + 1)) as u32 & 1;
            (next, length) = (next + gap, length.wrapping_add(size ^ falls.wrapping_neg()));
            if next > 256 || length as usize > MAX_LENGTH {
                return Err(Error::Huffman);
            }
            code.symbols[code.len] = ((next - 1) as u8, length as u8);
            code.len += 1;
            unused -= 1 << MAX_LENGTH >> length;
            bit += gap_bits + size as usize + 2;
        }
        input.split_off(..bit.div_ceil(8)).ok_or(Error::Truncated)?;
        if unused == 0 { Ok(code) } else { Err(Error::Huffman) }
    }

    /// Visits each symbol, its length and its word, first bit lowest, from the shortest word on.
    fn for_each_word(&self, mut visit: impl FnMut(u8, u8, u16)) {
        let symbols = &self.symbols[..self.len];
        let mut places = [0; MAX_LENGTH + 2];
        symbols.iter().for_each(|&(_, length)| places[usize::from(length) + 1] += 1);
        (1..places.len()).for_each(|length| places[length] += places[length - 1]);
        let mut sorted = [(0, 0); 256];
        for &(symbol, length) in symbols {
            sorted[places[usize::from(length)]] = (symbol, length);
            places[usize::from(length)] += 1;
        }
        // The word, aligned to the top of 16 bits.
        let mut word = 0u32;
        for &(symbol, length) in &sorted[..self.len] {
            visit(symbol, length, (word as u16).reverse_bits());
            word += 1 << 16 >> length;
        }
    }

    /// Each symbol's word and its length.
    pub(super) fn words(&self) -> [(u16, u8); 256] {
        let mut words = [(0, 0); 256];
        self.for_each_word(|symbol, length, word| words[usize::from(symbol)] = (word, length));
        words
    }

    /// Writes each word once, and doubles the table whenever the words get a bit longer.
    pub(super) fn fill(&self, lookup: &mut Lookup) {
        let mut filled = 1;
        let mut grow = |lookup: &mut Lookup, length: usize| {
            while filled < 1 << length {
                lookup.copy_within(..filled, filled);
                filled *= 2;
            }
        };
        self.for_each_word(|symbol, length, word| {
            grow(lookup, length.into());
            lookup[usize::from(word)] = [length, symbol];
        });
        grow(lookup, MAX_LENGTH);
    }
}
