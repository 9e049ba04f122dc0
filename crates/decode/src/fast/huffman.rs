//! One Huffman-coded piece of a stream. Its symbols are dealt in turn to several lanes of bits,
//! which a processor decodes side by side.

use super::stream::PieceLoops;
use super::{Error, field};
use crate::bits::peek;

/// The longest codeword. A table for it takes 4 KiB, and one load of 57 bits holds five of them.
pub const MAX_LENGTH: usize = 11;

/// The length that a header's first difference starts from.
pub const LENGTH_BEFORE_FIRST: u8 = 8;

/// The lanes of all but short pieces.
pub const LANES: usize = 8;

/// A shorter piece has one lane, since each lane costs a length and some padding.
const SHORTEST_IN_LANES: usize = 256;

/// The number of lanes in a piece of so many symbols.
#[inline]
pub fn lane_count(symbols: usize) -> usize {
    if symbols < SHORTEST_IN_LANES { 1 } else { LANES }
}

/// A complete canonical code over bytes. A lone symbol has the empty codeword.
pub struct Code {
    /// The first `len` are the symbols, ascending, each with the length of its codeword.
    symbols: [(u8, u8); 256],
    len: usize,
}

impl Code {
    const EMPTY: Self = Self { symbols: [(0, 0); 256], len: 0 };

    /// The code of these ascending symbols and lengths, which must be complete.
    pub fn new(symbols: impl IntoIterator<Item = (u8, u8)>) -> Self {
        let mut code = Self::EMPTY;
        symbols.into_iter().for_each(|(symbol, length)| code.push(symbol, length));
        code
    }

    /// The symbols, ascending, each with the length of its codeword.
    pub fn symbols(&self) -> &[(u8, u8)] {
        &self.symbols[..self.len]
    }

    /// Visits each symbol, its length and its codeword, first bit lowest, from the shortest on.
    #[inline]
    pub fn for_each_codeword(&self, mut visit: impl FnMut(u8, u8, u16)) {
        // A counting sort by length.
        let mut starts = [0; MAX_LENGTH + 2];
        self.symbols().iter().for_each(|&(_, length)| starts[usize::from(length) + 1] += 1);
        (1..starts.len()).for_each(|length| starts[length] += starts[length - 1]);
        let mut sorted = [(0, 0); 256];
        for &(symbol, length) in self.symbols() {
            sorted[starts[usize::from(length)]] = (symbol, length);
            starts[usize::from(length)] += 1;
        }
        // Aligned to the top of 16 bits.
        let mut codeword = 0u32;
        for &(symbol, length) in &sorted[..self.len] {
            visit(symbol, length, (codeword as u16).reverse_bits());
            codeword += 1 << 16 >> length;
        }
    }

    #[inline]
    fn push(&mut self, symbol: u8, length: u8) {
        self.symbols[self.len] = (symbol, length);
        self.len += 1;
    }

    /// Reads symbols until their codewords leave no room for another.
    pub(super) fn read(input: &mut &[u8]) -> Result<Self, Error> {
        let mut code = Self::EMPTY;
        let (mut bit, mut next_symbol, mut length) = (0, 0, u32::from(LENGTH_BEFORE_FIRST));
        let mut unused = 1i32 << MAX_LENGTH;
        while unused > 0 {
            let word = peek(input, bit);
            let (gap, gap_bits) = field::gamma(word);
            let change = (word >> gap_bits | 1 << (MAX_LENGTH + 1)).trailing_zeros();
            let falls = (word >> gap_bits >> (change + 1)) as u32 & 1;
            next_symbol += gap;
            length = length.wrapping_add(change ^ falls.wrapping_neg());
            if next_symbol > 256 || length as usize > MAX_LENGTH {
                return Err(Error::Huffman);
            }
            code.push((next_symbol - 1) as u8, length as u8);
            unused -= 1 << MAX_LENGTH >> length;
            bit += gap_bits + change as usize + 2;
        }
        input.split_off(..bit.div_ceil(8)).ok_or(Error::Truncated)?;
        if unused == 0 { Ok(code) } else { Err(Error::Huffman) }
    }
}

