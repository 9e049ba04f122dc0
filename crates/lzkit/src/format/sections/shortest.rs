//! Efforts 4 and 5: a shortest path through the matches that hash tables or a suffix tree find.

use std::mem;
use std::ops::ControlFlow;
use std::sync::Arc;

use lzkit_bicriteria::tuned;
use lzkit_bicriteria::wcsp::Cost;
use lzkit_codec::fast::{MAX_SECTION, count_bytes, entropy_bits};
use lzkit_cost::token::Lambda;
use lzkit_index::matches::{
    HashFinder, MatchFinder, MatchTable, has_short_repeats, repeated_bytes,
};

use super::SectionWriter;
use super::parser::{PathParser, Sample};
use super::tables::{Finder, SectionMatches};
use crate::Result;
use crate::format::interface::{BlockCoder, Payload, SectionCost};
use crate::workers::Monitor;

/// The sections whose slices are written together. More would mix kinds of text under one table.
const SAMPLE_SECTIONS: usize = 8;

pub(super) struct PathCoder<'a> {
    writer: &'a dyn SectionWriter,
    block: &'a [u8],
    /// `None` if the block is not worth parsing.
    matches: Option<SectionMatches<'a>>,
}

impl<'a> PathCoder<'a> {
    pub(super) fn with_hash_tables(writer: &'a dyn SectionWriter, block: &'a [u8]) -> Self {
        let finder = (!is_noise(block)).then(|| HashFinder::new(block));
        let finder = finder.map(|it| Finder::Hash(it.with_max_width(writer.offset_width()).into()));
        Self { writer, block, matches: finder.map(SectionMatches::new) }
    }

    pub(super) fn with_suffix_tree(writer: &'a dyn SectionWriter, block: &'a [u8]) -> Self {
        let finder = (!is_noise(block)).then(|| MatchFinder::new(block).ok()).flatten();
        let finder = finder.map(|it| Finder::Tree(it.with_max_width(writer.offset_width())));
        Self { writer, block, matches: finder.map(SectionMatches::new) }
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
        let Some(matches) = &mut self.matches else {
            for start in (0..block.len()).step_by(MAX_SECTION) {
                let range = start..block.len().min(start + MAX_SECTION);
                payload.extend(&writer.literals(lambda, block, range));
            }
            return Ok(payload);
        };
        matches.rewind(writer.takes_three_bytes(lambda));
        monitor.map_in_order(
            |scratch: &mut Scratch| {
                let has_next = matches.next(&mut scratch.matches);
                has_next.then_some(((), scratch.matches.range().end == block.len()))
            },
            |Scratch { matches, parser }, ()| {
                writer.search(lambda, PathParser::new(block, matches, parser))
            },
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
        let Some(matches) = &mut self.matches else {
            return Ok(vec![self.encode(Lambda::FASTEST, monitor)?.cost(); lambdas.len()]);
        };
        let mut sums = vec![Cost::default(); lambdas.len()];
        let (mut table, mut sample) = (Arc::default(), Sample::default());
        // Most budgets are met without matches of three bytes, and can then use these tables.
        matches.rewind(false);
        while matches.next(&mut table) {
            sample.add(&table, share);
            let end = table.range().end;
            if sample.sections >= SAMPLE_SECTIONS.min(share) || end == self.block.len() {
                let costs = mem::take(&mut sample).costs(self.block, self.writer, lambdas);
                sums.iter_mut().zip(costs).for_each(|(sum, cost)| *sum += cost);
            }
            monitor.advance(end)?;
        }
        Ok(sums)
    }

    fn expect_more_passes(&mut self, spare_memory: u64) {
        if let Some(matches) = &mut self.matches {
            matches.keep(self.block.len(), spare_memory);
        }
    }
}

/// What a thread keeps from one section to the next.
#[derive(Default)]
struct Scratch {
    matches: Arc<MatchTable>,
    parser: tuned::Parser,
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
