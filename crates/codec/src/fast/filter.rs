//! Applying filters, and listing their regions at the start of a payload.

use std::borrow::Cow;
use std::ops::Range;

use lzkit_cost::profile::{Profile, Step, Work};
use lzkit_cost::token::{BIT, Rates};
use lzkit_decode::fast::Filter;
use lzkit_decode::fast::filter::{REGIONS, move_arm64_targets, move_x86_targets};
pub use lzkit_decode::fast::filter::{Region, Regions};
use lzkit_decode::varint;
use multiversion::multiversion;

use super::survey::region_work;
use super::{Encoded, count_bytes, entropy_bits};

/// The most bytes that are transposed together. They and their copy fit a second-level cache.
pub const TRANSPOSED: usize = 256 << 10;

/// The regions that put `range` of `block` through `filter`, ascending.
pub fn regions(block: &[u8], range: Range<usize>, filter: Filter, rates: &Rates) -> Vec<Region> {
    let Filter::Transpose(stride) = filter else { return vec![Region::new(range, filter)] };
    let stride = usize::from(stride);
    let records = (range.len() / stride).div_ceil(range.len().div_ceil(TRANSPOSED));
    // Planes that are an odd number of cache lines apart do not evict each other.
    let size = (records.div_ceil(64) | 1) * 64 * stride;
    let region = |start: usize| {
        let mut region = Region::new(start..range.end.min(start + size), filter);
        let bytes = &block[region.range.clone()];
        (0..stride)
            .for_each(|plane| region.set_order(plane, best_order(bytes, stride, plane, rates)));
        region
    };
    range.clone().step_by(size).map(region).collect()
}

/// How often it pays to replace a plane by its differences, judging by the entropy of a sample.
fn best_order(bytes: &[u8], stride: usize, plane: usize, rates: &Rates) -> u8 {
    const RUNS: usize = 32;
    const RUN: usize = 16;
    /// The sample's entropy is uncertain by about this much a byte.
    const NOISE: u32 = BIT / 16;
    let Some(slack) = (bytes.len() / stride).checked_sub(RUN + 3) else { return 0 };
    let mut samples = [[0; RUNS * RUN]; 4];
    let runs = RUNS.min(1 + slack / RUN);
    for run in 0..runs {
        let first = slack * (2 * run + 1) / (2 * runs);
        let mut values: [u8; RUN + 3] =
            std::array::from_fn(|at| bytes[(first + at) * stride + plane]);
        for sample in &mut samples {
            sample[run * RUN..][..RUN].copy_from_slice(&values[3..]);
            values = std::array::from_fn(|at| values[at].wrapping_sub(values[at.max(1) - 1]));
        }
    }
    let step = u64::from(rates.price(Step::DeltaByte, runs * RUN) + NOISE * (runs * RUN) as u32);
    let cost = |&order: &u8| {
        let bits = entropy_bits(&count_bytes(&samples[usize::from(order)][..runs * RUN]));
        bits * u64::from(BIT) + u64::from(order) * step
    };
    (0..4).min_by_key(cost).unwrap_or(0)
}

/// `block` with these ascending `regions` filtered.
pub fn apply<'a>(block: &'a [u8], regions: &[Region]) -> Cow<'a, [u8]> {
    apply_in(Vec::new(), block, regions)
}

/// Like [`apply`], in the memory of `filtered`.
pub fn apply_in<'a>(mut filtered: Vec<u8>, block: &'a [u8], regions: &[Region]) -> Cow<'a, [u8]> {
    if regions.is_empty() {
        return block.into();
    }
    filtered.clear();
    filtered.reserve_exact(block.len());
    for region in regions {
        filtered.extend_from_slice(&block[filtered.len()..region.range.end]);
        apply_to(region, &block[region.range.clone()], &mut filtered[region.range.start..]);
    }
    filtered.extend_from_slice(&block[filtered.len()..]);
    filtered.into()
}

/// Filters `bytes`, which is a copy of `original`.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt"))]
fn apply_to(region: &Region, original: &[u8], bytes: &mut [u8]) {
    match region.filter {
        Filter::X86 => move_x86_targets::<true>(bytes, region.range.start),
        Filter::Arm64 => move_arm64_targets::<true>(bytes, region.range.start),
        Filter::Delta(stride) => subtract(bytes, original, stride.into()),
        Filter::Transpose(stride) => {
            let (stride, records) = (usize::from(stride), bytes.len() / usize::from(stride));
            let mut before = Vec::new();
            for (plane, values) in bytes.chunks_exact_mut(records.max(1)).take(stride).enumerate() {
                // With a constant stride, the loop compiles to vectors.
                match stride {
                    2 => gather(values, &original[plane..], 2),
                    3 => gather(values, &original[plane..], 3),
                    4 => gather(values, &original[plane..], 4),
                    _ if records > 0 => gather(values, &original[plane..], stride),
                    _ => {}
                }
                for _ in 0..region.order(plane) {
                    values.clone_into(&mut before);
                    subtract(values, &before, 1);
                }
            }
        }
        _ => unreachable!("every filter is listed"),
    }
}

#[inline(always)]
fn gather(values: &mut [u8], records: &[u8], stride: usize) {
    let Some((last, values)) = values.split_last_mut() else { return };
    *last = records[values.len() * stride];
    values
        .iter_mut()
        .zip(records.chunks_exact(stride))
        .for_each(|(value, record)| *value = record[0]);
}

#[inline(always)]
fn subtract(bytes: &mut [u8], original: &[u8], stride: usize) {
    let later = bytes.get_mut(stride..).unwrap_or_default();
    later.iter_mut().zip(original).for_each(|(byte, earlier)| *byte = byte.wrapping_sub(*earlier));
}

/// The predicted time of restoring `regions`.
pub fn picoseconds(regions: &[Region], profile: &Profile) -> u64 {
    let mut work = Work::default();
    regions.iter().for_each(|region| work += &region_work(region));
    profile.predict(&work)
}

/// What a payload starts with if its block of `size` bytes has these ascending `regions`. It is
/// like a section that decodes to nothing.
pub fn list(regions: &[Region], size: usize, profile: &Profile) -> Option<Encoded> {
    let (mut list, mut end) = (Vec::new(), size);
    for region in regions.iter().rev() {
        varint::write((end - region.range.end) as u64, &mut list);
        varint::write(region.range.len() as u64, &mut list);
        list.push(region.filter.kind());
        if let Filter::Delta(stride) | Filter::Transpose(stride) = region.filter {
            list.push(stride);
        }
        list.extend_from_slice(region.orders());
        end = region.range.start;
    }
    let mut bytes = vec![REGIONS];
    varint::write(list.len() as u64, &mut bytes);
    bytes.extend_from_slice(&list);
    let picoseconds = picoseconds(regions, profile);
    (!list.is_empty()).then_some(Encoded { range: 0..0, bytes, picoseconds, version: 2 })
}
