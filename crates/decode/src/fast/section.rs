//! A section's header and streams. A new layout is a new first byte, and a new [`Layout`].

use core::ops::Range;

use super::history::History;
use super::huffman::LANES;
use super::shape::ShapeTable;
use super::shared::{self, SHARED_DENSE, SHARED_PACKED};
use super::stream::{PieceLoops, Stream, StreamBuffers};
use super::strided::{MAX_STRIDE, Strided};
use super::{Error, MAX_SECTION, field, tuned};
use crate::dictionary::Prepared;

/// The first byte of a section of packed tokens.
pub const PACKED: u8 = 1;
/// The first byte of a section of dense tokens.
pub const DENSE: u8 = 2;
/// The first byte of a section of strided tokens.
pub const STRIDED: u8 = 3;
/// The same, if its literals are differences.
pub const STRIDED_DIFFERENCES: u8 = 4;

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
    /// Each head gives a number of literals, a repeat offset or none, and a length.
    Strided(Strided<'a>),
}

/// A section whose streams are decoded.
#[derive(Clone, Copy)]
pub struct Section<'a> {
    /// Where its bytes start in the block.
    pub start: usize,
    /// Where they end.
    pub end: usize,
    /// What comes before the block.
    pub history: History<'a>,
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

impl<'a> Section<'a> {
    /// Its streams of bytes, in the order that they are written in.
    pub fn streams(&self) -> impl Iterator<Item = Stream<'a>> {
        let own = match self.layout {
            Layout::Packed(_) => [None, None],
            Layout::Dense { lengths } => [Some(lengths), None],
            Layout::Strided(strided) => [Some(strided.lengths), Some(strided.offsets)],
        };
        [self.counts, self.literals, self.heads].into_iter().chain(own.into_iter().flatten())
    }
}

/// Reads the sections of a payload in turn.
pub struct Sections<'a> {
    input: &'a [u8],
    /// The part of the block that is yet to come.
    remaining: Range<usize>,
    loops: PieceLoops,
    /// Made by the first packed section, since that takes longer than a short payload may.
    table: Option<ShapeTable>,
    dictionary: Option<&'a Prepared>,
    buffers: &'a mut StreamBuffers,
}

impl<'a> Sections<'a> {
    /// Starts on the sections that hold `range` of a block.
    pub fn new(input: &'a [u8], range: Range<usize>, buffers: &'a mut StreamBuffers) -> Self {
        let loops = PieceLoops {
            lanes: tuned::lanes::decode::<LANES>,
            half_lanes: tuned::lanes::decode::<{ LANES / 2 }>,
            groups: tuned::groups::unpack::<tuned::vector::Baseline>,
        };
        Self::with_loops(input, range, buffers, loops)
    }

    #[inline(always)]
    pub(super) fn with_loops(
        input: &'a [u8],
        remaining: Range<usize>,
        buffers: &'a mut StreamBuffers,
        loops: PieceLoops,
    ) -> Self {
        Self { input, remaining, loops, table: None, dictionary: None, buffers }
    }

    /// Sets the dictionary that the payload was written with.
    #[inline(always)]
    pub fn set_dictionary(&mut self, dictionary: Option<&'a Prepared>) {
        self.dictionary = dictionary;
    }

    /// Reads the next section's header and decodes its streams.
    #[inline(always)]
    #[allow(clippy::should_implement_trait, reason = "a section borrows from the reader")]
    pub fn next(&mut self) -> Result<Option<Section<'_>>, Error> {
        let Self { input, remaining, loops, table, dictionary, buffers } = self;
        if remaining.start == remaining.end {
            return if input.is_empty() { Ok(None) } else { Err(Error::Trailing(input.len())) };
        }
        let layout = field::read_byte(input)?;
        if let SHARED_PACKED | SHARED_DENSE = layout {
            let (input, range) = (core::mem::take(input), core::mem::take(remaining));
            let is_dense = layout == SHARED_DENSE;
            return shared::read(is_dense, input, range, *dictionary, &mut buffers.0[0], *loops)
                .map(Some);
        }
        // A difference from a byte of the dictionary would need a branch in every token.
        let history = dictionary
            .filter(|_| layout != STRIDED_DIFFERENCES)
            .map_or(History::NONE, Prepared::history);
        let size = field::read_size(input, MAX_SECTION.min(remaining.len()))?;
        let (start, end) = (remaining.start, remaining.start + size);
        remaining.start = end;
        let (mut shapes, mut stride) = (None, 0);
        match layout {
            PACKED => shapes.insert(table.get_or_insert_with(|| ShapeTable::EMPTY)).read(input)?,
            DENSE => {}
            STRIDED | STRIDED_DIFFERENCES => {
                stride = field::read_size(input, MAX_STRIDE.into())? as u8
            }
            unknown => return Err(Error::Layout(unknown)),
        }

        let bits_len = field::read_length(input, 16 * size)?;
        let bits = Stream::split_off(input, bits_len)?;
        let [counts, literals, heads, lengths, offsets] = &mut buffers.0;
        let counts = Stream::read(input, 2 * size, counts, *loops)?;
        let literals = Stream::read(input, size, literals, *loops)?;
        let heads = Stream::read(input, size, heads, *loops)?;
        let layout = if let Some(table) = shapes {
            Layout::Packed(table)
        } else if layout != DENSE {
            let lengths = Stream::read(input, size, lengths, *loops)?;
            let offsets = Stream::read(input, heads.len, offsets, *loops)?;
            let has_differences = layout == STRIDED_DIFFERENCES;
            Layout::Strided(Strided { stride, has_differences, lengths, offsets })
        } else {
            let lengths = Stream::read(input, heads.len, lengths, *loops)?;
            if lengths.len != heads.len {
                return Err(Error::Mismatch);
            }
            Layout::Dense { lengths }
        };
        Ok(Some(Section { start, end, history, layout, bits, counts, literals, heads }))
    }
}
