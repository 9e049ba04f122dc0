//! The loop over bit-packed groups. It takes no branch on a width.

use super::vector::{NO_BYTE, Vector};
use crate::fast::bit_packing::{GROUP, Groups};

/// How to read eight fields of one width, which fill whole bytes. Each gets a lane of two bytes.
#[derive(Clone, Copy)]
#[repr(align(16))]
struct Fields {
    /// The bytes that hold each field.
    sources: [u8; 16],
    /// The powers of two that move each to its lane's high byte.
    factors: [u8; 16],
    mask: [u8; 16],
}

static FIELDS: [Fields; 9] = {
    let mut all = [Fields { sources: [0; 16], factors: [0; 16], mask: [0; 16] }; 9];
    let mut index = 0;
    while index < 9 * 16 {
        let (width, at) = (index / 16, index % 16);
        let bit = at / 2 * width;
        all[width].sources[at] = (bit / 8 + at % 2) as u8;
        all[width].factors[at] = (256u16 >> (bit % 8)).to_le_bytes()[at % 2];
        all[width].mask[at] = ((1u16 << width) - 1) as u8;
        index += 1;
    }
    all
};

/// These gather the lanes' high bytes into the first half of a vector, and into the second.
const HIGH_BYTES: [[u8; 16]; 2] = {
    const X: u8 = NO_BYTE;
    [
        [1, 3, 5, 7, 9, 11, 13, 15, X, X, X, X, X, X, X, X],
        [X, X, X, X, X, X, X, X, 1, 3, 5, 7, 9, 11, 13, 15],
    ]
};

/// An [`UnpackGroups`](crate::fast::bit_packing::UnpackGroups). It takes the two groups whose widths
/// share a byte at once.
#[inline(always)]
pub(in crate::fast) fn unpack<V: Vector>(groups: Groups, out: &mut [u8]) -> (usize, usize) {
    let (mut done, mut rest) = (0, groups.readable);
    let pairs = out.as_chunks_mut::<GROUP>().0.as_chunks_mut().0.iter_mut();
    for (([first, second], &widths), &[first_base, second_base]) in
        pairs.zip(groups.widths).zip(groups.bases.as_chunks().0)
    {
        let Some(bytes) = rest.first_chunk::<{ 2 * GROUP + 8 }>() else { break };
        let [first_width, second_width] = [widths & 15, widths >> 4].map(usize::from);
        if first_width > 8 || second_width > 8 {
            break;
        }
        unpack_group::<V>(bytes, first_width, first_base, first);
        unpack_group::<V>(&bytes[GROUP / 8 * first_width..], second_width, second_base, second);
        (done, rest) = (done + 2, &rest[GROUP / 8 * (first_width + second_width)..]);
    }
    (done, groups.readable.len() - rest.len())
}

#[inline(always)]
fn unpack_group<V: Vector>(bytes: &[u8], width: usize, base: u8, symbols: &mut [u8; GROUP]) {
    let Fields { sources, factors, mask } = FIELDS[width];
    for (half, symbols) in symbols.as_chunks_mut().0.iter_mut().enumerate() {
        let mut excess = V::new([0; 16]);
        for (part, high_bytes) in HIGH_BYTES.into_iter().enumerate() {
            let bytes = bytes[(2 * half + part) * width..].first_chunk().copied();
            let lanes = V::new(bytes.unwrap_or_default()).shuffle(V::new(sources));
            excess = excess.add(lanes.multiply_pairs(V::new(factors)).shuffle(V::new(high_bytes)));
        }
        *symbols = excess.and(V::new(mask)).add(V::new([base; 16])).bytes();
    }
}
