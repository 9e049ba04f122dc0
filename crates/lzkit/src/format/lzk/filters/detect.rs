//! Finding, from its bytes alone, the stretches of a block that look like code or like records.

use std::ops::Range;

use lzkit_codec::fast::Filter;
use lzkit_partition::{Bits, PricedWindows, Search, shortest_path};
use multiversion::multiversion;

/// Stretches are made of granules of this size, each of which is judged by a sample.
const GRANULE: usize = 16 << 10;
/// A shorter block cannot gain much more than a list of regions takes.
const SHORTEST_BLOCK: usize = 2 << 10;

/// A gain is in 64ths of a bit for each byte. It is a guess, which only a trial confirms.
type Gain = u32;
const ONE_BIT: Gain = 64;
/// Text and noise gain less than this at any stride.
const LEAST_GAIN: Gain = ONE_BIT * 3 / 8;
/// Code has a stride too, but must not be taken for records.
const CODE_GAIN: Gain = 3 * ONE_BIT;

/// How much time goes into detection.
#[derive(Clone, Copy)]
pub(super) struct Care {
    /// The bytes of a granule's sample, a multiple of 64.
    pub(super) sample: usize,
    pub(super) max_stride: u8,
    /// A stretch must gain this many bits a byte over one granule to be worth a trial of its own.
    pub(super) stretch_bits: u64,
}

/// A part of a block, and the filter that may suit it. A transposition stands for a delta too.
#[derive(Clone)]
pub(super) struct Stretch {
    pub(super) range: Range<usize>,
    pub(super) filter: Filter,
}

/// The stretches of `block`, ascending.
pub(super) fn stretches(block: &[u8], care: Care) -> Vec<Stretch> {
    if block.len() < SHORTEST_BLOCK {
        return Vec::new();
    }
    let filters = [None, Some(Filter::X86), Some(Filter::Arm64)].into_iter();
    let filters: Vec<_> =
        filters.chain((1..=care.max_stride).map(|it| Some(Filter::Transpose(it)))).collect();
    let granules = (block.len() + GRANULE / 2).div_euclid(GRANULE).max(1);
    let bound = |granule: usize| if granule == granules { block.len() } else { granule * GRANULE };
    let gains: Vec<_> =
        (0..granules).map(|it| gains(&block[bound(it)..bound(it + 1)], care)).collect();

    // What each filter that is best somewhere loses to the best, summed up to each granule.
    let best = |gains: &Vec<Gain>| {
        (0..filters.len()).rev().max_by_key(|&filter| gains[filter]).unwrap_or(0)
    };
    let mut contenders: Vec<usize> = gains.iter().map(best).chain([0]).collect();
    contenders.sort_unstable();
    contenders.dedup();
    if contenders == [0] {
        return Vec::new();
    }
    let mut losses = vec![vec![0; contenders.len()]];
    for gains in &gains {
        let (most, sums) = (gains[best(gains)], contenders.iter().zip(&losses[losses.len() - 1]));
        losses.push(sums.map(|(&filter, sum)| sum + most - gains[filter]).collect());
    }
    let loss = |granules: Range<usize>| {
        losses[granules.end]
            .iter()
            .zip(&losses[granules.start])
            .map(|(after, before)| after - before)
    };
    let price = |granules: Range<usize>| {
        let least = u64::from(loss(granules).min().unwrap_or(0));
        Bits::whole(least + care.stretch_bits * u64::from(ONE_BIT))
    };
    let mut windows = PricedWindows::new((1..=granules).collect(), price);
    let Ok(partition) = shortest_path(&mut windows, Search::Within(0.3), None, |_| ()) else {
        return Vec::new();
    };

    let (mut stretches, mut start) = (Vec::<Stretch>::new(), 0);
    for end in partition.ends {
        let filter =
            loss(start..end).zip(&contenders).min().and_then(|(_, &filter)| filters[filter]);
        let range = bound(start)..bound(end);
        match (stretches.last_mut(), filter) {
            (Some(last), _) if filter == Some(last.filter) && last.range.end == range.start => {
                last.range.end = range.end
            }
            (_, Some(filter)) => stretches.push(Stretch { range, filter }),
            _ => {}
        }
        start = end;
    }
    stretches
}

/// The gain of no filter, of the two for code, and of each stride.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt"))]
fn gains(granule: &[u8], care: Care) -> Vec<Gain> {
    let len = care.sample.min((granule.len() - 256) / 64 * 64);
    let start = 256.max((granule.len() - len) / 8 * 4);
    let sample = &granule[start..start + len];
    let mut gains = vec![LEAST_GAIN, 0, 0];
    let mut bits = Vec::with_capacity(care.max_stride.into());
    for stride in 1..=usize::from(care.max_stride) {
        bits.push(difference_bits(sample, &granule[start - stride..]) * ONE_BIT / len as u32);
    }
    // Most strides are wrong, and show what the bytes take without one.
    let usual = bits.iter().sum::<u32>() / bits.len() as u32;
    // A multiple of the right stride does about as well, and must lose to it.
    let gain =
        |(stride, &bits): (u32, &u32)| usual.saturating_sub(bits + 2 * stride.ilog2() + stride / 8);
    gains.extend((1..).zip(&bits).map(gain));

    // Compiled code has a call in about every hundred bytes, and noise in every 30,000.
    let code_gain =
        |calls: u32| (calls * CODE_GAIN * 200 / len as u32).min(CODE_GAIN) * u32::from(calls > 1);
    let (mut x86_calls, mut arm64_calls) = (0, 0);
    for ((&opcode, &middle), &top) in sample.iter().zip(&sample[3..]).zip(&sample[4..]) {
        x86_calls +=
            u32::from((opcode == 0xE8) & (top.wrapping_add(1) < 2) & ((middle ^ top) < 0xC0));
    }
    for &word in sample.as_chunks().0 {
        // A BL within 8 MiB.
        let top = u32::from_le_bytes(word) >> 21;
        arm64_calls += u32::from((top == 0x94 << 3) | (top == (0x98 << 3) - 1));
    }
    (gains[1], gains[2]) = (code_gain(x86_calls), code_gain(arm64_calls));
    gains
}

/// About the bits that the differences of two samples take: two for each factor of four in size.
#[inline(always)]
fn difference_bits(bytes: &[u8], earlier: &[u8]) -> u32 {
    // A lane can hold the sum of 63 bytes.
    let mut total = 0;
    for (bytes, earlier) in bytes.chunks(1024).zip(earlier.chunks(1024)) {
        let mut sums = [0u8; 32];
        for (bytes, earlier) in bytes.as_chunks::<32>().0.iter().zip(earlier.as_chunks::<32>().0) {
            for lane in 0..32 {
                let size = (bytes[lane].wrapping_sub(earlier[lane]) as i8).wrapping_abs();
                let factors = u8::from(size > 0)
                    + u8::from(size > 3)
                    + u8::from(size > 15)
                    + u8::from(size > 47);
                sums[lane] = sums[lane].wrapping_add(factors);
            }
        }
        total += 2 * sums.iter().map(|&sum| u32::from(sum)).sum::<u32>();
    }
    total
}
