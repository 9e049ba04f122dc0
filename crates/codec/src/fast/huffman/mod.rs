//! One Huffman-coded piece of a stream. Its symbols are dealt in turn to several lanes of bits,
//! which a processor decodes side by side.

mod code;

use code::{Code, Lookup, MAX_LENGTH};

use super::Error;
use super::field::{self, peek};
use crate::bits::BitWriter;
use crate::container::varint;

pub(super) const LANES: usize = 8;
/// A shorter piece has one lane.
const SHORTEST_IN_LANES: usize = 256;

/// Decodes the start of a piece of eight lanes from the given bit positions, which it advances, and
/// returns how many symbols it wrote: a multiple of eight.
pub(super) type DecodeLanes = fn(&Piece, &[u8], &mut [usize; LANES], &mut [u8]) -> usize;

fn lane_count(symbols: usize) -> usize {
    if symbols < SHORTEST_IN_LANES { 1 } else { LANES }
}

/// Appends a piece that holds `symbols`, of which there must be some.
pub(super) fn write(symbols: &[u8], out: &mut Vec<u8>) {
    varint::write(symbols.len() as u64, out);
    let code = Code::fit(symbols);
    code.write(out);
    let (words, lanes) = (code.words(), lane_count(symbols.len()));
    let encode = |lane: usize| {
        let mut bits = BitWriter::new();
        for &symbol in symbols[lane..].iter().step_by(lanes) {
            let (word, length) = words[usize::from(symbol)];
            bits.write(word.into(), length.into());
        }
        bits.finish()
    };
    let lanes: Vec<_> = (0..lanes).map(encode).collect();
    lanes.iter().for_each(|lane| varint::write(lane.len() as u64, out));
    lanes.iter().for_each(|lane| out.extend_from_slice(lane));
}

/// Room for the decoding table of a piece.
pub(super) struct Piece {
    lookup: Lookup,
}

impl Piece {
    pub(super) const EMPTY: Self = Self { lookup: [[0; 2]; _] };

    /// Reads what follows a piece's length, and fills `out`.
    pub(super) fn decode(
        &mut self,
        input: &mut &[u8],
        out: &mut [u8],
        decode_lanes: DecodeLanes,
    ) -> Result<(), Error> {
        Code::read(input)?.fill(&mut self.lookup);
        let lanes = lane_count(out.len());
        let (mut positions, mut ends, mut total) = ([0; LANES], [0; LANES], 0);
        for lane in 0..lanes {
            positions[lane] = 8 * total;
            total += field::read_length(input, 2 * out.len())?;
            ends[lane] = total;
        }
        let room = *input;
        input.split_off(..total).ok_or(Error::Truncated)?;

        let done = if lanes == LANES { decode_lanes(self, room, &mut positions, out) } else { 0 };
        for (index, symbol) in out[done..].iter_mut().enumerate() {
            let position = &mut positions[index & (lanes - 1)];
            let [length, found] = *self.entry(peek(room, *position));
            (*symbol, *position) = (found, *position + usize::from(length));
        }
        if positions.map(|bit| bit.div_ceil(8)) == ends { Ok(()) } else { Err(Error::Huffman) }
    }

    /// The [`DecodeLanes`] that leaves every symbol to the plain loop.
    pub(super) fn no_lanes(&self, _: &[u8], _: &mut [usize; LANES], _: &mut [u8]) -> usize {
        0
    }

    /// The length of the word that `word` starts with, and its symbol.
    #[inline(always)]
    pub(super) fn entry(&self, word: u64) -> &[u8; 2] {
        &self.lookup[word as usize % (1 << MAX_LENGTH)]
    }
}
