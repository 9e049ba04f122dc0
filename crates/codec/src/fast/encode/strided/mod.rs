//! Writing strided sections, in which a token is a head byte, and an offset byte unless it repeats.

mod prices;

use lzkit_cost::token::{RepeatOffsets, Token};
use lzkit_decode::fast::strided::{
    COUNTED_LENGTH, COUNTED_LITERALS, DIGIT_BITS, LAST_DIGITS, NEW_OFFSET, SHORTEST_MATCH,
};
use lzkit_decode::varint;
use multiversion::multiversion;

use super::sample::matches_of_at_least;
use super::streams::{StreamWriter, push_differences, push_literals};
use super::{Encoded, Text};
use crate::bits::BitWriter;
use crate::fast::section::{STRIDED, STRIDED_DIFFERENCES};
use crate::fast::survey::Tally;
pub(super) use prices::Statistics;

/// What a section's header chooses.
#[derive(Clone, Copy)]
pub(super) struct Form {
    pub(super) stride: Stride,
    pub(super) has_differences: bool,
}

/// A stride, which is quick to divide by.
#[derive(Clone, Copy)]
pub(super) struct Stride {
    size: u32,
    /// 2³² / `size`, rounded up. That divides every number below 2²⁸ exactly.
    reciprocal: u64,
}

impl Stride {
    pub(super) const fn new(size: u8) -> Self {
        Self { size: size as u32, reciprocal: (1u64 << 32).div_ceil(size as u64) }
    }

    /// The symbol of `offset`, which may exceed a byte, the number of its extra bits, and those.
    #[inline(always)]
    fn split(self, offset: u32) -> (u32, u32, u32) {
        let strides = ((u64::from(offset - 1) * self.reciprocal) >> 32) as u32;
        let width = (strides + 1).ilog2();
        (width * self.size + (offset - 1 - strides * self.size), width, strides + 1)
    }

    /// Whether every offset in `text` has a symbol.
    fn reaches(self, text: &Text) -> bool {
        (self.split(text.range.end as u32).1 + 1) * self.size <= 256
    }
}

pub(super) fn write(writer: &StreamWriter, text: &Text, tokens: &[Token], form: Form) -> Encoded {
    let Streams { bits, counts, literals, heads, lengths, offsets, mut tally, end } =
        fill_streams(text.block, text.range.start, tokens, form);
    let mut bytes = vec![if form.has_differences { STRIDED_DIFFERENCES } else { STRIDED }];
    varint::write(text.range.len() as u64, &mut bytes);
    bytes.push(form.stride.size as u8);
    writer.write(bits, &[&counts, &literals, &heads, &lengths, &offsets], &mut tally, &mut bytes);
    let work = tally.strided_section(text.range.len(), text.range.end - end, heads.len());
    Encoded { version: 2, ..writer.encoded(text, bytes, &work) }
}

/// The rank by which a head names `offset`.
#[inline(always)]
fn rank(repeats: RepeatOffsets, offset: u32) -> u32 {
    (repeats.code(NEW_OFFSET as usize, offset).index() as u32).min(NEW_OFFSET)
}

#[inline(always)]
fn head(literals: u32, rank: u32, length: u32) -> u8 {
    (literals.min(COUNTED_LITERALS) << 6
        | rank << 4
        | (length.min(COUNTED_LENGTH) - SHORTEST_MATCH)) as u8
}

/// Visits the bytes of `count`.
#[inline(always)]
fn for_each_digit(mut count: u32, mut visit: impl FnMut(u8)) {
    while let Some(excess) = count.checked_sub(LAST_DIGITS.into()) {
        visit(LAST_DIGITS + (excess % (1 << DIGIT_BITS)) as u8);
        count = excess >> DIGIT_BITS;
    }
    visit(count as u8);
}

/// Appends what `number` has beyond `counted`, unless it is less.
#[inline(always)]
fn push_count(number: u32, counted: u32, stream: &mut Vec<u8>) {
    // Pushing a count and taking it back is quicker than a branch on whether there is one.
    for_each_digit(number.saturating_sub(counted), |digit| stream.push(digit));
    stream.truncate(stream.len() - usize::from(number < counted));
}

struct Streams {
    bits: BitWriter,
    counts: Vec<u8>,
    literals: Vec<u8>,
    heads: Vec<u8>,
    lengths: Vec<u8>,
    offsets: Vec<u8>,
    tally: Tally,
    /// Where the last match ends.
    end: usize,
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt"))]
fn fill_streams(block: &[u8], mut position: usize, tokens: &[Token], form: Form) -> Streams {
    let [mut counts, mut heads, mut lengths, mut offsets] =
        [(); 4].map(|()| Vec::with_capacity(tokens.len()));
    let mut bits = BitWriter::after(Vec::with_capacity(3 * tokens.len()));
    let mut literals = Vec::with_capacity(block.len() - position);
    let (mut repeats, mut tally) = (RepeatOffsets::default(), Tally::default());
    let mut push_run = |run: std::ops::Range<usize>, reference: u32| match form.has_differences {
        true => push_differences(block, run, reference, &mut literals),
        false => push_literals(block, run, &mut literals),
    };
    for token in matches_of_at_least(SHORTEST_MATCH, tokens) {
        let (rank, reference) = (rank(repeats, token.distance), repeats.0[0]);
        push_run(position..position + token.literals as usize, reference);
        position += token.span();
        repeats = repeats.after(token.distance);
        heads.push(head(token.literals, rank, token.length));
        push_count(token.literals, COUNTED_LITERALS, &mut counts);
        push_count(token.length, COUNTED_LENGTH, &mut lengths);
        let ((symbol, width, extra), is_new) =
            (form.stride.split(token.distance), rank == NEW_OFFSET);
        offsets.push(symbol as u8);
        offsets.truncate(offsets.len() - usize::from(!is_new));
        bits.write(extra.into(), width * u32::from(is_new));
        tally.strided_token(token, !is_new, form.has_differences.then_some(reference));
    }
    push_run(position..block.len(), repeats.0[0]);
    tally.differences(if form.has_differences { block.len() - position } else { 0 });
    Streams { bits, counts, literals, heads, lengths, offsets, tally, end: position }
}
