//! Counting the steps that decoding takes, which a profile turns into time.

use lzkit_cost::profile::{Step, Work};
use lzkit_cost::token::{SHORT_MATCH, Token, offset_width};
use lzkit_decode::fast::filter::{Filter, Region, Regions};
use lzkit_decode::fast::shape::{MoveWidths, Shape};
use lzkit_decode::fast::strided::{COUNTED_LENGTH, COUNTED_LITERALS};

use super::Error;
use super::section::{Layout, Section, Sections};
use super::stream::{Pieces, StreamBuffers};
use super::token::{QUICK_LITERALS, TokenReader};

/// The steps that [`decode`](super::decode) takes on the payload of a block of `size` bytes.
///
/// # Errors
///
/// If a header or a stream is malformed. Offsets and totals are not checked.
pub fn survey(mut payload: &[u8], size: usize) -> Result<Work, Error> {
    let (mut buffers, mut work) = (StreamBuffers::default(), Work::default());
    for region in Regions::split_off(&mut payload, size)? {
        work += &region_work(&region?);
    }
    let mut sections = Sections::new(payload, 0..size, &mut buffers);
    while let Some(section) = sections.next()? {
        work += &survey_section(&section)?;
    }
    Ok(work)
}

/// The steps of restoring a region.
pub(super) fn region_work(region: &Region) -> Work {
    let (mut work, len) = (Work::default(), region.range.len() as u64);
    match region.filter {
        Filter::X86 => work[Step::X86Byte] = len,
        Filter::Arm64 => work[Step::Arm64Byte] = len,
        Filter::Transpose(stride) => {
            let orders: u64 = (0..stride.into()).map(|plane| u64::from(region.order(plane))).sum();
            work[Step::TransposedByte] = len;
            work[Step::DeltaByte] = orders * (len / u64::from(stride));
        }
        _ => work[Step::DeltaByte] = len,
    }
    work
}

fn survey_section(section: &Section) -> Result<Work, Error> {
    let (mut tally, mut reader) = (Tally::default(), TokenReader::default());
    let size = section.end - section.start;
    let (mut before, mut tail) = (reader, size);
    while let Some(token) = reader.next(section)? {
        match section.layout {
            Layout::Packed(table) => {
                let shape = table.shapes()[usize::from(section.heads.bytes()[before.head])];
                tally.packed_escape(token, shape.is_counted());
                if token.length > 0 {
                    tally.source(token.distance, token.distance == before.repeat_offsets[0]);
                }
            }
            Layout::Dense { .. } => {
                tally.dense_token(token, before.repeat_offsets.contains(&token.distance));
            }
            Layout::Strided(strided) => {
                let reference = strided.has_differences.then_some(before.repeat_offsets[0]);
                tally.strided_token(
                    token,
                    before.repeat_offsets.contains(&token.distance),
                    reference,
                );
            }
        }
        (before, tail) = (reader, tail.saturating_sub(token.span()));
    }
    section.streams().for_each(|stream| tally.pieces(stream.pieces));
    let tokens = section.heads.bytes().len();
    Ok(match section.layout {
        Layout::Packed(table) => tally.packed_section(size, tail, tokens, table.shapes()),
        Layout::Dense { .. } => tally.dense_section(size, tail, tokens),
        Layout::Strided(strided) => {
            tally.differences(if strided.has_differences { tail } else { 0 });
            tally.strided_section(size, tail, tokens)
        }
    })
}

/// The steps of one packed token with these moves.
pub(super) fn token_work(moves: MoveWidths) -> Work {
    let mut work = Work::default();
    work[Step::PackedToken] = 1;
    work[Step::WideLiterals] = (moves.literals / 16).into();
    work[Step::WideCopy] = (moves.matches / 32).into();
    work
}

/// The steps of one section so far. The writers keep one too, so it is quick to add a token to.
pub(super) struct Tally {
    work: Work,
    /// The matches, by whether their offset is a repeat offset and by its width.
    sources: [[u32; 33]; 2],
}

impl Default for Tally {
    fn default() -> Self {
        Self { work: Work::default(), sources: [[0; _]; _] }
    }
}

impl Tally {
    /// Counts the read of a packed token's match.
    #[inline(always)]
    pub(super) fn source(&mut self, offset: u32, is_repeat: bool) {
        self.sources[usize::from(is_repeat)][offset_width(offset)] += 1;
    }

    /// Counts what a packed token takes beyond two moves, if it has a count or overlaps its source.
    #[inline(always)]
    pub(super) fn packed_escape(&mut self, token: Token, is_counted: bool) {
        if is_counted || overlaps(token) {
            self.work[Step::PackedEscape] += 1;
            self.long_copies(token);
        }
    }

