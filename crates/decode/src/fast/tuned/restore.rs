//! Undoing filters, sixteen bytes at a time. The plain code finishes the end of each region.

use core::array;

use super::SPARES_CODE;
use super::vector::{NO_BYTE, Vector};
use crate::fast::filter::{
    Filter, Region, add_differences, move_arm64_targets, move_x86_target, precedes_x86_target,
};

/// Restores a region of `block`. If it is transposed, `copy` must be at least as long.
#[inline(always)]
pub(super) fn restore<V: Vector>(region: &Region, block: &mut [u8], copy: &mut [u8]) {
    let (start, bytes) = (region.range.start, &mut block[region.range.clone()]);
    match region.filter {
        Filter::X86 => restore_x86::<V>(bytes, start),
        Filter::Arm64 => move_arm64_targets::<false>(bytes, start),
        Filter::Delta(stride @ ..=16) => add_near_differences::<V>(bytes, stride.into()),
        Filter::Delta(stride) => add_far_differences::<V>(bytes, stride.into()),
        Filter::Transpose(stride) => {
            let stride = usize::from(stride);
            let records = bytes.len() / stride;
            let (bytes, planes) = (&mut bytes[..records * stride], &mut copy[..records * stride]);
            for plane in 0..stride {
                let range = plane * records..(plane + 1) * records;
                let (from, to) = (&bytes[range.clone()], &mut planes[range]);
                match region.order(plane) {
                    0 => to.copy_from_slice(from),
                    1 => sum_plane::<V, 1>(from, to),
                    2 => sum_plane::<V, 2>(from, to),
                    _ => sum_plane::<V, 3>(from, to),
                }
            }
            match stride {
                1 => bytes.copy_from_slice(planes),
                // The commonest strides get loops in which they are constants.
                2 => interleave::<V, 2>(planes, 2, bytes),
                4 if !SPARES_CODE => interleave::<V, 4>(planes, 4, bytes),
                3 | 4 => interleave::<V, 4>(planes, stride, bytes),
                5..=8 => interleave::<V, 8>(planes, stride, bytes),
                _ => interleave::<V, 16>(planes, stride, bytes),
            }
        }
    }
}

#[inline(always)]
fn load<V: Vector>(bytes: &[u8], at: usize) -> V {
    V::new(*bytes[at..at + 16].first_chunk().expect("the slice is that long"))
}

#[inline(always)]
fn indexes<V: Vector>(source: impl Fn(usize) -> Option<usize>) -> V {
    V::new(array::from_fn(|at| source(at).map_or(NO_BYTE, |index| index as u8)))
}

/// Running sums at a stride of up to 16. Each step doubles the number of terms in a sum.
struct Sums<V> {
    steps: [V; 4],
    /// For each byte, the last of the vector before that is a whole number of strides away.
    carried: V,
}

impl<V: Vector> Sums<V> {
    #[inline(always)]
    fn new(stride: usize) -> Self {
        let mut steps = [V::new([0; 16]); 4];
        for (step, shift) in steps.iter_mut().enumerate() {
            *shift = indexes(|at| at.checked_sub(stride << step));
        }
        Self { steps, carried: indexes(|at| Some(16 + at % stride - stride)) }
    }

    #[inline(always)]
    fn within(&self, differences: V) -> V {
        let [a, b, c, d] = self.steps;
        let sums = differences.add(differences.shuffle(a));
        let sums = sums.add(sums.shuffle(b));
        let sums = sums.add(sums.shuffle(c));
        sums.add(sums.shuffle(d))
    }
}

#[inline(always)]
fn add_near_differences<V: Vector>(bytes: &mut [u8], stride: usize) {
    let (sums, mut last) = (Sums::<V>::new(stride), V::new([0; 16]));
    for chunk in bytes.as_chunks_mut().0 {
        last = sums.within(V::new(*chunk)).add(last.shuffle(sums.carried));
        *chunk = last.bytes();
    }
    add_differences(bytes, stride, bytes.len() / 16 * 16);
}

/// The sums of the last record stay in vectors of their own. Loading them back from the output would
/// wait for two stores each time.
#[inline(always)]
fn add_far_differences<V: Vector>(bytes: &mut [u8], stride: usize) {
    let (mut sums, mut start) = ([V::new([0; 16]); 16], 0);
    let (last, sums) = (stride - 16, &mut sums[..stride.div_ceil(16)]);
    for record in bytes.chunks_exact_mut(stride) {
        for (index, sum) in sums.iter_mut().enumerate() {
            *sum = sum.add(load(record, last.min(16 * index)));
        }
        for (index, sum) in sums.iter().enumerate() {
            record[last.min(16 * index)..][..16].copy_from_slice(&sum.bytes());
        }
        start += stride;
    }
    add_differences(bytes, stride, start);
}

#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
fn sum_plane<V: Vector, const ORDER: usize>(from: &[u8], to: &mut [u8]) {
    let (sums, mut totals) = (Sums::<V>::new(1), [V::new([0; 16]); ORDER]);
    let ((chunks, tail), (targets, end)) = (from.as_chunks(), to.as_chunks_mut());
    let mut padded = [0; 16];
    padded[..tail.len()].copy_from_slice(tail);
    for (chunk, target) in chunks.iter().zip(targets) {
        *target = sum_orders(&sums, &mut totals, *chunk);
    }
    end.copy_from_slice(&sum_orders(&sums, &mut totals, padded)[..tail.len()]);
}

