//! Where blocks end. The text is divided into units, and the caller's search joins those into the
//! blocks of least estimated bits + λ·time.

use std::ops::Range;

use lzkit_cost::profile::Step;
use lzkit_cost::token::{BIT, Rates};

use super::block::MAX_BLOCK_SIZE;
use super::codes::{ALPHABETS, Alphabet, Content, Match, Repeats};
use super::counts::Counts;
use crate::fast::entropy_bits;

/// Joins units into blocks of at most [`MAX_BLOCK_SIZE`]. It is given the offset at which each unit
/// ends, and the cost in bits of any range of units. It returns the offset at which each block ends.
pub type Partitioner = fn(Vec<usize>, &dyn Fn(Range<usize>) -> u64) -> Vec<usize>;

/// A unit's end moves back to the end of a token that is at most this far away.
const SNAP: usize = 128;

/// About the bits of a block's headers, and of the first states and padding of its sequences.
const BLOCK_BITS: u64 = 80;
/// About what coded literals add to that, and what each byte that occurs adds to their description.
const HUFFMAN_BITS: u64 = 150;
const WEIGHT_BITS: u64 = 3;
/// About what each code that occurs adds to the description of a table for sequences.
const SHARE_BITS: u64 = 5;

/// The ends of the blocks for `range` of `text`. Units have about `unit_phrases` phrases each, where
/// a phrase is a match or 8 literals.
pub(super) fn block_ends(
    rates: &Rates,
    text: &[u8],
    range: Range<usize>,
    matches: &[Match],
    unit_phrases: usize,
    partition: Partitioner,
) -> Vec<usize> {
    let matched: usize = matches.iter().map(|it| (it.end - it.start) as usize).sum();
    let phrases = matches.len() + range.len().saturating_sub(matched) / 8;
    let unit = (range.len() as u64 * unit_phrases as u64 / (phrases as u64 + 1))
        .clamp(4 * SNAP as u64, MAX_BLOCK_SIZE as u64 / 2)
        .next_power_of_two() as usize;

    let (mut ends, mut totals) = (Vec::new(), vec![Counts::NONE]);
    let (mut content, mut repeats, mut start) =
        (Content::default(), Repeats::default(), range.start);
    while start < range.end {
        let mut end = range.end.min(start + unit);
        let before = matches.partition_point(|it| it.end as usize <= end);
        if let Some(last) = matches[..before].last().filter(|_| end < range.end) {
            end = Some(last.end as usize).filter(|it| it + SNAP >= end).unwrap_or(end);
        }
        content.fill(text, start..end, matches, &mut repeats);
        totals.push(totals[ends.len()].with(&Counts::of(&content), |sum, count| sum + count));
        ends.push(end - range.start);
        start = end;
    }
    let estimate = Estimate::new(rates);
    let bits = |units: Range<usize>| {
        estimate.bits(&totals[units.end].with(&totals[units.start], |all, before| all - before))
    };
    partition(ends, &bits).into_iter().map(|end| range.start + end).collect()
}

/// What a block costs, less all that does not depend on where it is cut. Times are in bits.
struct Estimate {
    block: u64,
    huffman_table: u64,
    /// The time of 256 literals.
    huffman_bytes: u64,
    /// The time of 256 bits of codewords.
    huffman_bits: u64,
    /// The time of 256 states.
    fse_states: u64,
}

impl Estimate {
    fn new(rates: &Rates) -> Self {
        let bits = |step, count| u64::from(rates.price(step, count) / BIT);
        Self {
            block: BLOCK_BITS + bits(Step::ZstdBlock, 1),
            huffman_table: HUFFMAN_BITS + bits(Step::ZstdHuffmanTable, 1),
            huffman_bytes: bits(Step::ZstdHuffmanByte, 256),
            huffman_bits: bits(Step::ZstdHuffmanBit, 256),
            fse_states: bits(Step::ZstdFseState, 256),
        }
    }

    fn bits(&self, counts: &Counts) -> u64 {
        let sum = |counts: &[u32]| u64::from(counts.iter().sum::<u32>());
        let present = |counts: &[u32]| u64::from(counts.iter().map(|&it| it.min(1)).sum::<u32>());
        let (literals, sequences) = (sum(&counts.literals), sum(&counts.codes[0]));
        // No codeword is shorter than a bit.
        let coded = entropy_bits(&counts.literals).max(literals) * (256 + self.huffman_bits) / 256
            + WEIGHT_BITS * present(&counts.literals)
            + self.huffman_table
            + self.huffman_bytes * literals / 256;
        let field = |(counts, alphabet): (_, &Alphabet)| {
            let states = (sequences / 4).min(1 << alphabet.max_accuracy);
            entropy_bits(counts) + SHARE_BITS * present(counts) + self.fse_states * states / 256
        };
        self.block
            + coded.min(8 * literals)
            + counts.codes.iter().zip(&ALPHABETS).map(field).sum::<u64>()
    }
}
