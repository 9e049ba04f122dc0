//! Reading a stream of bytes: as it is, or in Huffman-coded pieces.

use alloc::vec::Vec;

use super::huffman::{DecodeLanes, DecodingTable};
use super::{Error, field};
use crate::memory;

/// The bytes after a decoded stream, so that the tuned loops' wide loads can run to its end.
const PADDING: usize = 256;

/// Where a section's Huffman-coded streams are decoded to. Keeping them spares allocations.
#[derive(Default)]
pub struct StreamBuffers(pub(super) [Vec<u8>; 4]);

/// A stream, and whatever can be read after it.
#[derive(Clone, Copy, Default)]
pub struct Stream<'a> {
    /// Starts with the stream, so it has at least `len` bytes.
    pub(super) readable: &'a [u8],
    pub(super) len: usize,
    /// Whether it was Huffman coded.
    pub was_coded: bool,
    /// The Huffman tables that it took.
    pub pieces: u32,
}

impl<'a> Stream<'a> {
    /// The stream itself.
    #[inline(always)]
    pub fn bytes(&self) -> &'a [u8] {
        &self.readable[..self.len]
    }

    /// Takes `len` bytes of `input` as they are.
    #[inline(always)]
    pub(super) fn split_off(input: &mut &'a [u8], len: usize) -> Result<Self, Error> {
        let readable = *input;
        input.split_off(..len).ok_or(Error::Truncated)?;
        Ok(Self { readable, len, was_coded: false, pieces: 0 })
    }

    /// Reads a stream of at most `limit` bytes. A coded one is decoded into `buffer`.
    #[inline(always)]
    pub(super) fn read<'input: 'a>(
        input: &mut &'input [u8],
        limit: usize,
        buffer: &'a mut Vec<u8>,
        decode_lanes: DecodeLanes,
    ) -> Result<Self, Error> {
        let header = field::read_length(input, 2 * limit + 1)?;
        let len = header / 2;
        if header % 2 == 0 {
            return Stream::split_off(input, len);
        }
        if buffer.len() < len + PADDING {
            *buffer = Vec::new();
            // A quarter more spares most sections of a block from growing it again.
            *buffer = memory::zeroed(len + len / 4 + PADDING)?;
        }
        let pieces = decode_pieces(input, &mut buffer[..len], decode_lanes)?;
        Ok(Self { readable: buffer, len, was_coded: true, pieces })
    }
}

/// Fills `out`, and returns how many pieces that took.
fn decode_pieces(
    input: &mut &[u8],
    mut out: &mut [u8],
    decode_lanes: DecodeLanes,
) -> Result<u32, Error> {
    let (mut table, mut pieces) = (DecodingTable::EMPTY, 0);
    while !out.is_empty() {
        let (symbols, rest) = out.split_at_mut(field::read_size(input, out.len())?);
        table.decode_piece(input, symbols, decode_lanes)?;
        (out, pieces) = (rest, pieces + 1);
    }
    Ok(pieces)
}
