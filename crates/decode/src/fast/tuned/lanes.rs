//! The loop over Huffman codewords, which keeps the next bits of each lane in a register.

use core::array;

use super::copy;
use crate::fast::huffman::{DecodingTable, LANES};

/// The codewords that one load of 57 bits is sure to hold, and the most bytes that they take.
const PER_LOAD: usize = 5;
const BYTES_PER_LOAD: usize = 7;

/// A [`DecodeLanes`](crate::fast::huffman::DecodeLanes) for the first `N` lanes.
#[inline(always)]
pub(in crate::fast) fn decode<const N: usize>(
    table: &DecodingTable,
    readable: &[u8],
    positions: &mut [usize; LANES],
    out: &mut [u8],
) -> usize {
    let positions = &mut positions[..N];
    let mut rounds = out.as_chunks_mut::<N>().0.as_chunks_mut::<PER_LOAD>().0;
    let mut done = 0;
    loop {
        let furthest = positions.iter().max().map_or(0, |bit| bit / 8 + 8);
        let safe = (readable.len().saturating_sub(furthest) / BYTES_PER_LOAD).min(rounds.len());
        let Some(batch @ [_, ..]) = rounds.split_off_mut(..safe) else { return done };
        done += safe * N * PER_LOAD;
        for round in batch {
            // The top bit moves down with the rest, and so counts the bits consumed.
            // SAFETY: the batch ends before any lane can come within eight bytes of the end.
            let load =
                |lane: usize| unsafe { copy::bits(readable.as_ptr(), positions[lane]) } | 1 << 63;
            let mut words: [u64; N] = array::from_fn(load);
            for symbols in round {
                for (symbol, word) in symbols.iter_mut().zip(&mut words) {
                    let [length, found] = table.entry(*word);
                    *word = word.wrapping_shr((*length).into());
                    // SAFETY: it writes through a reference. Being volatile keeps the compiler from
                    // gathering the bytes in vectors, which is slower.
                    unsafe { core::ptr::write_volatile(symbol, *found) };
                }
            }
            for (position, word) in positions.iter_mut().zip(words) {
                // SAFETY: as above. The positions stay in memory, and leave the registers free.
                unsafe {
                    core::ptr::write_volatile(position, *position + word.leading_zeros() as usize)
                };
            }
        }
    }
}