/// Each of `totals` has the last sum of its order in every byte. It does not wait for the output, so
/// one addition is all that links a vector to the next.
#[inline(always)]
fn sum_orders<V: Vector>(sums: &Sums<V>, totals: &mut [V], differences: [u8; 16]) -> [u8; 16] {
    let mut values = V::new(differences);
    for total in totals {
        let within = sums.within(values);
        values = within.add(*total);
        *total = total.add(within.shuffle(sums.carried));
    }
    values.bytes()
}

/// Turns planes into records, in tiles of `PLANES` planes and 16 records.
#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
fn interleave<V: Vector, const PLANES: usize>(planes: &[u8], stride: usize, out: &mut [u8]) {
    let (records, per_vector, width) = (out.len() / stride, 16 / PLANES, stride.min(PLANES));
    // A tile that is wider than a record leaves gaps, and closing them leaves bytes of no use at the
    // end of a vector. The next store covers those, so the last records are left to the plain loop.
    let close_gaps: V = indexes(|at| Some(at / width * PLANES + at % width).filter(|&it| it < 16));
    let tiled = records.saturating_sub(per_vector + 1) / 16 * 16;
    for first_plane in (0..stride).step_by(PLANES).map(|plane| plane.min(stride - width)) {
        let sources: [&[[u8; 16]]; PLANES] = array::from_fn(|plane| {
            let start = (first_plane + plane.min(width - 1)) * records;
            &planes[start..].as_chunks().0[..tiled / 16]
        });
        for tile in 0..tiled / 16 {
            let mut rows = [V::new([0; 16]); PLANES];
            for plane in 0..PLANES {
                rows[plane] = V::new(sources[plane][tile]);
            }
            for _ in 0..PLANES.ilog2() {
                let before = rows;
                for pair in 0..PLANES / 2 {
                    [rows[2 * pair], rows[2 * pair + 1]] =
                        before[pair].zip(before[pair + PLANES / 2]);
                }
            }
            let (out, step) = (&mut out[16 * tile * stride + first_plane..], per_vector * stride);
            let out = &mut out[..(PLANES - 1) * step + 16];
            for (index, row) in rows.into_iter().enumerate() {
                let row = if PLANES == 2 || PLANES == 16 { row } else { row.shuffle(close_gaps) };
                out[index * step..][..16].copy_from_slice(&row.bytes());
            }
        }
    }
    for record in tiled..records {
        (0..stride)
            .for_each(|plane| out[record * stride + plane] = planes[plane * records + record]);
    }
}

/// Lists the bytes that may precede a target, and then converts them. A single loop would guess wrong
/// at each.
#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
fn restore_x86<V: Vector>(bytes: &mut [u8], start: usize) {
    const STRETCH: usize = 4 << 10;
    /// So many are listed from 64 bytes whether they are there or not, which spares a branch.
    const USUAL: usize = 4;
    let (mut found, mut next) = ([0u16; STRETCH + USUAL], 0);
    for first in (0..bytes.len()).step_by(STRETCH) {
        let (stretch, mut count) = (&bytes[first..bytes.len().min(first + STRETCH)], 0);
        let (chunks, tail) = stretch.as_chunks::<64>();
        let (mut last, mut previous) = ([0; 64], bytes[first.saturating_sub(1)]);
        last[..tail.len()].copy_from_slice(tail);
        for (index, chunk) in chunks.iter().chain((!tail.is_empty()).then_some(&last)).enumerate() {
            let mut flags = x86_flags::<V>(previous, chunk);
            let total = count + flags.count_ones() as usize;
            loop {
                for place in &mut found[count..count + USUAL] {
                    *place = (64 * index) as u16 + flags.trailing_zeros() as u16;
                    flags &= flags.wrapping_sub(1);
                }
                if flags == 0 {
                    break;
                }
                count += USUAL;
            }
            (count, previous) = (total, chunk[63]);
        }
        for at in found[..count].iter().map(|&at| first + usize::from(at)) {
            // Neither byte of the instruction may be part of the target before.
            if at >= next + usize::from(bytes[at] != 0xE8)
                && let Some(field) = bytes[at + 1..].first_chunk_mut()
            {
                next = at + 5;
                move_x86_target::<false>(field, start + next);
            }
        }
    }
}

/// A bit for each byte of `chunk` that precedes a target, given the `previous` byte.
#[inline(always)]
fn x86_flags<V: Vector>(previous: u8, chunk: &[u8; 64]) -> u64 {
    let (mut calls, mut bases, mut opcodes) = (0, 0, 0);
    for (part, bytes) in chunk.as_chunks::<16>().0.iter().enumerate() {
        macro_rules! flags {
            ($byte:ident => $test:expr) => {{
                let mut marks = [0; 16];
                for (mark, &$byte) in marks.iter_mut().zip(bytes) {
                    *mark = u8::from($test).wrapping_neg();
                }
                u64::from(V::new(marks).top_bits()) << (16 * part)
            }};
        }
        calls |= flags!(byte => precedes_x86_target(0, byte));
        bases |= flags!(byte => byte & 0xC7 == 0x05);
        opcodes |= flags!(byte => precedes_x86_target(byte, 0x05));
    }
    calls | bases & (opcodes << 1 | u64::from(precedes_x86_target(previous, 0x05)))
}
