//! Archives of random tokens, which between them take every step of the decoder.

use std::ops::{Range, RangeInclusive};

use lzkit_codec::container::{BlockKind, MemberHeader, MemberWriter};
use lzkit_codec::fast::{self, Encoder};
use lzkit_cost::profile::{Profile, Step, Work};
use lzkit_cost::token::{Lambda, Rates, Token, TokenPrices};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{Error, Result};

/// The most bytes that a workload decodes to: one block of the default size.
pub(super) const OUTPUT: usize = 16 << 20;
/// How many workloads are made of long copies alone, and how many of close sources.
const SPECIAL_RECIPES: usize = 6;

/// One block, which an archive repeats.
pub(super) struct Workload {
    size: usize,
    /// As long as the block if that is stored.
    payload: Vec<u8>,
    blocks: usize,
    checksums: bool,
    /// That of the whole archive.
    pub(super) work: Work,
}

impl Workload {
    pub(super) fn all(rng: &mut ChaCha8Rng) -> Result<Vec<Self>> {
        // Copies need not reproduce these bytes, which only supply literals worth coding.
        let mut text = vec![0u8; OUTPUT];
        rng.fill(text.as_mut_slice());
        text.iter_mut().for_each(|byte| *byte >>= *byte % 4);

        let mut workloads = Vec::new();
        for (size, blocks) in [(1 << 20, 16), (256, 4096)] {
            for checksums in [false, true] {
                workloads.push(Self::new(size, text[..size].to_vec(), blocks, checksums)?);
            }
        }
        for index in 0..72 {
            // Far sources need a whole block, which takes longer to make, so they get fewer.
            let is_far = index < 24;
            let size = if is_far { OUTPUT } else { 1 << 20 };
            let mut recipe = Recipe::new(rng, index, is_far);
            let payload = recipe.encode(&text[..size]);
            workloads.push(Self::new(size, payload, OUTPUT / size, rng.random())?);
        }
        for index in 0..SPECIAL_RECIPES {
            for mut recipe in [Recipe::long_copies(rng, index), Recipe::close_sources(rng, index)] {
                let payload = recipe.encode(&text[..1 << 20]);
                workloads.push(Self::new(1 << 20, payload, OUTPUT >> 20, false)?);
            }
        }
        Ok(workloads)
    }

    fn new(size: usize, mut payload: Vec<u8>, blocks: usize, checksums: bool) -> Result<Self> {
        payload.truncate(size);
        let mut block = Work::default();
        if payload.len() < size {
            block = fast::survey(&payload, size).map_err(Error::Fast)?;
        } else {
            block[Step::StoredByte] = size as u64;
        }
        block[Step::Block] = 1;
        block[Step::ChecksumByte] = if checksums { payload.len() as u64 } else { 0 };
        let mut work = Work::default();
        (0..blocks).for_each(|_| work += &block);
        Ok(Self { size, payload, blocks, checksums, work })
    }

    pub(super) fn archive(&self) -> Result<Vec<u8>> {
        let kind = if self.payload.len() < self.size { BlockKind::Fast } else { BlockKind::Stored };
        let header = MemberHeader::new(self.checksums);
        let mut archive = Vec::new();
        let written = MemberWriter::start(header, &mut archive).and_then(|mut writer| {
            for _ in 0..self.blocks {
                writer.write_block(kind, self.size, &self.payload, &mut archive)?;
            }
            writer.finish(None, &mut archive)
        });
        written.map(|()| archive).map_err(Error::Write)
    }
}

/// The proportions of one workload's tokens, and a parser that deals them at random.
struct Recipe {
    rng: ChaCha8Rng,
    /// The steps that the encoder is to stay away from, which sets the layout.
    avoided: Vec<Step>,
    section: usize,
    literals: &'static [u32],
    lengths: &'static [u32],
    widths: RangeInclusive<u32>,
    far_widths: RangeInclusive<u32>,
    /// In percent of the tokens. Packed ones have few beyond the cache, as in real parses: many would
    /// overlap their waits for memory, and each seem cheaper.
    far: u32,
    repeats: u32,
    long_copies: u32,
    overlaps: u32,
    longest: u32,
}