/// Decodes the start of a piece of eight lanes from the given bit positions, which it advances, and
/// returns how many symbols it wrote: a multiple of eight.
pub(super) type DecodeLanes = fn(&DecodingTable, &[u8], &mut [usize; LANES], &mut [u8]) -> usize;

/// For each value of the next bits, the length of the codeword that they start with, and its symbol.
pub(super) struct DecodingTable([[u8; 2]; 1 << MAX_LENGTH]);

impl DecodingTable {
    pub(super) const EMPTY: Self = Self([[0; 2]; _]);

    /// Reads what follows a piece's number of symbols, and fills `out` with them.
    pub(super) fn decode_piece(
        &mut self,
        input: &mut &[u8],
        out: &mut [u8],
        loops: PieceLoops,
    ) -> Result<(), Error> {
        self.fill(&Code::read(input)?);
        let mut lanes = Lanes::read(input, lane_count(out.len()), out.len())?;
        lanes.decode(self, out, loops);
        lanes.finish()
    }

    /// The length of the codeword that `word` starts with, and its symbol.
    #[inline(always)]
    pub(super) fn entry(&self, word: u64) -> &[u8; 2] {
        &self.0[word as usize % (1 << MAX_LENGTH)]
    }

    /// Writes each codeword once, and doubles the table whenever they get a bit longer.
    pub(super) fn fill(&mut self, code: &Code) {
        let mut filled = 1;
        let mut grow = |table: &mut Self, length: usize| {
            while filled < 1 << length {
                table.0.copy_within(..filled, filled);
                filled *= 2;
            }
        };
        code.for_each_codeword(|symbol, length, codeword| {
            grow(self, length.into());
            self.0[usize::from(codeword)] = [length, symbol];
        });
        grow(self, MAX_LENGTH);
    }
}

/// The runs of bits that hold some symbols' codewords.
pub(super) struct Lanes<'a> {
    /// Starts with the lanes.
    readable: &'a [u8],
    /// A power of two, or 0 if there are no symbols.
    count: usize,
    /// The next bit of each, and the byte at which each must end.
    positions: [usize; LANES],
    ends: [usize; LANES],
}

impl<'a> Lanes<'a> {
    /// Takes `count` lanes, which hold so many `symbols` in all, and their lengths off `input`.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub(super) fn read(input: &mut &'a [u8], count: usize, symbols: usize) -> Result<Self, Error> {
        let (mut positions, mut ends, mut total) = ([0; LANES], [0; LANES], 0);
        for lane in 0..count {
            positions[lane] = 8 * total;
            total += field::read_length(input, 2 * symbols)?;
            ends[lane] = total;
        }
        let readable = *input;
        input.split_off(..total).ok_or(Error::Truncated)?;
        Ok(Self { readable, count, positions, ends })
    }

    /// Fills `out` with the next symbols, of which the first is in lane 0.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub(super) fn decode(&mut self, table: &DecodingTable, out: &mut [u8], loops: PieceLoops) {
        let Self { readable, count, ref mut positions, .. } = *self;
        let done = match count {
            ..=1 => 0,
            LANES => (loops.lanes)(table, readable, positions, out),
            _ => (loops.half_lanes)(table, readable, positions, out),
        };
        for (index, symbol) in out[done..].iter_mut().enumerate() {
            let position = &mut positions[index & (count - 1)];
            let [length, found] = *table.entry(peek(readable, *position));
            (*symbol, *position) = (found, *position + usize::from(length));
        }
    }

    /// Checks that each lane has ended in its last byte.
    #[inline(always)]
    pub(super) fn finish(&self) -> Result<(), Error> {
        let mut lanes = self.positions.iter().zip(self.ends).take(self.count);
        if lanes.all(|(bit, end)| bit.div_ceil(8) == end) { Ok(()) } else { Err(Error::Huffman) }
    }
}
