//! Reading a stream of bytes: as it is, or in coded pieces.

use alloc::vec::Vec;

use super::bit_packing::{self, UnpackGroups};
use super::huffman::{DecodeLanes, DecodingTable};
use super::{Error, field};
use crate::memory;

/// The bytes after a decoded stream, so that the tuned loops' wide loads can run to its end.
const PADDING: usize = 256;

/// Where a section's coded streams are decoded to. Keeping them spares allocations.
#[derive(Default)]
pub struct StreamBuffers(pub(super) [Vec<u8>; 5]);

/// In place of a Huffman piece's number of symbols, this announces another kind of piece.
pub const OTHER_PIECE: u8 = 0;
/// The kind of a piece that is its symbols.
pub const PLAIN_PIECE: u8 = 1;
/// The kind of a [bit-packed](bit_packing) piece.
pub const BIT_PACKED_PIECE: u8 = 2;

/// The loops that decode most of a piece, compiled for some processor.
#[derive(Clone, Copy)]
pub(super) struct PieceLoops {
    pub(super) lanes: DecodeLanes,
    /// The same for the first half of the lanes.
    pub(super) half_lanes: DecodeLanes,
    pub(super) groups: UnpackGroups,
}

impl PieceLoops {
    /// Those that leave every symbol to the plain loops.
    pub(super) const NONE: Self =
        Self { lanes: |_, _, _, _| 0, half_lanes: |_, _, _, _| 0, groups: |_, _| (0, 0) };
}

/// What the pieces of a stream hold.
#[derive(Clone, Copy, Default)]
pub struct Pieces {
    /// The Huffman-coded pieces.
    pub tables: u32,
    /// Their symbols.
    pub huffman: u32,
    /// The symbols of bit-packed pieces.
    pub bit_packed: u32,
    /// The symbols of plain pieces.
    pub plain: u32,
}

/// A stream, and whatever can be read after it.
#[derive(Clone, Copy, Default)]
pub struct Stream<'a> {
    /// Starts with the stream, so it has at least `len` bytes.
    pub(super) readable: &'a [u8],
    pub(super) len: usize,
    /// Whether it came in pieces.
    pub was_coded: bool,
    /// What those held.
    pub pieces: Pieces,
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
        Ok(Self { readable, len, was_coded: false, pieces: Pieces::default() })
    }

    /// Reads a stream of at most `limit` bytes. A coded one is decoded into `buffer`.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub(super) fn read<'input: 'a>(
        input: &mut &'input [u8],
        limit: usize,
        buffer: &'a mut Vec<u8>,
        loops: PieceLoops,
    ) -> Result<Self, Error> {
        let header = field::read_length(input, 2 * limit + 1)?;
        let len = header / 2;
        if header % 2 == 0 {
            return Stream::split_off(input, len);
        }
        make_room(buffer, len)?;
        let pieces = decode_pieces(input, &mut buffer[..len], loops)?;
        Ok(Self { readable: buffer, len, was_coded: true, pieces })
    }
}

/// Grows `buffer`, if it must, to hold `len` bytes and the padding.
#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
pub(super) fn make_room(buffer: &mut Vec<u8>, len: usize) -> Result<(), Error> {
    if buffer.len() < len + PADDING {
        *buffer = Vec::new();
        // A quarter more spares most sections of a block from growing it again.
        *buffer = memory::zeroed(len + len / 4 + PADDING)?;
    }
    Ok(())
}

fn decode_pieces(
    input: &mut &[u8],
    mut out: &mut [u8],
    loops: PieceLoops,
) -> Result<Pieces, Error> {
    let (mut table, mut pieces) = (DecodingTable::EMPTY, Pieces::default());
    while !out.is_empty() {
        let mut kind = None;
        if let [OTHER_PIECE, other, rest @ ..] = *input {
            (kind, *input) = (Some(*other), rest);
        }
        let (symbols, rest) = out.split_at_mut(field::read_size(input, out.len())?);
        let len = symbols.len();
        match kind {
            None => {
                table.decode_piece(input, symbols, loops)?;
                pieces.tables += 1;
                pieces.huffman += len as u32;
            }
            Some(PLAIN_PIECE) => {
                symbols.copy_from_slice(input.split_off(..len).ok_or(Error::Truncated)?);
                pieces.plain += len as u32;
            }
            Some(BIT_PACKED_PIECE) => {
                bit_packing::decode_piece(input, symbols, loops.groups)?;
                pieces.bit_packed += len as u32;
            }
            Some(_) => return Err(Error::Piece),
        }
        out = rest;
    }
    Ok(pieces)
}