    #[inline(always)]
    pub(super) fn dense_token(&mut self, token: Token, is_repeat: bool) {
        self.work[Step::DenseEscape] += u64::from(token.literals as usize > QUICK_LITERALS)
            + u64::from(token.length > token.distance.min(SHORT_MATCH as u32));
        self.long_copies(token);
        self.source(token.distance, is_repeat);
    }

    #[inline(always)]
    fn long_copies(&mut self, token: Token) {
        let long_bytes = |count: u32| u64::from(count.saturating_sub(SHORT_MATCH as u32));
        self.work[Step::LongByte] += long_bytes(token.literals) + long_bytes(token.length);
        self.work[Step::Overlap] += u64::from(overlaps(token));
    }

    /// `reference` is the offset that its literals are differences from, if they are.
    #[inline(always)]
    pub(super) fn strided_token(&mut self, token: Token, is_repeat: bool, reference: Option<u32>) {
        self.dense_token(token, is_repeat);
        self.work[Step::StridedOffset] += u64::from(!is_repeat);
        self.work[Step::StridedCount] += u64::from(token.literals >= COUNTED_LITERALS)
            + u64::from(token.length >= COUNTED_LENGTH);
        if let Some(reference) = reference {
            self.difference_token(token.literals, reference);
        }
    }

    /// Counts what it adds to a token that its `literals` are differences from `reference` back.
    #[inline(always)]
    pub(super) fn difference_token(&mut self, literals: u32, reference: u32) {
        let overlaps = (literals > reference) & (reference < QUICK_LITERALS as u32);
        self.work[Step::DifferenceToken] += 1;
        self.work[Step::DenseEscape] += u64::from(overlaps & (literals <= QUICK_LITERALS as u32));
        self.differences(literals as usize * usize::from(overlaps));
    }

    /// Counts differences that are added one at a time.
    #[inline(always)]
    pub(super) fn differences(&mut self, count: usize) {
        self.work[Step::DifferenceByte] += count as u64;
    }

    pub(super) fn pieces(&mut self, pieces: Pieces) {
        self.work[Step::HuffmanTable] += u64::from(pieces.tables);
        self.work[Step::HuffmanByte] += u64::from(pieces.huffman);
        self.work[Step::BitPackedByte] += u64::from(pieces.bit_packed);
        self.work[Step::PlainPieceByte] += u64::from(pieces.plain);
    }

    /// The steps so far, but for those of sources.
    pub(super) fn work(&self) -> &Work {
        &self.work
    }

    /// Like [`dense_section`](Self::dense_section).
    pub(super) fn strided_section(mut self, size: usize, tail: usize, tokens: usize) -> Work {
        self.work[Step::StridedToken] += tokens as u64;
        self.work[Step::StridedSection] += 1;
        self.section(size, tail, true)
    }

    /// All the steps of a section of `size` bytes, of which `tail` follow the last of its `tokens`.
    pub(super) fn dense_section(mut self, size: usize, tail: usize, tokens: usize) -> Work {
        self.work[Step::DenseToken] += tokens as u64;
        self.section(size, tail, true)
    }

    /// Like [`dense_section`](Self::dense_section), for a packed section with these `shapes`.
    pub(super) fn packed_section(
        mut self,
        size: usize,
        tail: usize,
        tokens: usize,
        shapes: &[Shape],
    ) -> Work {
        let quick = shapes.iter().filter(|shape| !shape.is_counted());
        let (literals, length) =
            quick.fold((0, 0), |most, it| (it.literals.max(most.0), it.length.max(most.1)));
        let token = token_work(MoveWidths::covering(literals, length));
        Step::ALL.iter().for_each(|&step| self.work[step] += token[step] * tokens as u64);
        self.work[Step::TableEntry] += shapes.len() as u64;
        self.section(size, tail, false)
    }

    fn section(self, size: usize, tail: usize, prefetched: bool) -> Work {
        let Self { mut work, sources } = self;
        for (is_repeat, by_width) in [false, true].into_iter().zip(sources) {
            for (width, matches) in (0..).zip(by_width) {
                work[Step::source(width, is_repeat, prefetched)] += u64::from(matches);
            }
        }
        work[Step::Section] += 1;
        work[Step::OutputByte] += (size - tail) as u64;
        work[Step::StoredByte] += tail as u64;
        work
    }
}

#[inline(always)]
fn overlaps(token: Token) -> bool {
    token.distance < token.length
}
