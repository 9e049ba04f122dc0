//! The oracle of standard LZ4.

use lzkit_bicriteria::sequence::{self, WindowMatches};
use lzkit_bicriteria::wcsp::Cost;
use lzkit_codec::lz4::{self, FrameWriter, SHAPE};
use lzkit_cost::profile::Step;
use lzkit_cost::token::{Lambda, Token};

use super::{Coded, Coder, Index, Part, scaled};
use crate::Profile;
use crate::settings::Settings;

/// The bits that a microsecond of decoding is worth, at presets 1 to 9.
const PRESETS: [u64; 9] = [32_000, 20_000, 13_000, 8_500, 5_000, 4_200, 3_500, 2_500, 0];

/// How far back a copy can reach.
const WINDOW: usize = 64 << 10;
/// A sample is made of stretches this long, each parsed after the window before it.
const STRETCH: usize = 2 * WINDOW;

pub(super) struct Lz4Coder {
    profile: Profile,
    checksums: bool,
}

impl Lz4Coder {
    pub(super) fn new(settings: &Settings) -> Self {
        Self { profile: settings.profile.clone(), checksums: settings.checksums }
    }

    fn parse(&self, matches: &WindowMatches, lambda: Lambda) -> Vec<Token> {
        matches.parse(&lz4::prices(&self.profile, lambda))
    }

    fn written(&self, block: &[u8], tokens: &[Token]) -> Coded {
        let mut coded = Coded::default();
        // Writing checks every copy. Should one fail, a payload as long as the block stores it.
        let payload = lz4::encode(block, tokens).unwrap_or_else(|_| block.to_vec());
        coded.push(block.len(), &payload, self.cost(tokens).time);
        coded
    }

    fn cost(&self, tokens: &[Token]) -> Cost {
        let space = tokens.iter().map(lz4::encoded_len).sum::<usize>() as u64;
        Cost { space, time: self.profile.predict(&lz4::work(tokens)) }
    }
}

impl Coder for Lz4Coder {
    fn preset(&self, preset: u8, _: usize) -> Lambda {
        Lambda::new(PRESETS[usize::from(preset) - 1], 1_000_000)
    }

    fn index<'a>(&'a self, block: &'a [u8]) -> Box<dyn Index + 'a> {
        Box::new(Lz4Index { coder: self, block, matches: None })
    }

    fn splice(&self, block: &[u8], prefix: &Coded, suffix: &Coded, position: usize) -> Coded {
        match [prefix, suffix].map(|coded| lz4::tokens(&coded.bytes)) {
            [Some(early), Some(late)] => {
                self.written(block, &sequence::splice(&early, &late, position, &SHAPE))
            }
            _ => suffix.clone(),
        }
    }

    fn framed(&self, size: usize, payload: Cost) -> Cost {
        let time = |step, count: usize| self.profile.picoseconds(step) * count as u64;
        let stored = Cost { space: size as u64, time: time(Step::StoredByte, size) };
        let Cost { space, time: decoding } =
            if payload.space < stored.space { payload } else { stored };
        let checked = if self.checksums { size } else { 0 };
        Cost {
            space: space + FrameWriter::BLOCK_OVERHEAD as u64,
            time: decoding + time(Step::Block, 1) + time(Step::Lz4ChecksumByte, checked),
        }
    }

    fn archive_overhead(&self, _: u64, _: u64) -> u64 {
        FrameWriter::overhead(self.checksums) as u64
    }
}

struct Lz4Index<'a> {
    coder: &'a Lz4Coder,
    block: &'a [u8],
    /// Found when first needed, since a sample has matches of its own.
    matches: Option<WindowMatches>,
}

impl Index for Lz4Index<'_> {
    fn code_until(&mut self, lambda: Lambda, _: &dyn Fn(&[Part]) -> bool) -> Coded {
        let matches = self.matches.get_or_insert_with(|| matches_of(self.block));
        self.coder.written(self.block, &self.coder.parse(matches, lambda))
    }

    fn estimate(&mut self, lambdas: &[Lambda], share: usize) -> Vec<Cost> {
        let Self { coder, block, .. } = *self;
        let stretches = block.len().div_ceil(STRETCH);
        let samples = stretches.div_ceil(share);
        let (mut costs, mut sampled) = (vec![Cost::default(); lambdas.len()], 0);
        for sample in 0..samples {
            let start = (2 * sample + 1) * stretches / (2 * samples) * STRETCH;
            let (before, end) = (start.min(WINDOW), block.len().min(start + STRETCH));
            let matches = matches_of(&block[start - before..end]);
            for (cost, &lambda) in costs.iter_mut().zip(lambdas) {
                *cost += coder.cost(&without_start(coder.parse(&matches, lambda), before));
            }
            sampled += end - start;
        }
        costs.iter().map(|&cost| scaled(cost, block.len() as u64, sampled as u64)).collect()
    }
}

fn matches_of(text: &[u8]) -> WindowMatches {
    WindowMatches::new(text, &SHAPE).expect("the options limit an LZ4 block")
}

/// The `tokens` less their first `skipped` bytes.
fn without_start(mut tokens: Vec<Token>, mut skipped: usize) -> Vec<Token> {
    tokens.retain_mut(|token| {
        for count in [&mut token.literals, &mut token.length] {
            let taken = skipped.min(*count as usize);
            (*count, skipped) = (*count - taken as u32, skipped - taken);
        }
        token.span() > 0
    });
    tokens
}
