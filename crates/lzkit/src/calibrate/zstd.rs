//! zstd frames of random tokens, which between them take every step of libzstd's decoder.

use std::hint::black_box;

use lzkit_codec::zstd::{self, Encoder, FrameWriter, MAX_BLOCK_SIZE};
use lzkit_cost::profile::{Step, Work};
use lzkit_cost::token::{Lambda, Rates};
use rand::Rng;
use rand_chacha::ChaCha8Rng;
use twox_hash::XxHash64;

use super::ZstdDecoder;
use super::recipe::{Recipe, pick};
use super::workload::Workload;
use crate::{Error, Format, Options, Profile, Result, compress};

const KIB: usize = 1 << 10;
/// Long enough that the processor cannot learn a frame's branches from one decode to the next.
const FRAME: usize = 4 << 20;
/// That of the default window.
const WINDOW_LOG: u32 = 23;
/// A sample is compressed at these presets: to mostly literals, and to mostly matches.
const SAMPLE_PRESETS: [u8; 2] = [2, 8];

/// Each workload's archive is one frame with no checksum.
pub(super) fn workloads(
    rng: &mut ChaCha8Rng,
    samples: &[&[u8]],
    decode: ZstdDecoder,
) -> Result<Vec<Workload>> {
    let workload = |archive: Vec<u8>, size: usize| {
        let header = FrameWriter::overhead(WINDOW_LOG, Some(size as u64), false);
        let work = zstd::survey(&archive[header..]).ok_or(Error::Verification)?;
        Ok::<_, Error>(Workload { archive, size, work, decode })
    };
    // Matches need not reproduce these bytes, which only supply literals of two entropies.
    let texts = [3, 8].map(|skew| {
        let mut text = vec![0u8; 2 << WINDOW_LOG];
        rng.fill(text.as_mut_slice());
        text.iter_mut().for_each(|byte| *byte >>= skew / 2 + *byte % skew / 2);
        text
    });
    let mut workloads = vec![checksum()];
    for (recipe, size, block) in recipes(rng) {
        let text = &texts[rng.random_range(0..texts.len())][..size];
        workloads.push(workload(frame(recipe, text, block, rng.random())?, size)?);
    }
    for text in samples {
        for preset in SAMPLE_PRESETS {
            let options = Options::default().format(Format::Zstd).checksums(false).preset(preset);
            workloads.push(workload(compress(text, &options)?, text.len())?);
        }
    }
    Ok(workloads)
}

/// A frame's checksum of its content.
fn checksum() -> Workload {
    let mut work = Work::default();
    work[Step::ZstdChecksumByte] = FRAME as u64;
    let decode = |content: &[u8], _: &mut [u8]| {
        black_box(XxHash64::oneshot(0, content));
        true
    };
    Workload { archive: vec![1; FRAME], size: 0, work, decode }
}

/// Each recipe, with the sizes of its frame and of its blocks.
fn recipes(rng: &mut ChaCha8Rng) -> Vec<(Recipe, usize, usize)> {
    let plain = |rng: &mut ChaCha8Rng| Recipe {
        lengths: pick(rng, &[&[3, 4, 6, 9], &[7, 10, 13, 16]]),
        repeat_offsets: 0,
        ..Recipe::plain_lz4(rng)
    };
    let mut recipes = Vec::new();
    for share in [100, 400, 800] {
        let branching = [
            plain(rng),
            Recipe { repeat_offsets: share, ..plain(rng) },
            Recipe { long_literals: share, long: 16..32, ..plain(rng) },
            Recipe { long_matches: share, long: 17..35, ..plain(rng) },
            Recipe { long_matches: share, long: 35..100, ..plain(rng) },
            Recipe { long_matches: share, long: 100..2000, ..plain(rng) },
            Recipe { long_literals: share, long: 32..2 * share, ..plain(rng) },
            Recipe { probed_widths: 3..=4, probed: share / 2, ..plain(rng) },
            Recipe { probed_widths: 5..=8, probed: share, ..plain(rng) },
            Recipe { overlaps: share / 4, long: 8..share, ..plain(rng) },
        ];
        recipes.extend(branching.map(|recipe| (recipe, FRAME, MAX_BLOCK_SIZE)));
    }
    // Short blocks show what tables cost.
    for block in [KIB / 2, 2 * KIB, 4 * KIB, 16 * KIB] {
        recipes.push((plain(rng), FRAME / 2, block));
        recipes.push((Recipe { long_literals: 300, ..plain(rng) }, FRAME / 2, block));
    }
    for width in 20..=WINDOW_LOG {
        let far = Recipe { probed_widths: width..=width, probed: 300, ..plain(rng) };
        recipes.push((Recipe { lengths: &[13, 14, 15, 16], ..far }, 2 << width, MAX_BLOCK_SIZE));
    }
    recipes
}

/// The encoder chooses by price, so it is told that raw blocks are very slow, and Huffman codes too
/// unless it `codes_literals`.
fn frame(mut recipe: Recipe, text: &[u8], block: usize, codes_literals: bool) -> Result<Vec<u8>> {
    let profile = Profile::from_fn(|step| match step {
        Step::StoredByte => 100_000,
        Step::ZstdHuffmanByte if !codes_literals => 100_000,
        _ => 0,
    });
    let rates = Rates { profile: &profile, lambda: Lambda::new(1, 1000) };
    let encoder = Encoder::new(rates, |ends, _| vec![ends[ends.len() - 1]]);
    let (mut blocks, mut frame) = (Vec::new(), Vec::new());
    for start in (0..text.len()).step_by(block) {
        let (range, mut tokens) = (start..text.len().min(start + block), Vec::new());
        recipe.deal(range.clone(), &mut tokens);
        blocks.extend(encoder.write(text, range, &tokens).bytes);
    }
    let writer = FrameWriter::start(WINDOW_LOG, Some(text.len() as u64), false, &mut frame);
    let written = writer.and_then(|mut writer| {
        writer.write(text, Some(&blocks), &mut frame)?;
        writer.finish(&mut frame)
    });
    written.map(|()| frame).map_err(Error::Write)
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn libzstd_decodes_the_workloads_and_they_take_every_step() {
        let decode: ZstdDecoder =
            |frame, out| ::zstd::bulk::decompress_to_buffer(frame, out).ok() == Some(out.len());
        let (mut rng, mut total) = (ChaCha8Rng::seed_from_u64(0), Work::default());
        for it in workloads(&mut rng, &[b"a", include_bytes!("zstd.rs")], decode).unwrap() {
            assert!((it.decode)(&it.archive, &mut vec![1; it.size]));
            total += &it.work;
        }
        for &step in Step::ALL.iter().filter(|&&step| step != Step::StoredByte) {
            assert_eq!(total[step] > 0, step.key().starts_with("zstd_"), "{step:?}");
        }
    }
}
