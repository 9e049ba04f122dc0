//! A section's header and streams. A new layout is a new first byte, and a new [`Layout`].

use core::ops::Range;

use super::huffman::DecodeLanes;
use super::shape::ShapeTable;
use super::stream::{Stream, StreamBuffers};
use super::{Error, MAX_SECTION, field, tuned};

/// The first byte of a section of packed tokens.
pub const PACKED: u8 = 1;
/// The first byte of a section of dense tokens.
pub const DENSE: u8 = 2;

/// How a section's tokens are written.
#[derive(Clone, Copy)]
pub enum Layout<'a> {
    /// Each head is an index into the table.
    Packed(&'a ShapeTable),
    /// Each head gives a number of literals and an offset code.
    Dense {
        /// The match lengths, as many as there are heads.
        lengths: Stream<'a>,
    },
}

/// A section whose streams are decoded.
#[derive(Clone, Copy)]
pub struct Section<'a> {
    /// Where its bytes start in the block.
    pub start: usize,
    /// Where they end.
    pub end: usize,
    /// How its tokens are written.
    pub layout: Layout<'a>,
    /// The extra bits of offsets and of large counts.
    pub bits: Stream<'a>,
    /// The numbers that are too large for a head.
    pub counts: Stream<'a>,
    /// The literals of all tokens, and those after the last.
    pub literals: Stream<'a>,
    /// The first or only byte of each token.
    pub heads: Stream<'a>,
}

/// Reads the sections of a payload in turn.
pub struct Sections<'a> {
    input: &'a [u8],
    /// The part of the block that is yet to come.
    remaining: Range<usize>,
    decode_lanes: DecodeLanes,
    table: ShapeTable,
    buffers: &'a mut StreamBuffers,
}

impl<'a> Sections<'a> {
    /// Starts on the sections that hold `range` of a block.
    pub fn new(input: &'a [u8], range: Range<usize>, buffers: &'a mut StreamBuffers) -> Self {
        Self::with_lanes(input, range, buffers, tuned::lanes::decode)
    }

    #[inline(always)]
    pub(super) fn with_lanes(
        input: &'a [u8],
        remaining: Range<usize>,
        buffers: &'a mut StreamBuffers,
        decode_lanes: DecodeLanes,
    ) -> Self {
        Self { input, remaining, decode_lanes, table: ShapeTable::EMPTY, buffers }
    }

    /// Reads the next section's header and decodes its streams.
    #[inline(always)]
    #[allow(clippy::should_implement_trait, reason = "a section borrows from the reader")]
    pub fn next(&mut self) -> Result<Option<Section<'_>>, Error> {
        let Self { input, remaining, decode_lanes, table, buffers } = self;
        if remaining.start == remaining.end {
            return if input.is_empty() { Ok(None) } else { Err(Error::Trailing(input.len())) };
        }
        let layout = field::read_byte(input)?;
        let size = field::read_size(input, MAX_SECTION.min(remaining.len()))?;
        let (start, end) = (remaining.start, remaining.start + size);
        remaining.start = end;
        match layout {
            PACKED => table.read(input)?,
            DENSE => {}
            unknown => return Err(Error::Layout(unknown)),
        }

        let bits_len = field::read_length(input, 16 * size)?;
        let bits = Stream::split_off(input, bits_len)?;
        let [counts, literals, heads, lengths] = &mut buffers.0;
        let counts = Stream::read(input, 2 * size, counts, *decode_lanes)?;
        let literals = Stream::read(input, size, literals, *decode_lanes)?;
        let heads = Stream::read(input, size, heads, *decode_lanes)?;
        let layout = if layout == PACKED {
            Layout::Packed(table)
        } else {
            let lengths = Stream::read(input, heads.len, lengths, *decode_lanes)?;
            if lengths.len != heads.len {
                return Err(Error::Mismatch);
            }
            Layout::Dense { lengths }
        };
        Ok(Some(Section { start, end, layout, bits, counts, literals, heads }))
    }
}