impl Recipe {
    fn new(rng: &mut ChaCha8Rng, index: usize, is_far: bool) -> Self {
        fn pick<T: Clone>(rng: &mut ChaCha8Rng, choices: &[T]) -> T {
            choices.choose(rng).expect("there are choices").clone()
        }
        let mut avoided = vec![Step::StoredByte, Step::PackedEscape];
        let is_dense = index.is_multiple_of(3);
        avoided.push(if is_dense { Step::PackedToken } else { Step::DenseToken });
        avoided.extend(rng.random_bool(0.5).then_some(Step::HuffmanByte));
        let near = [6..=9, 6..=13, 10..=15, 15..=17, 17..=19, 18..=19];
        let far = [19..=19, 20..=21, 22..=23, 24..=24];
        Self {
            rng: ChaCha8Rng::from_rng(rng),
            avoided,
            section: pick(
                rng,
                if is_far { &[512 << 10] } else { &[8 << 10, 256 << 10, 512 << 10] },
            ),
            literals: pick(
                rng,
                &[&[0, 0, 0, 1], &[0, 0, 1, 2], &[0, 1, 3, 7], &[0, 2, 5, 13], &[0, 1, 8, 27]],
            ),
            lengths: pick(
                rng,
                &[&[4, 6, 7, 9], &[7, 10, 13, 16], &[6, 11, 17, 26], &[13, 23, 32, 32]],
            ),
            widths: if is_far { 9..=17 } else { near[index / 3 % 6].clone() },
            far_widths: far[index / 3 % 4].clone(),
            far: match (is_far, index / 3 % 4) {
                (false, _) => 0,
                (true, 0) => 70,
                _ if is_dense => [70, 35][index / 12],
                _ => [5, 15][index % 3 - 1],
            },
            repeats: pick(rng, &[0, 10, 40]),
            long_copies: pick(rng, &[0, 0, 0, 3, 10, 30]),
            overlaps: pick(rng, &[0, 0, 0, 4]),
            longest: pick(rng, &[80, 200, if is_far { 400 } else { 4000 }]),
        }
    }

    /// Little but long copies, as in a file of versions. Mixed recipes spend too small a share of
    /// their time on those to price them.
    fn long_copies(rng: &mut ChaCha8Rng, index: usize) -> Self {
        Self { widths: 14..=19, long_copies: 100, longest: 12_000, ..Self::plain(rng, index) }
    }

    /// Short copies from the last few tokens' output, as in a table. They wait for its stores.
    fn close_sources(rng: &mut ChaCha8Rng, index: usize) -> Self {
        let widest = if index < SPECIAL_RECIPES / 2 { 7 } else { 9 };
        Self { widths: 4..=widest, lengths: &[4, 7, 10, 16], ..Self::plain(rng, index) }
    }

    /// A recipe with nothing costly in it, so that what is added stands out.
    fn plain(rng: &mut ChaCha8Rng, index: usize) -> Self {
        let mut recipe = Self::new(rng, index, false);
        recipe.avoided.push(Step::HuffmanByte);
        Self { section: 512 << 10, repeats: 0, long_copies: 0, overlaps: 0, ..recipe }
    }

    fn encode(&mut self, text: &[u8]) -> Vec<u8> {
        let time = |step| match step {
            Step::PackedEscape => 400_000,
            _ if self.avoided.contains(&step) => 100_000,
            _ => 0,
        };
        let profile = Profile::from_fn(time);
        let rates = Rates { profile: &profile, lambda: Lambda::new(1, 1000) };
        let mut encoder = Encoder::new(rates, |stream, _| vec![stream.len()]);
        let mut payload = Vec::new();
        for start in (0..text.len()).step_by(self.section) {
            payload.extend(encoder.section(text, start..start + self.section, self).bytes);
        }
        payload
    }
}

impl fast::Parser for Recipe {
    fn parse<P: TokenPrices>(&mut self, range: Range<usize>, _: &P, tokens: &mut Vec<Token>) {
        let (mut position, end) = (range.start as u32, range.end as u32);
        let (rng, mut distance) = (&mut self.rng, 0);
        while position < end {
            let mut literals = self.literals[rng.random_range(0..self.literals.len())];
            let mut length = self.lengths[rng.random_range(0..self.lengths.len())];
            literals = literals.max(64u32.saturating_sub(position)).min(end - position);
            position += literals;
            if distance < 32 || rng.random_range(0..100) >= self.repeats {
                let is_far = rng.random_range(0..100) < self.far;
                let width =
                    rng.random_range(if is_far { &self.far_widths } else { &self.widths }.clone());
                distance = rng.random_range(1 << (width - 1)..1 << width);
                while distance > position {
                    distance /= 2;
                }
            }
            let kind = rng.random_range(0..100);
            if kind < self.long_copies {
                length = rng.random_range(33..self.longest).min(distance);
            } else if kind < self.long_copies + self.overlaps {
                (length, distance) =
                    (rng.random_range(17..60), rng.random_range(1..16).min(position));
            } else {
                length = length.min(distance);
            }
            length = length.min(end - position);
            position += length;
            tokens.push(Token { literals, length, distance });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_special_recipes_are_mostly_the_step_that_they_price() {
        let (mut rng, text) = (ChaCha8Rng::seed_from_u64(0), vec![0; 512 << 10]);
        let work = |mut recipe: Recipe| fast::survey(&recipe.encode(&text), text.len()).unwrap();
        for index in 0..SPECIAL_RECIPES {
            let long = work(Recipe::long_copies(&mut rng, index));
            assert!(long[Step::LongByte] > long[Step::OutputByte] * 9 / 10);
            let close = work(Recipe::close_sources(&mut rng, index));
            let tokens = close[Step::PackedToken] + close[Step::DenseToken];
            assert!(close[Step::Within64] > tokens / 3);
            assert_eq!(close[Step::Overlap], 0);
        }
    }
}
