//! Reading a stream of bytes: as it is, or in Huffman-coded pieces.

use lzkit_cost::profile::{Step, Work};

use super::huffman::{DecodeLanes, Piece};
use super::{Error, field};

/// What a decoded stream is followed by, so that the tuned decoder can read it to its end.
const SLACK: usize = 256;

/// A stream, and whatever can be read after it.
#[derive(Clone, Copy, Default)]
pub(super) struct Stream<'a> {
    /// Starts with the stream, so it has at least `len` bytes.
    pub(super) room: &'a [u8],
    pub(super) len: usize,
    pub(super) was_coded: bool,
}

impl<'a> Stream<'a> {
    #[inline(always)]
    pub(super) fn bytes(&self) -> &'a [u8] {
        &self.room[..self.len]
    }

    #[inline(always)]
    pub(super) fn split_off(input: &mut &'a [u8], len: usize) -> Result<Self, Error> {
        let room = *input;
        input.split_off(..len).map(|_| Self { room, len, was_coded: false }).ok_or(Error::Truncated)
    }

    /// Reads a stream of at most `limit` bytes. A coded one is decoded into `buffer`.
    #[inline(always)]
    pub(super) fn read<'input: 'a>(
        input: &mut &'input [u8],
        limit: usize,
        buffer: &'a mut Vec<u8>,
        decode_lanes: DecodeLanes,
        work: &mut Work,
    ) -> Result<Self, Error> {
        let header = field::read_length(input, 2 * limit + 1)?;
        let len = header / 2;
        if header % 2 == 0 {
            return Stream::split_off(input, len);
        }
        if buffer.len() < len + SLACK {
            // Rounding up spares most sections of a block from growing it again.
            *buffer = vec![0; len + len / 4 + SLACK];
        }
        decode_pieces(input, &mut buffer[..len], decode_lanes, work)?;
        Ok(Self { room: buffer, len, was_coded: true })
    }
}

fn decode_pieces(
    input: &mut &[u8],
    mut out: &mut [u8],
    decode_lanes: DecodeLanes,
    work: &mut Work,
) -> Result<(), Error> {
    let mut piece = Piece::EMPTY;
    work[Step::HuffmanByte] += out.len() as u64;
    while !out.is_empty() {
        let (symbols, rest) = out.split_at_mut(field::read_size(input, out.len())?);
        piece.decode(input, symbols, decode_lanes)?;
        work[Step::HuffmanTable] += 1;
        out = rest;
    }
    Ok(())
}
