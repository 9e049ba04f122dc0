//! Huffman codes for literals: their descriptions, and their streams (RFC 8878, 4.2).

use lzkit_cost::huffman::code_lengths;

use super::fse::{Distribution, MIN_ACCURACY, StateTable, finish_backward};
use crate::bits::BitWriter;

pub(super) const MAX_LENGTH: u8 = 11;
const MAX_WEIGHT_ACCURACY: u32 = 6;
/// A description's first byte is below this if the weights are compressed. At most this many can
/// be written directly.
const DIRECT: usize = 128;
/// The codewords that fit one write of 56 bits.
const PER_WRITE: usize = 5;

/// A complete code of two or more symbols.
#[derive(Clone)]
pub(super) struct Code {
    /// 0 for a byte that has no codeword.
    lengths: [u8; 256],
}

impl Code {
    /// The best code for `counts` with no codeword over `max_length`, if there is one.
    pub(super) fn fit(counts: &[u32; 256], max_length: u8) -> Option<Self> {
        counts.iter().filter(|&&count| count > 0).nth(1)?;
        Some(Self { lengths: code_lengths(counts, max_length).ok()?.try_into().ok()? })
    }

    pub(super) fn longest(&self) -> u8 {
        self.lengths.iter().copied().fold(0, u8::max)
    }

    /// The bits of bytes with these `counts`, unless one of them has no codeword.
    pub(super) fn bits(&self, counts: &[u32; 256]) -> Option<u64> {
        let bits = |(&count, length): (&u32, u8)| {
            (count == 0 || length > 0).then_some(u64::from(count) * u64::from(length))
        };
        counts.iter().zip(self.lengths).map(bits).sum()
    }

    /// The shortest description, if the format has room for one.
    pub(super) fn description(&self) -> Option<Vec<u8>> {
        // The last symbol's weight is whatever completes the code.
        let (listed, longest) = (self.lengths.iter().rposition(|&it| it > 0)?, self.longest());
        let weight = |&length: &u8| if length == 0 { 0 } else { longest + 1 - length };
        let weights: Vec<_> = self.lengths[..listed].iter().map(weight).collect();
        let direct = (listed <= DIRECT).then(|| {
            let pairs = weights.chunks(2).map(|pair| pair[0] << 4 | pair.get(1).unwrap_or(&0));
            [(DIRECT - 1 + listed) as u8].into_iter().chain(pairs).collect()
        });
        let compressed =
            (MIN_ACCURACY..=MAX_WEIGHT_ACCURACY).filter_map(|it| compressed_weights(&weights, it));
        direct.into_iter().chain(compressed).min_by_key(Vec::len)
    }

    /// Appends a stream for each of `parts` to `out`, and returns their lengths.
    pub(super) fn write_streams(&self, parts: &[&[u8]], out: &mut Vec<u8>) -> Vec<usize> {
        let codewords = self.codewords();
        let write = |part: &&[u8]| {
            let (start, mut bits) = (out.len(), BitWriter::after(std::mem::take(out)));
            let mut write = |bytes: &[u8]| {
                let (word, width) = bytes.iter().fold((0, 0), |(word, width), &byte| {
                    let length = u32::from(self.lengths[usize::from(byte)]);
                    (word << length | u64::from(codewords[usize::from(byte)]), width + length)
                });
                bits.write(word, width);
            };
            let (first, groups) = part.as_rchunks::<PER_WRITE>();
            groups.iter().rev().for_each(|group| write(group));
            write(first);
            *out = finish_backward(bits);
            out.len() - start
        };
        parts.iter().map(write).collect()
    }

    /// Codewords count up from the longest, and within a length by symbol.
    fn codewords(&self) -> [u16; 256] {
        let mut next = [0; MAX_LENGTH as usize + 1];
        self.lengths.iter().for_each(|&length| next[usize::from(length)] += 1);
        let mut first = 0;
        for count in next[1..].iter_mut().rev() {
            first = (first + std::mem::replace(count, first)) / 2;
        }
        self.lengths.map(|length| {
            next[usize::from(length)] += 1;
            next[usize::from(length)] - 1
        })
    }
}

/// A description in which two states of one table take turns.
fn compressed_weights(weights: &[u8], accuracy: u32) -> Option<Vec<u8>> {
    let (others, &[second_last, last]) = weights.split_last_chunk()?;
    let mut counts = [0; MAX_LENGTH as usize + 1];
    weights.iter().for_each(|&weight| counts[usize::from(weight)] += 1);
    if counts[usize::from(last)] as usize == weights.len() {
        // A table needs two symbols.
        counts[usize::from(last == 0)] = 1;
    }
    let distribution = Distribution::fit(&counts, accuracy)?;
    let table = StateTable::new(&distribution);
    let mut bits = BitWriter::after([vec![0], distribution.description()].concat());
    let mut states = [second_last, last].map(|weight| table.last_state(weight));
    states.rotate_left(others.len() % 2);
    for (index, &weight) in others.iter().enumerate().rev() {
        let (value, width) = table.step(&mut states[index % 2], weight);
        bits.write(value, width);
    }
    states.iter().rev().for_each(|&state| table.write_state(state, &mut bits));
    let mut bytes = finish_backward(bits);
    bytes[0] = Some(bytes.len() - 1).filter(|&len| len < DIRECT)? as u8;
    Some(bytes)
}
