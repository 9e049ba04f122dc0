//! Where a stream changes its Huffman table. Each of these is a [`Cuts`](lzkit_codec::fast::Cuts).

use lzkit_codec::fast::{count_bytes, entropy_bits, log2};
use lzkit_partition::{Bits, Cost, Measure, Options, Search};

pub(super) fn none(stream: &[u8], _: u64) -> Vec<usize> {
    vec![stream.len()]
}

/// Cuts where the next few KiB cost less with a table of their own than with the text before them.
pub(super) fn quick(stream: &[u8], table_bits: u64) -> Vec<usize> {
    // A power of two could fall in step with pages, and see half of two kinds in each.
    const STEP: usize = 3 << 10;
    if stream.len() < 2 * STEP {
        return vec![stream.len()];
    }
    // A table also takes time to make, so it must pay for itself twice.
    let table_bits = 2 * table_bits;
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

/// The partition of least order-0 entropy, to within a tenth, of those that cut at 64 places. If that
/// has many pieces, there are likely more to find, and it looks closer.
pub(super) fn optimal(stream: &[u8], table_bits: u64) -> Vec<usize> {
    const FINE_STEP: usize = 1 << 10;
    let cost = Cost::new(Measure::Plain, 0).with_piece_bits(Bits::whole(table_bits));
    let ends_at = |step| {
        let options = Options::new(Search::Within(0.1)).with_step(step);
        lzkit_partition::partition(stream, &cost, &options).map_or(vec![stream.len()], |it| it.ends)
    };
    let mut step = (stream.len() / 64).max(256);
    let mut ends = ends_at(step);
    if ends.len() > 12 && step > FINE_STEP {
        (step, ends) = (FINE_STEP, ends_at(FINE_STEP));
    }
    for cut in 0..ends.len() - 1 {
        let start = cut.checked_sub(1).map_or(0, |before| ends[before]);
        ends[cut] = start + moved_cut(&stream[start..ends[cut + 1]], ends[cut] - start, step);
    }
    ends
}

/// The best place within `step` of `cut` to change from the code of the bytes before it to that of
/// those after. Both parts keep a byte.
fn moved_cut(bytes: &[u8], cut: usize, step: usize) -> usize {
    let [before, after] = [&bytes[..cut], &bytes[cut..]].map(|part| {
        count_bytes(part)
            .map(|count| (64.0 * (log2(part.len() as f32) - log2(count as f32 + 0.1))) as i64)
    });
    let first = cut.saturating_sub(step).max(1);
    let (mut loss, mut best) = (0, (0, first));
    for (end, &byte) in (first + 1..bytes.len().min(cut + step)).zip(&bytes[first..]) {
        loss += before[usize::from(byte)] - after[usize::from(byte)];
        best = best.min((loss, end));
    }
    best.1
}
