//! Payloads that take the steps which format version 2 added, other than those of its tokens.

use lzkit_codec::fast::filter::{self, Region, TRANSPOSED};
use lzkit_codec::fast::{Encoder, Filter};
use lzkit_cost::profile::{Profile, Step};
use lzkit_cost::token::{Lambda, Rates, Token};
use rand::Rng;
use rand_chacha::ChaCha8Rng;

/// About the section of one plane.
const SECTION: usize = 64 << 10;

/// Payloads of a block of `size` bytes, which is a multiple of [`TRANSPOSED`].
pub(super) fn payloads(rng: &mut ChaCha8Rng, size: usize) -> Vec<Vec<u8>> {
    let profile = Profile::from_fn(|step| if step == Step::HuffmanByte { 100_000 } else { 0 });
    let rates = Rates { profile: &profile, lambda: Lambda::new(1, 1000) };
    let encoder = Encoder::new(rates, |stream, _| vec![stream.len()]).up_to_version(2);
    let sections = || (0..size).step_by(SECTION).map(|start| start..start + SECTION);
    let mut noise = vec![0u8; size];
    rng.fill(noise.as_mut_slice());

    let mut payloads = Vec::new();
    // Literals that are all bit-packed, and then some between plain pieces.
    for period in [1, 3] {
        let small = |(at, byte): (usize, &u8)| {
            if (at >> 13).is_multiple_of(period) { byte >> 4 } else { *byte }
        };
        let text: Vec<u8> = noise.iter().enumerate().map(small).collect();
        payloads
            .push(sections().flat_map(|range| encoder.write(&text, range, &[]).bytes).collect());
    }

    // Little but copying, so that the filter stands out. It has calls as often as x86 code does.
    noise.iter_mut().filter(|byte| **byte < 4).for_each(|byte| *byte = 0xE8);
    let half = SECTION as u32 / 2;
    let token = Token { literals: half, length: half, distance: half };
    let copies: Vec<u8> =
        sections().flat_map(|range| encoder.write(&noise, range, &[token]).bytes).collect();
    let transposed =
        [(2, 0), (2, 2), (4, 0), (4, 1), (12, 1)].map(|(it, order)| (Filter::Transpose(it), order));
    for (filter, order) in
        [(Filter::X86, 0), (Filter::Arm64, 0), (Filter::Delta(6), 0)].into_iter().chain(transposed)
    {
        let region = |start| {
            let mut region = Region::new(start..start + TRANSPOSED, filter);
            (0..4 * region.orders().len()).for_each(|plane| region.set_order(plane, order));
            region
        };
        let regions: Vec<_> = (0..size).step_by(TRANSPOSED).map(region).collect();
        payloads.extend(
            filter::list(&regions, size, &profile)
                .map(|list| [list.bytes, copies.clone()].concat()),
        );
    }
    payloads.push(copies);
    payloads
}
