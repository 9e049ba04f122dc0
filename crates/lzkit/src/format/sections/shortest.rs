//! Efforts 4 and 5: a shortest path through the matches that hash tables or a suffix tree find.

use std::ops::ControlFlow;

use lzkit_bicriteria::tuned;
use lzkit_bicriteria::wcsp::Cost;
use lzkit_codec::fast::{MAX_SECTION, count_bytes, entropy_bits};
use lzkit_cost::token::Lambda;
use lzkit_index::matches::{
    HashFinder, MatchFinder, MatchTable, has_short_repeats, repeated_bytes,
};

use super::SectionWriter;
use crate::Result;
use crate::format::interface::{BlockCoder, Payload, SectionCost, scaled};
use crate::workers::Monitor;

/// The greedy phrases in a section. Its streams then stay in the second-level cache.
const SECTION_PHRASES: usize = 32 << 10;
/// A sample is made of shorter sections, so that it sees more of the block.
const SAMPLE_PHRASES: usize = 4 << 10;
/// Costs follow both phrases and bytes. A sample weighs this many bytes like that many phrases.
const SAMPLE_BYTES: usize = 64 << 10;

pub(super) struct PathCoder<'a> {
    writer: &'a dyn SectionWriter,
    block: &'a [u8],
    /// `None` if the block is not worth parsing.
    finder: Option<Finder<'a>>,
}

enum Finder<'a> {
    Hash(Box<HashFinder<'a>>),
    Tree(MatchFinder<'a>),
}

impl<'a> PathCoder<'a> {
    pub(super) fn with_hash_tables(writer: &'a dyn SectionWriter, block: &'a [u8]) -> Self {
        let finder = (!is_noise(block)).then(|| HashFinder::new(block));
        let finder = finder.map(|it| Finder::Hash(it.with_max_width(writer.offset_width()).into()));
        Self { writer, block, finder }
    }

    pub(super) fn with_suffix_tree(writer: &'a dyn SectionWriter, block: &'a [u8]) -> Self {
        let finder = (!is_noise(block)).then(|| MatchFinder::new(block).ok()).flatten();
        let finder = finder.map(|it| Finder::Tree(it.with_max_width(writer.offset_width())));
        Self { writer, block, finder }
    }
}

impl BlockCoder for PathCoder<'_> {
    fn encode_until(
        &mut self,
        lambda: Lambda,
        is_enough: &dyn Fn(&[SectionCost]) -> bool,
        monitor: &mut Monitor,
    ) -> Result<Payload> {
        let Self { writer, block, .. } = *self;
        let mut payload = Payload::default();
        let Some(finder) = &mut self.finder else {
            for start in (0..block.len()).step_by(MAX_SECTION) {
                let range = start..block.len().min(start + MAX_SECTION);
                payload.extend(&writer.literals(lambda, block, range));
            }
            return Ok(payload);
        };
        finder.rewind(writer.takes_three_bytes(lambda));
        monitor.map_in_order(
            |scratch: &mut Scratch| {
                let has_next = finder.next_table(SECTION_PHRASES, &mut scratch.matches);
                has_next.then_some(((), scratch.matches.range().end == block.len()))
            },
            |scratch, ()| writer.search(lambda, scratch.parser(block)),
            |monitor, section| {
                payload.extend(&section);
                monitor.advance(payload.size())?;
                let stops = is_enough(&payload.sections);
                Ok(if stops { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
            },
        )?;
        Ok(payload)
    }

    fn estimate(
        &mut self,
        lambdas: &[Lambda],
        share: usize,
        monitor: &mut Monitor,
    ) -> Result<Vec<Cost>> {
        let mut sums: Vec<_> = lambdas.iter().map(|&lambda| (lambda, Cost::default())).collect();
        let Some(finder) = &mut self.finder else {
            return Ok(vec![self.encode(Lambda::FASTEST, monitor)?.cost(); lambdas.len()]);
        };
        let (block, step, mut scratch) = (self.block, share * SAMPLE_BYTES, Scratch::default());
        let (mut total, mut sampled) = (0, 0);
        finder.rewind(true);
        while finder.next_table(SAMPLE_PHRASES, &mut scratch.matches) {
            // Sections are drawn at even steps of weight, and each stands for one step.
            let range = scratch.matches.range();
            let weight = (SAMPLE_BYTES + range.len()).min(step);
            total += weight;
            if total >= sampled * step + step.min(block.len()) / 2 {
                for (lambda, sum) in &mut sums {
                    let cost = self.writer.search(*lambda, scratch.parser(block)).cost();
                    *sum += scaled(cost, step as u64, weight as u64);
                }
                sampled += 1;
            }
        }
        Ok(sums
            .iter()
            .map(|&(_, sum)| scaled(sum, total as u64, (sampled * step) as u64))
            .collect())
    }
}

impl Finder<'_> {
    fn rewind(&mut self, seeks_three_bytes: bool) {
        match self {
            Self::Hash(finder) => finder.rewind(seeks_three_bytes),
            Self::Tree(finder) => finder.rewind(),
        }
    }

    fn next_table(&mut self, phrases: usize, table: &mut MatchTable) -> bool {
        match self {
            Self::Hash(finder) => finder.next_table(phrases, table),
            Self::Tree(finder) => finder.next_table(phrases, table),
        }
    }
}

/// What a thread keeps from one section to the next.
#[derive(Default)]
struct Scratch {
    matches: MatchTable,
    parser: tuned::Parser,
}

impl Scratch {
    fn parser<'a>(&'a mut self, block: &'a [u8]) -> PathParser<'a> {
        PathParser { block, matches: &self.matches, parser: &mut self.parser }
    }
}

/// All that it takes to parse one section, which is what the matches cover.
pub(in crate::format) struct PathParser<'a> {
    pub(in crate::format) block: &'a [u8],
    pub(in crate::format) matches: &'a MatchTable,
    pub(in crate::format) parser: &'a mut tuned::Parser,
}

/// Whether neither matches nor Huffman codes could save a 256th of `block`.
fn is_noise(block: &[u8]) -> bool {
    let mut saved = 0;
    let is_flat = block.chunks(64 << 10).all(|chunk| {
        saved += chunk.len().saturating_sub(entropy_bits(&count_bytes(chunk)) as usize / 8);
        saved <= block.len() / 256 && !has_short_repeats(chunk)
    });
    is_flat && repeated_bytes(block) <= block.len() / 256
}
