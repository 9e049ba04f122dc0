//! Archives of random tokens, which between them take every step of the decoder.

use std::ops::{Range, RangeInclusive};

use lzkit_codec::container::{BlockKind, MemberHeader, MemberReader, MemberWriter};
use lzkit_codec::fast::{self, Encoder};
use lzkit_cost::profile::{Profile, Step, Work};
use lzkit_cost::token::{Lambda, Rates};
use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::recipe::{Recipe, pick};
use crate::{Error, Options, Result, compress, decompress_into};

const KIB: usize = 1 << 10;
const MIB: usize = 1 << 20;
/// The default block size, which is also the farthest that a source is by default.
pub(super) const LARGEST_BLOCK: usize = 16 * MIB;
/// About what a section of the compressor covers.
const SECTION: usize = 384 * KIB;

/// The widths of offsets that are priced alike, and the thousandths of packed tokens that have them
/// in a workload. Far ones are as rare as the parser leaves them: if there were many, they would
/// overlap their waits for memory, and each seem cheaper.
const TIERS: [(RangeInclusive<u32>, Range<u32>); 8] = [
    (16..=17, 300..800),
    (18..=18, 200..500),
    (19..=19, 200..500),
    (20..=20, 50..150),
    (21..=21, 50..150),
    (22..=22, 15..40),
    (23..=23, 15..40),
    (24..=24, 15..40),
];
/// Dense tokens prefetch their sources, so the parser leaves this many times more of them far.
const DENSE_FAR_FACTOR: u32 = 6;

/// A sample is compressed at these presets: twice to packed tokens, and once to dense ones.
const SAMPLE_PRESETS: [u8; 3] = [2, 5, 8];
/// Its middle is also timed alone, since so small a block stays in the second-level cache.
const SMALL_SAMPLE: usize = 128 * KIB;

/// An archive, and the steps that decoding it takes.
pub(super) struct Workload {
    pub(super) archive: Vec<u8>,
    /// The bytes that it decodes to.
    pub(super) size: usize,
    pub(super) work: Work,
    /// Fills a buffer of that size from the archive, and says whether that succeeded.
    pub(super) decode: fn(&[u8], &mut [u8]) -> bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    Packed,
    Dense,
    Strided { has_differences: bool },
}

/// What the encoder is to make of a recipe's tokens.
#[derive(Clone, Copy)]
struct Coding {
    layout: Layout,
    huffman: bool,
    section: usize,
}

/// Workloads from 64 KiB to 16 MiB, each with one or two costly kinds of step that stand out,
/// and then those of the `samples`.
pub(super) fn workloads(rng: &mut ChaCha8Rng, samples: &[&[u8]]) -> Result<Vec<Workload>> {
    // Matches need not reproduce these bytes, which only supply literals worth coding.
    let mut text = vec![0u8; LARGEST_BLOCK];
    rng.fill(text.as_mut_slice());
    text.iter_mut().for_each(|byte| *byte >>= *byte % 4);

    let mut workloads = Vec::new();
    for (size, blocks) in
        [(256, 512), (64 * KIB, 1), (MIB, 1), (4 * MIB, 1), (7 * MIB, 1), (12 * MIB, 1)]
    {
        for checksums in [false, true] {
            workloads.push(Workload::of(archive(size, &text[..size], blocks, checksums)?)?);
        }
    }
    for size in [MIB, 4 * MIB] {
        for payload in super::version_2::payloads(rng, size) {
            workloads.push(Workload::of(archive(size, &payload, 1, false)?)?);
        }
    }
    let strided = [false, true].map(|has_differences| Layout::Strided { has_differences });
    for layout in [Layout::Packed, Layout::Dense].repeat(2).into_iter().chain(strided) {
        for (mut recipe, size, section) in recipes(rng, layout) {
            if let Layout::Strided { .. } = layout {
                // Dense tokens show what far sources cost, and strided ones repeat more offsets.
                if size > 2 * MIB {
                    continue;
                }
                recipe.repeat_offsets = pick(rng, &[100, 400, 700]);
            }
            // Short sections are there to show what a Huffman table costs.
            let huffman = rng.random_bool(match layout {
                _ if section < SECTION => 0.6,
                Layout::Packed => 0.3,
                _ => 0.7,
            });
            let payload = encode(&mut recipe, &text[..size], Coding { layout, huffman, section });
            workloads.push(Workload::of(archive(size, &payload, 1, rng.random())?)?);
        }
    }
    for &sample in samples {
        let middle = sample[sample.len() / 2..].get(..SMALL_SAMPLE);
        for (text, preset) in middle.into_iter().chain([sample]).flat_map(at_each_preset) {
            workloads.push(Workload::of(compress(text, &Options::default().preset(preset))?)?);
        }
    }
    Ok(workloads)
}

