//! A section's header and streams.

use lzkit_cost::profile::{Step, Work};

use super::huffman::DecodeLanes;
use super::shape::Table;
use super::stream::Stream;
use super::{Error, MAX_SECTION, field};

/// The first byte of a section of each layout.
pub(super) const PACKED: u8 = 1;
pub(super) const DENSE: u8 = 2;

#[derive(Clone, Copy)]
pub(super) enum Layout<'a> {
    Packed(&'a Table),
    /// There are as many lengths as heads.
    Dense {
        lengths: Stream<'a>,
    },
}

/// A section whose streams are decoded.
#[derive(Clone, Copy)]
pub(super) struct Section<'a> {
    /// Where its bytes start and end in the block.
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) layout: Layout<'a>,
    pub(super) bits: Stream<'a>,
    pub(super) counts: Stream<'a>,
    pub(super) literals: Stream<'a>,
    /// The first or only byte of each token.
    pub(super) heads: Stream<'a>,
}

/// Reads the sections of a payload in turn, into buffers that it reuses.
pub(super) struct Sections<'a> {
    input: &'a [u8],
    position: usize,
    end: usize,
    decode_lanes: DecodeLanes,
    table: Table,
    buffers: [Vec<u8>; 4],
    /// The steps taken so far, but for the tokens'.
    pub(super) work: Work,
}

impl<'a> Sections<'a> {
    /// Starts on the sections that hold `range` of a block.
    #[inline(always)]
    pub(super) fn new(
        input: &'a [u8],
        range: std::ops::Range<usize>,
        decode_lanes: DecodeLanes,
    ) -> Self {
        let (position, end, buffers) = (range.start, range.end, Default::default());
        Self {
            input,
            position,
            end,
            decode_lanes,
            table: Table::EMPTY,
            buffers,
            work: Work::default(),
        }
    }

    #[inline(always)]
    pub(super) fn next(&mut self) -> Result<Option<Section<'_>>, Error> {
        let Self { input, decode_lanes, work, .. } = self;
        if self.position == self.end {
            return if input.is_empty() { Ok(None) } else { Err(Error::Trailing(input.len())) };
        }
        let layout = *input.split_off_first().ok_or(Error::Truncated)?;
        let size = field::read_size(input, MAX_SECTION.min(self.end - self.position))?;
        let start = self.position;
        self.position += size;
        work[Step::Section] += 1;
        match layout {
            PACKED => {
                self.table.read(input)?;
                work[Step::TableEntry] += self.table.len as u64;
            }
            DENSE => {}
            unknown => return Err(Error::Layout(unknown)),
        }

        let bits_len = field::read_length(input, 16 * size)?;
        let bits = Stream::split_off(input, bits_len)?;
        let [counts, literals, heads, lengths] = &mut self.buffers;
        let counts = Stream::read(input, 2 * size, counts, *decode_lanes, work)?;
        let literals = Stream::read(input, size, literals, *decode_lanes, work)?;
        let heads = Stream::read(input, size, heads, *decode_lanes, work)?;
        let layout = if layout == PACKED {
            Layout::Packed(&self.table)
        } else {
            let lengths = Stream::read(input, heads.len, lengths, *decode_lanes, work)?;
            if lengths.len != heads.len {
                return Err(Error::Mismatch);
            }
            Layout::Dense { lengths }
        };
        Ok(Some(Section { start, end: self.position, layout, bits, counts, literals, heads }))
    }
}
