//! The parser of a section, or of a sample that stands for several.
//!
//! A file may change its kind of text anywhere, so many short slices judge it better than a few long
//! ones. None is worth its own tables, so the slices of several sections are written as one section.

use std::ops::Range;

use lzkit_bicriteria::tuned;
use lzkit_bicriteria::wcsp::Cost;
use lzkit_cost::token::{Lambda, RepeatOffsets, Token, TokenPrices};
use lzkit_index::matches::MatchTable;

use super::SectionWriter;
use crate::format::scaled;

/// The slices of one section. Each then has over a hundred phrases. Shorter ones lose so much at their
/// ends that the estimate is a tenth too high.
const SLICES: usize = 5;

/// All that it takes to parse one section.
pub(in crate::format) struct PathParser<'a> {
    /// The text to write, of which the section is `range`.
    pub(in crate::format) block: &'a [u8],
    pub(in crate::format) range: Range<usize>,
    pub(in crate::format) parser: &'a mut tuned::Parser,
    /// For a sample, the bytes in each real section. It should pay only its share of their tables.
    pub(in crate::format) sampled_section: Option<usize>,
    /// The block that the matches were found in. For a sample it is not `block`.
    original: &'a [u8],
    /// These cover as many bytes of `original` as `range` has, in order.
    tables: &'a [MatchTable],
}

impl<'a> PathParser<'a> {
    /// For the section that `table` covers.
    pub(super) fn new(
        block: &'a [u8],
        table: &'a MatchTable,
        parser: &'a mut tuned::Parser,
    ) -> Self {
        let (range, tables) = (table.range(), std::slice::from_ref(table));
        Self { block, range, parser, sampled_section: None, original: block, tables }
    }

    /// Appends tokens that cover `range` exactly, and advances `repeats` past them.
    pub(in crate::format) fn parse(
        &mut self,
        range: Range<usize>,
        prices: &impl TokenPrices,
        repeats: &mut RepeatOffsets,
        tokens: &mut Vec<Token>,
    ) {
        let mut start = self.range.start;
        for table in self.tables {
            let slice = table.range();
            let moved = |at: usize| slice.start + at.saturating_sub(start).min(slice.len());
            let part = moved(range.start)..moved(range.end);
            self.parser.parse(self.original, table, part, prices, repeats, tokens);
            start += slice.len();
        }
    }
}

/// Slices of some sections that follow one another.
#[derive(Default)]
pub(super) struct Sample {
    slices: Vec<MatchTable>,
    pub(super) sections: usize,
    /// The bytes of those sections.
    span: usize,
}

impl Sample {
    /// Takes one `share`th of the section that `table` covers.
    pub(super) fn add(&mut self, table: &MatchTable, share: usize) {
        let section = table.range();
        let stride = section.len().div_ceil(SLICES);
        for start in section.clone().step_by(stride) {
            let stride = stride.min(section.end - start);
            let len = (stride / share).max(1);
            let from = start + (stride - len) / 2;
            self.slices.push(table.excerpt(from..from + len));
        }
        (self.sections, self.span) = (self.sections + 1, self.span + section.len());
    }

    /// What the sections should cost at each of `lambdas`. The slices must fit in one section.
    pub(super) fn costs(
        &self,
        block: &[u8],
        writer: &dyn SectionWriter,
        lambdas: &[Lambda],
    ) -> Vec<Cost> {
        // The slices lie end to end, and end where the last one does, so that every offset fits.
        // What the writer makes of them has a cost, but would not decode.
        let end = self.slices.last().map_or(0, |slice| slice.range().end);
        let (mut text, mut start) = (vec![0; end], end);
        for slice in self.slices.iter().rev().map(MatchTable::range) {
            start -= slice.len();
            text[start..][..slice.len()].copy_from_slice(&block[slice]);
        }
        let mut parser = tuned::Parser::default();
        let cost = |&lambda: &Lambda| {
            let parser = PathParser {
                block: &text,
                range: start..end,
                parser: &mut parser,
                sampled_section: Some(self.span / self.sections),
                original: block,
                tables: &self.slices,
            };
            scaled(writer.search(lambda, parser).cost(), self.span as u64, (end - start) as u64)
        };
        lambdas.iter().map(cost).collect()
    }
}
