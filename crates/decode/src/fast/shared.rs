//! Sections that share a dictionary's tables, and so have next to no header and nothing to set up.
//!
//! The tokens are packed or dense, as in any section. Each stream is plain or names one of the
//! dictionary's Huffman codes. All coded streams take turns in the same lanes, since a record may
//! compress to a hundred bytes, and could not pay for lanes for each.

#![forbid(unsafe_code)]

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use super::huffman::{Code, DecodingTable, LANES, Lanes};
use super::section::{Layout, Section};
use super::shape::{Shape, ShapeTable};
use super::stream::{self, PieceLoops, Pieces, Stream};
use super::{Error, MAX_SECTION, field};
use crate::dictionary::Prepared;

/// The first byte of a shared section of packed tokens.
pub const SHARED_PACKED: u8 = 16;
/// The first byte of a shared section of dense tokens.
pub const SHARED_DENSE: u8 = 17;

/// The streams of a section: counts, literals, heads and lengths.
pub const STREAMS: usize = 4;

/// The most codes for one stream. A section names one in four bits, and 0 means none.
pub const MAX_CODES: usize = 15;

/// The lanes of a section with so many coded `symbols`. Each costs about a byte and a half, and four
/// hide most of a table lookup's latency.
#[inline]
pub fn lane_count(symbols: usize) -> usize {
    match symbols {
        0 => 0,
        1..64 => 1,
        64..1024 => LANES / 2,
        _ => LANES,
    }
}

/// The tables of a trained dictionary.
pub struct Tables {
    shapes: ShapeTable,
    codes: [Vec<Code>; STREAMS],
    /// One for each of `codes`.
    decoding: [Vec<DecodingTable>; STREAMS],
}

impl Tables {
    /// A bound on the bytes that they take in memory.
    pub(crate) const MAX_MEMORY: usize =
        size_of::<Self>() + STREAMS * MAX_CODES * (size_of::<Code>() + size_of::<DecodingTable>());

    pub(crate) fn read(input: &mut &[u8]) -> Result<Box<Self>, Error> {
        let (codes, decoding) = Default::default();
        let mut tables = Box::new(Self { shapes: ShapeTable::EMPTY, codes, decoding });
        tables.shapes.read(input)?;
        for (codes, decoding) in tables.codes.iter_mut().zip(&mut tables.decoding) {
            let count = field::read_length(input, MAX_CODES)?;
            codes.reserve_exact(count);
            decoding.resize_with(count, || DecodingTable::EMPTY);
            for table in decoding {
                table.fill(codes.push_mut(Code::read(input)?));
            }
        }
        Ok(tables)
    }

    /// The shapes of packed tokens.
    pub fn shapes(&self) -> &[Shape] {
        self.shapes.shapes()
    }

    /// The codes for each stream.
    pub fn codes(&self) -> &[Vec<Code>; STREAMS] {
        &self.codes
    }
}

/// Reads what follows the first byte of a shared section, which takes the rest of the `input` and
/// decodes to `range`. Its coded streams and extra bits go to `buffer`.
#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
pub(super) fn read<'a>(
    is_dense: bool,
    mut input: &'a [u8],
    range: Range<usize>,
    dictionary: Option<&'a Prepared>,
    buffer: &'a mut Vec<u8>,
    loops: PieceLoops,
) -> Result<Section<'a>, Error> {
    let (dictionary, tables) =
        dictionary.and_then(|it| Some((it, it.tables()?))).ok_or(Error::Shared)?;
    let (input, size) = (&mut input, range.len());
    if size > MAX_SECTION {
        return Err(Error::Length { length: size as u64, limit: MAX_SECTION });
    }
    let numbers = u16::from_le_bytes([field::read_byte(input)?, field::read_byte(input)?]);
    let counts = field::read_length(input, 2 * size)?;
    let literals = field::read_length(input, size)?;
    let heads = field::read_length(input, size)?;
    let lens = [counts, literals, heads, if is_dense { heads } else { 0 }];

    let (mut streams, mut codes, mut coded_len) =
        ([Stream::default(); STREAMS], [None; STREAMS], 0);
    for (index, len) in lens.into_iter().enumerate() {
        match usize::from(numbers >> (4 * index) & 15) {
            0 => streams[index] = Stream::split_off(input, len)?,
            number => {
                codes[index] = Some(tables.decoding[index].get(number - 1).ok_or(Error::Shared)?);
                coded_len += len;
            }
        }
    }
    let mut lanes = Lanes::read(input, lane_count(coded_len), coded_len)?;
    if input.len() > 16 * size {
        return Err(Error::Length { length: input.len() as u64, limit: 16 * size });
    }

    // The extra bits end the payload, and the token loops are quick only where they can read on.
    stream::make_room(buffer, coded_len + input.len())?;
    buffer[coded_len..][..input.len()].copy_from_slice(input);
    let mut start = 0;
    for (code, len) in codes.into_iter().zip(lens) {
        if let Some(code) = code {
            lanes.decode(code, &mut buffer[start..start + len], loops);
            start += len;
        }
    }
    lanes.finish()?;
    let mut readable = buffer.as_slice();
    for index in (0..STREAMS).filter(|&index| codes[index].is_some()) {
        streams[index] =
            Stream { readable, len: lens[index], was_coded: true, pieces: Pieces::default() };
        readable = &readable[lens[index]..];
    }

    let [counts, literals, heads, lengths] = streams;
    Ok(Section {
        start: range.start,
        end: range.end,
        history: dictionary.history(),
        layout: if is_dense { Layout::Dense { lengths } } else { Layout::Packed(&tables.shapes) },
        bits: Stream::split_off(&mut readable, input.len())?,
        counts,
        literals,
        heads,
    })
}