/// Each recipe, with the sizes of its block and of its sections.
fn recipes(rng: &mut ChaCha8Rng, layout: Layout) -> Vec<(Recipe, usize, usize)> {
    let mut recipes = Vec::new();
    for size in [64 * KIB, 256 * KIB, MIB] {
        recipes.push((Recipe::plain(rng), size, SECTION));
    }
    for section in [4 * KIB, 16 * KIB] {
        recipes.push((Recipe::plain(rng), 512 * KIB, section));
    }
    // As in a table: each match waits for the stores of the last few, which have waited in turn.
    for (widths, repeat_offsets) in [(4..=7, 400), (5..=9, 100), (7..=10, 200)] {
        let recipe = Recipe { widths, repeat_offsets, ..Recipe::plain(rng) };
        recipes.push((Recipe { literals: &[0, 1, 1, 3], ..recipe }, 256 * KIB, SECTION));
    }
    for (probed_widths, share) in TIERS {
        let (widest, mut probed) = (*probed_widths.end(), rng.random_range(share));
        let mut recipe = Recipe::plain(rng);
        if widest >= 20 {
            probed *= if layout == Layout::Packed { 1 } else { DENSE_FAR_FACTOR };
            recipe.widths = 12..=19;
        }
        let size = (2 << widest).clamp(MIB, LARGEST_BLOCK);
        recipes.push((Recipe { probed_widths, probed, ..recipe }, size, SECTION));
    }
    // These are long, or the processor would learn their branches from one decode to the next.
    for share in if layout == Layout::Packed { [20, 60] } else { [80, 250] } {
        let recipes_with_branches = [
            Recipe { long_matches: share, ..Recipe::plain(rng) },
            Recipe { long_literals: share / 2, ..Recipe::plain(rng) },
            Recipe { overlaps: share / 2, ..Recipe::plain(rng) },
        ];
        recipes.extend(recipes_with_branches.map(|recipe| (recipe, 2 * MIB, SECTION)));
    }
    // Little but long matches, as in a file of versions, or long runs of literals.
    for size in [256 * KIB, 4 * MIB, LARGEST_BLOCK] {
        let (long_literals, long) = (pick(rng, &[0, 100, 500]), 200..pick(rng, &[1000, 8000]));
        let recipe = Recipe { widths: 14..=19, long_matches: 800, ..Recipe::plain(rng) };
        recipes.push((Recipe { long_literals, long, ..recipe }, size, 2 * MIB));
    }
    recipes
}

fn at_each_preset(text: &[u8]) -> [(&[u8], u8); 3] {
    SAMPLE_PRESETS.map(|preset| (text, preset))
}

impl Workload {
    /// Counts the steps of an archive of one member, whose blocks are fast or stored.
    fn of(archive: Vec<u8>) -> Result<Self> {
        let (mut rest, mut size, mut work) = (archive.as_slice(), 0, Work::default());
        let member = MemberHeader::read(&mut rest)?;
        let mut reader = MemberReader::new(member);
        while let Some(block) = reader.read_block_header(&mut rest)? {
            let payload = rest.split_off(..block.payload_len()).ok_or(Error::Truncated)?;
            reader.read_seal(block, &mut rest)?.verify(payload)?;
            if block.kind() == BlockKind::Fast {
                work += &fast::survey(payload, block.size()).map_err(Error::Fast)?;
            }
            work += &Work::of_block(block.size() as u64, payload.len() as u64, member.checksums);
            size += block.size();
        }
        let decode = |archive: &[u8], out: &mut [u8]| decompress_into(archive, out).is_ok();
        Ok(Self { archive, size, work, decode })
    }
}

