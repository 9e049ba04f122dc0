//! Writing one bit-packed piece of a stream.

use std::array;

pub(super) use lzkit_decode::fast::bit_packing::GROUP;
use multiversion::multiversion;

/// A group's base, and the bits that each symbol needs above it. Symbols wrap around, so small
/// differences of either sign are close together.
#[inline(always)]
fn frame(group: &[u8; GROUP]) -> (u8, usize) {
    let span = |bias: u8| {
        let least = group.iter().fold(u8::MAX, |least, &it| least.min(it ^ bias));
        (group.iter().fold(0, |most, &it| most.max(it ^ bias)) - least, least ^ bias)
    };
    let (span, base) = span(0).min(span(0x80));
    (base, (u8::BITS - span.leading_zeros()) as usize)
}

/// The symbols after the last whole group, if there are any, filled up with copies of one.
#[inline(always)]
fn last_group(tail: &[u8]) -> Option<[u8; GROUP]> {
    tail.first().map(|&first| array::from_fn(|at| tail.get(at).copied().unwrap_or(first)))
}

/// The bytes that `symbols` take, to within one.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt"))]
pub(super) fn size(symbols: &[u8]) -> usize {
    let (groups, tail) = symbols.as_chunks();
    let mut bits = last_group(tail).map_or(0, |group| frame(&group).1);
    for group in groups {
        bits += frame(group).1;
    }
    bits * GROUP / 8 + (3 * symbols.len().div_ceil(GROUP)).div_ceil(2)
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt"))]
pub(super) fn write(symbols: &[u8], out: &mut Vec<u8>) {
    let ((groups, tail), count) = (symbols.as_chunks(), symbols.len().div_ceil(GROUP));
    let (widths, last) = (out.len(), last_group(tail));
    let bases = widths + count.div_ceil(2);
    let mut end = bases + count;
    out.resize(end + count * GROUP, 0);
    for index in 0..count {
        let group = groups.get(index).or(last.as_ref()).expect("the groups were counted");
        let (base, width) = frame(group);
        out[widths + index / 2] |= (width << (index % 2 * 4)) as u8;
        out[bases + index] = base;
        let excesses: [u8; GROUP] = array::from_fn(|at| group[at].wrapping_sub(base));
        let mut words: [u64; 4] =
            array::from_fn(|it| u64::from_le_bytes(excesses.as_chunks().0[it]));
        // Each step closes the gap between the two halves of every part.
        for (half, lower) in [(8, 0x00FF_00FF_00FF_00FF), (16, 0xFFFF_0000_FFFF), (32, 0xFFFF_FFFF)]
        {
            let gap = half - width * half / 8;
            words = array::from_fn(|it| words[it] & lower | (words[it] & !lower) >> gap);
        }
        for word in words {
            out[end..end + 8].copy_from_slice(&word.to_le_bytes());
            end += width;
        }
    }
    out.truncate(end);
}
