//! A bit-packed piece of a stream. Each group of symbols is its least, and what each has above that
//! in as few bits as the greatest needs. That is larger than a Huffman code, and far quicker to read.

use super::Error;
use crate::bits::{low_bits, peek};

/// The symbols in a group. Larger groups lose a bit or more to their outliers.
pub const GROUP: usize = 32;

/// The parts of a piece.
#[derive(Clone, Copy)]
pub(super) struct Groups<'a> {
    /// Four bits a group, each at most 8.
    pub(super) widths: &'a [u8],
    pub(super) bases: &'a [u8],
    /// Starts with the groups' bits.
    pub(super) readable: &'a [u8],
}

impl Groups<'_> {
    #[inline(always)]
    fn width(&self, group: usize) -> usize {
        usize::from(self.widths[group / 2] >> (group % 2 * 4) & 15)
    }
}

/// Unpacks the first groups, and returns how many it did and how many bytes they took.
pub(super) type UnpackGroups = fn(Groups, &mut [u8]) -> (usize, usize);

/// Reads what follows a piece's number of symbols, and fills `out` with them.
pub(super) fn decode_piece(
    input: &mut &[u8],
    out: &mut [u8],
    unpack_groups: UnpackGroups,
) -> Result<(), Error> {
    let count = out.len().div_ceil(GROUP);
    let widths = input.split_off(..count.div_ceil(2)).ok_or(Error::Truncated)?;
    let bases = input.split_off(..count).ok_or(Error::Truncated)?;
    if widths.iter().fold(0, |most, pair| most.max(pair & 15).max(pair >> 4)) > 8 {
        return Err(Error::Piece);
    }
    let groups = Groups { widths, bases, readable: input };
    let (done, mut len) = unpack_groups(groups, out);
    for (group, symbols) in out.chunks_mut(GROUP).enumerate().skip(done) {
        let width = groups.width(group);
        for (index, symbol) in symbols.iter_mut().enumerate() {
            let excess = low_bits(peek(input, 8 * len + index * width), width as u32);
            *symbol = bases[group].wrapping_add(excess as u8);
        }
        len += GROUP * width / 8;
    }
    input.split_off(..len).map(drop).ok_or(Error::Truncated)
}