/// An archive of `blocks` equal blocks. They are stored if `payload` is no shorter than `size`.
fn archive(size: usize, payload: &[u8], blocks: usize, checksums: bool) -> Result<Vec<u8>> {
    let payload = &payload[..payload.len().min(size)];
    let kind = if payload.len() < size { BlockKind::Fast } else { BlockKind::Stored };
    let mut archive = Vec::new();
    let written = MemberWriter::start(MemberHeader::new(checksums), &mut archive);
    let written = written.and_then(|mut writer| {
        (0..blocks).try_for_each(|_| writer.write_block(kind, size, payload, &mut archive))?;
        writer.finish(None, &mut archive)
    });
    written.map(|()| archive).map_err(Error::Write)
}

/// The encoder chooses by price, so it is told that what `coding` rules out is very slow.
fn encode(recipe: &mut Recipe, text: &[u8], coding: Coding) -> Vec<u8> {
    let profile = Profile::from_fn(|step| match step {
        Step::PackedEscape => 400_000,
        Step::StoredByte => 100_000,
        Step::PackedToken if coding.layout == Layout::Dense => 500_000,
        Step::DenseToken if coding.layout == Layout::Packed => 500_000,
        Step::HuffmanByte if !coding.huffman => 100_000,
        _ => 0,
    });
    let rates = Rates { profile: &profile, lambda: Lambda::new(1, 1000) };
    let encoder = Encoder::new(rates, |stream, _| vec![stream.len()]);
    let mut payload = Vec::new();
    for start in (0..text.len()).step_by(coding.section) {
        let range = start..text.len().min(start + coding.section);
        let mut tokens = Vec::new();
        recipe.deal(range.clone(), &mut tokens);
        let section = match coding.layout {
            Layout::Strided { has_differences } => {
                encoder.write_strided(text, range, &tokens, has_differences)
            }
            _ => encoder.write(text, range, &tokens),
        };
        payload.extend(section.bytes);
    }
    payload
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn a_recipe_gets_the_layout_and_the_steps_that_it_asks_for() {
        let (mut rng, text) = (ChaCha8Rng::seed_from_u64(0), vec![0; 128 * KIB]);
        for (layout, token) in
            [(Layout::Packed, Step::PackedToken), (Layout::Dense, Step::DenseToken)]
        {
            let mut recipe = Recipe { overlaps: 100, ..Recipe::plain(&mut rng) };
            let coding = Coding { layout, huffman: false, section: 32 * KIB };
            let archive =
                archive(text.len(), &encode(&mut recipe, &text, coding), 1, true).unwrap();
            let Workload { archive, work, decode, .. } = Workload::of(archive).unwrap();
            assert!(decode(&archive, &mut text.clone()));
            assert_eq!((work[Step::Section], work[Step::HuffmanByte]), (4, 0));
            assert_eq!(work[token], work[Step::PackedToken] + work[Step::DenseToken]);
            assert!((work[token] / 30..work[token] / 7).contains(&work[Step::Overlap]));
        }
    }

    #[test]
    fn every_step_that_version_2_adds_to_a_block_is_taken() {
        let (mut rng, mut work) = (ChaCha8Rng::seed_from_u64(0), Work::default());
        for payload in super::super::version_2::payloads(&mut rng, 256 * KIB) {
            let workload = Workload::of(archive(256 * KIB, &payload, 1, false).unwrap()).unwrap();
            assert!((workload.decode)(&workload.archive, &mut vec![0; workload.size]));
            work += &workload.work;
        }
        use Step::*;
        for step in [BitPackedByte, PlainPieceByte, X86Byte, Arm64Byte, DeltaByte, TransposedByte] {
            assert!(work[step] > 100_000, "{step:?}");
        }
    }

    #[test]
    fn a_samples_work_is_what_its_archive_predicts() {
        let text = include_bytes!("workload.rs").repeat(80);
        for preset in SAMPLE_PRESETS {
            let archive = compress(&text, &Options::default().preset(preset)).unwrap();
            let listed =
                crate::Archive::from_bytes(&archive).unwrap().contents().predicted_decode_time;
            let counted = Profile::default().predict(&Workload::of(archive).unwrap().work);
            assert_eq!(u128::from(counted.div_ceil(1000)), listed.unwrap().as_nanos());
        }
    }
}
