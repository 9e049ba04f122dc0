//! The loop over bit-packed groups. It is safe code that compiles to vectors, and takes no branch on
//! a width.

use core::array;

use crate::fast::bit_packing::{GROUP, Groups};

/// Eight fields are spread over a word's bytes in three steps. Each keeps the lower half of every
/// part in place, and moves the upper half up to the middle of the part.
#[derive(Clone, Copy)]
struct Step {
    lower: [u64; 4],
    upper: [u64; 4],
    shift: [u64; 4],
}

/// The steps for each width, with every word repeated as a vector needs it.
static STEPS: [[Step; 3]; 9] = {
    let mut steps = [[Step { lower: [0; 4], upper: [0; 4], shift: [0; 4] }; 3]; 9];
    let mut index = 0;
    while index < 9 * 3 {
        let (width, half) = (index as u64 / 3, 32 >> (index % 3));
        let bits = width * half / 8;
        let lower = ((1 << bits) - 1) * (u64::MAX / (u64::MAX >> (64 - 2 * half)));
        steps[index / 3][index % 3] =
            Step { lower: [lower; 4], upper: [lower << half; 4], shift: [half - bits; 4] };
        index += 1;
    }
    steps
};

/// An [`UnpackGroups`](crate::fast::bit_packing::UnpackGroups).
#[inline(always)]
pub(in crate::fast) fn unpack(groups: Groups, out: &mut [u8]) -> (usize, usize) {
    let (mut done, mut rest) = (0, groups.readable);
    for (symbols, &base) in out.as_chunks_mut::<GROUP>().0.iter_mut().zip(groups.bases) {
        let (width, Some(bytes)) = (groups.width(done).min(8), rest.first_chunk::<GROUP>()) else {
            break;
        };
        let word = |part: usize| u64::from_le_bytes(array::from_fn(|at| bytes[part * width + at]));
        let mut words: [u64; 4] = array::from_fn(word);
        for Step { lower, upper, shift } in &STEPS[width] {
            words = array::from_fn(|it| {
                words[it] & lower[it] | words[it] << (shift[it] % 64) & upper[it]
            });
        }
        // The top bit of each byte is added apart, so that no carry leaves its byte.
        let (bases, tops) = (u64::from(base) * (u64::MAX / 0xFF), u64::MAX / 0xFF * 0x80);
        for (symbols, word) in symbols.as_chunks_mut().0.iter_mut().zip(words) {
            *symbols = (((word & !tops) + (bases & !tops)) ^ ((word ^ bases) & tops)).to_le_bytes();
        }
        (done, rest) = (done + 1, &rest[GROUP * width / 8..]);
    }
    (done, groups.readable.len() - rest.len())
}
