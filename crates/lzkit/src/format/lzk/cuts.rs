//! Where a stream changes its Huffman table. Each of these is a [`Cuts`](lzkit_codec::fast::Cuts).

use lzkit_codec::fast::{count_bytes, entropy_bits};
use lzkit_partition::{Bits, Cost, Measure, Options, Search};

pub(super) fn none(stream: &[u8], _: u64) -> Vec<usize> {
    vec![stream.len()]
}

/// Cuts where the next 4 KiB cost less with a table of their own than with the text before them.
pub(super) fn quick(stream: &[u8], table_bits: u64) -> Vec<usize> {
    const STEP: usize = 4 << 10;
    if stream.len() < 2 * STEP {
        return vec![stream.len()];
    }
    let (mut ends, mut piece, mut piece_bits) = (Vec::new(), [0; 256], 0);
    for (index, bytes) in stream.chunks(STEP).enumerate() {
        let next = count_bytes(bytes);
        let joined = std::array::from_fn(|byte| piece[byte] + next[byte]);
        let (next_bits, joined_bits) = (entropy_bits(&next), entropy_bits(&joined));
        if piece_bits + next_bits + table_bits < joined_bits {
            ends.push(index * STEP);
            (piece, piece_bits) = (next, next_bits);
        } else {
            (piece, piece_bits) = (joined, joined_bits);
        }
    }
    ends.push(stream.len());
    ends
}

/// [`optimal`] takes a seventh of effort 4's time, so that spends it only where cuts are likely.
pub(super) fn optimal_if_mixed(stream: &[u8], table_bits: u64) -> Vec<usize> {
    match quick(stream, table_bits) {
        whole if whole.len() == 1 => whole,
        _ => optimal(stream, table_bits),
    }
}

/// The partition of least order-0 entropy, to within a tenth, of those that cut at 64 places.
pub(super) fn optimal(stream: &[u8], table_bits: u64) -> Vec<usize> {
    let cost = Cost::new(Measure::Plain, 0).with_piece_bits(Bits::whole(table_bits));
    let options = Options::new(Search::Within(0.1)).with_step((stream.len() / 64).max(256));
    let partition = lzkit_partition::partition(stream, &cost, &options);
    partition.map_or_else(|_| vec![stream.len()], |partition| partition.ends)
}
