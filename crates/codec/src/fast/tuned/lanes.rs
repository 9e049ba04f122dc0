//! The loop over Huffman words, which keeps the next bits of each lane in a register.

use std::array;

use super::copy;
use crate::fast::huffman::{LANES, Piece};

/// The words that one load of 57 bits is sure to hold, and the most bytes that they take.
const PER_LOAD: usize = 5;
const BYTES_PER_LOAD: usize = 7;

/// A [`DecodeLanes`](crate::fast::huffman::DecodeLanes).
#[inline(always)]
pub(in crate::fast) fn decode(
    piece: &Piece,
    room: &[u8],
    positions: &mut [usize; LANES],
    out: &mut [u8],
) -> usize {
    let mut rounds = out.as_chunks_mut::<{ LANES * PER_LOAD }>().0;
    let mut done = 0;
    loop {
        let furthest = positions.iter().max().map_or(0, |bit| bit / 8 + 8);
        let safe = (room.len().saturating_sub(furthest) / BYTES_PER_LOAD).min(rounds.len());
        let Some(batch @ [_, ..]) = rounds.split_off_mut(..safe) else { return done };
        done += safe * LANES * PER_LOAD;
        for round in batch {
            // The top bit moves down with the rest, and so counts the bits consumed.
            // SAFETY: the batch ends before any lane can come within eight bytes of the end.
            let load =
                |lane: usize| unsafe { copy::bits(room.as_ptr(), positions[lane]) } | 1 << 63;
            let mut words: [u64; LANES] = array::from_fn(load);
            for symbols in round.as_chunks_mut::<LANES>().0 {
                for (symbol, word) in symbols.iter_mut().zip(&mut words) {
                    let [length, found] = piece.entry(*word);
                    *word = word.wrapping_shr((*length).into());
                    // SAFETY: it writes through a reference. Being volatile keeps the compiler from
                    // gathering the bytes in vectors, which is slower.
                    unsafe { std::ptr::write_volatile(symbol, *found) };
                }
            }
            for (position, word) in positions.iter_mut().zip(words) {
                // SAFETY: as above. The positions stay in memory, and leave the registers free.
                unsafe {
                    std::ptr::write_volatile(position, *position + word.leading_zeros() as usize)
                };
            }
        }
    }
}
