//! Our own format: members of blocks, which are sections of tokens unless they have a chain bound.

mod cuts;
mod filters;
mod framer;
mod splice;
mod writer;

use std::io::{self, Write};
use std::ops::RangeInclusive;

use lzkit_bicriteria::wcsp::Cost;
use lzkit_codec::container::{BlockKind, MemberHeader};
use lzkit_codec::fast::{self, Encoded};
use lzkit_cost::profile::Work;
use lzkit_cost::token::Lambda;

use super::Effort;
use super::interface::{BlockCoder, Framer, OutputFormat, Payload};
use crate::options::{Filtering, Goal, Options};
use crate::{Profile, chain};
use filters::FilteringCoder;
use framer::MemberFramer;
use writer::Writer;

/// A read checks all of a stored block, so an archive for small reads stores in blocks this small.
/// Their framing takes 0.04%.
const SMALL_STORED_BLOCK: usize = 32 << 10;

pub(super) struct Lzk {
    profile: Profile,
    effort: Effort,
    header: MemberHeader,
    /// The latest format version that a payload may need.
    max_version: u8,
    filtering: Filtering,
    max_chain: Option<u32>,
}

impl Lzk {
    pub(super) fn new(options: &Options) -> Self {
        let header = MemberHeader::new(options.checksums).with_long_copies(options.long);
        let max_chain = if let Goal::MaxChain(bound) = options.goal { Some(bound) } else { None };
        Self {
            profile: options.profile.clone(),
            effort: Effort::of(options),
            header,
            max_version: options.format_version,
            filtering: if options.format_version < 2 { Filtering::None } else { options.filtering },
            max_chain,
        }
    }

    fn max_stored_size(&self) -> usize {
        self.max_chain.map_or(usize::MAX, |_| SMALL_STORED_BLOCK)
    }
}

impl OutputFormat for Lzk {
    fn block_sizes(&self) -> RangeInclusive<usize> {
        match self.max_chain {
            Some(_) => 512 << 20..=BlockKind::Chain.max_size(),
            None => 16 << 20..=BlockKind::Fast.max_size(),
        }
    }

    fn memory_needed(&self, size: usize) -> u64 {
        if let Some(max_chain) = self.max_chain {
            return chain::memory_needed(size, max_chain);
        }
        let size = size as u64;
        // A section's matches and tokens, and the parser's lattice.
        let section = (48 * size).min(48 << 20) + (4 << 20);
        let filtered = if self.filtering == Filtering::None { 0 } else { size };
        filtered
            + match self.effort {
                // The tables, and a section's tokens and streams.
                Effort::Greedy(_) => (24 * size).min(8 << 20) + (8 * size).min(8 << 20) + (1 << 20),
                Effort::HashPath => (40 * size).min(40 << 20) + section,
                // The suffix tree takes most while it is built.
                Effort::TreePath => 17 * size + section,
            }
    }

    fn preset(&self, preset: u8, size: usize) -> Lambda {
        super::presets::lzk(preset, size, &self.profile)
    }

    fn coder<'a>(&'a self, block: &'a [u8]) -> Box<dyn BlockCoder + 'a> {
        let Self { ref profile, effort, max_version, .. } = *self;
        let writer = Writer { profile, effort, max_version, section_starts: Vec::new() };
        Box::new(FilteringCoder::new(writer, block, self.filtering))
    }

    fn splice(&self, block: &[u8], prefix: &Payload, suffix: &Payload, position: usize) -> Payload {
        splice::splice(&self.profile, block, [prefix, suffix], position)
            .unwrap_or_else(|_| suffix.clone())
    }

    fn framed(&self, size: usize, payload: Cost) -> Cost {
        let space = payload.space.min(size as u64);
        let decoding = if space < size as u64 { payload.time } else { 0 };
        let block = Work::of_block(size as u64, space, self.header.checksums);
        Cost {
            space: space + self.header.block_overhead(size, space as usize),
            time: decoding + self.profile.predict(&block),
        }
    }

    fn archive_overhead(&self, blocks: u64, picoseconds: u64) -> u64 {
        self.header.member_overhead(blocks, picoseconds.div_ceil(1000))
    }

    fn block_bound(&self, size: usize) -> u64 {
        let stored_blocks = size.div_ceil(self.max_stored_size()) as u64;
        size as u64 + stored_blocks * self.header.block_overhead(size, size - 1)
    }

    fn decodes(&self, payload: &[u8], out: &mut [u8]) -> bool {
        fast::decode(payload, out).is_ok()
    }

    fn start(&self, _: usize, _: &mut dyn Write) -> io::Result<Box<dyn Framer>> {
        Ok(Box::new(MemberFramer::new(self.header, self.max_stored_size())))
    }
}

fn append(payload: &mut Payload, section: &Encoded) {
    payload.push_versioned(
        section.range.len(),
        &section.bytes,
        section.picoseconds,
        section.version,
    );
}
