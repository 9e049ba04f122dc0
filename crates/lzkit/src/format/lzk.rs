//! Our own format: members of blocks, which are sections of tokens unless they have a chain bound.

use std::io::{self, Write};
use std::ops::{Range, RangeInclusive};

use lzkit_bicriteria::tuned;
use lzkit_bicriteria::wcsp::Cost;
use lzkit_codec::container::{BlockKind, MemberHeader, MemberWriter};
use lzkit_codec::fast::{self, Encoded, Encoder, MAX_SECTION};
use lzkit_cost::profile::Work;
use lzkit_cost::token::{Lambda, Rates, RepeatOffsets, Token, TokenPrices};
use lzkit_index::matches::{MatchFinder, MatchTable, repeated_bytes};
use lzkit_partition::{Bits, Measure, Search};

use super::interface::{BlockCoder, Framer, OutputFormat, Payload, SectionCost, scaled};
use crate::options::{Goal, Options};
use crate::workers::Monitor;
use crate::{Profile, Result, chain};

/// A read checks all of a stored block, so an archive for small reads stores in blocks this small.
/// Their framing takes 0.04%.
const SMALL_STORED_BLOCK: usize = 32 << 10;

/// The greedy phrases in a section. Its streams then stay in the second-level cache.
const SECTION_PHRASES: usize = 32 << 10;
/// A sample is made of shorter sections, so that it sees more of the block.
const SAMPLE_PHRASES: usize = 4 << 10;
/// Costs follow both phrases and bytes. A sample weighs this many bytes like that many phrases.
const SAMPLE_BYTES: usize = 64 << 10;

pub(super) struct Lzk {
    profile: Profile,
    header: MemberHeader,
    max_chain: Option<u32>,
}

impl Lzk {
    pub(super) fn new(options: &Options) -> Self {
        let header = MemberHeader::new(options.checksums).with_long_copies(options.long);
        let max_chain = if let Goal::MaxChain(bound) = options.goal { Some(bound) } else { None };
        Self { profile: options.profile.clone(), header, max_chain }
    }

    fn max_stored_size(&self) -> usize {
        self.max_chain.map_or(usize::MAX, |_| SMALL_STORED_BLOCK)
    }

    fn encoder(&self, lambda: Lambda) -> Encoder<'_> {
        Encoder::new(Rates { profile: &self.profile, lambda }, cuts)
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
        // The index while it is built, then a match table and its tokens, then the parser's lattice.
        17 * size as u64 + (48 * size as u64).min(48 << 20) + (4 << 20)
    }

    fn preset(&self, preset: u8, size: usize) -> Lambda {
        super::presets::lzk(preset, size, &self.profile)
    }

    fn coder<'a>(&'a self, block: &'a [u8]) -> Box<dyn BlockCoder + 'a> {
        let finder = (!is_noise(block)).then(|| MatchFinder::new(block).ok()).flatten();
        Box::new(FastIndex { coder: self, finder, parser: Parser::new(block) })
    }

    fn splice(&self, _: &[u8], prefix: &Payload, suffix: &Payload, position: usize) -> Payload {
        let (encoder, mut spliced) = (self.encoder(Lambda::SMALLEST), Payload::default());
        for (early, late) in sections_of(prefix).zip(sections_of(suffix)) {
            let Range { start, end } = early.range;
            if position <= start || position >= end {
                append(&mut spliced, if position >= end { &early } else { &late });
                continue;
            }
            match (encoder.part(&early, start..position), encoder.part(&late, position..end)) {
                (Ok(first), Ok(second)) => {
                    append(&mut spliced, &first);
                    append(&mut spliced, &second);
                }
                _ => append(&mut spliced, &late),
            }
        }
        spliced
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

    fn start(&self, _: usize, mut out: &mut dyn Write) -> io::Result<Box<dyn Framer>> {
        let writer = MemberWriter::start(self.header, &mut out)?;
        Ok(Box::new(MemberFramer { writer, max_stored_size: self.max_stored_size() }))
    }
}

struct MemberFramer {
    writer: MemberWriter,
    max_stored_size: usize,
}

impl Framer for MemberFramer {
    fn write(
        &mut self,
        block: &[u8],
        payload: Option<(BlockKind, &[u8])>,
        mut out: &mut dyn Write,
    ) -> io::Result<u64> {
        if let Some((kind, bytes)) = payload {
            return self.writer.write_block(kind, block.len(), bytes, &mut out).map(|()| 1);
        }
        for stored in block.chunks(self.max_stored_size) {
            self.writer.write_block(BlockKind::Stored, stored.len(), stored, &mut out)?;
        }
        Ok(block.len().div_ceil(self.max_stored_size) as u64)
    }

    fn finish(
        self: Box<Self>,
        predicted_ns: Option<u64>,
        mut out: &mut dyn Write,
    ) -> io::Result<()> {
        self.writer.finish(predicted_ns, &mut out)
    }
}

struct FastIndex<'a> {
    coder: &'a Lzk,
    /// `None` if the block is not worth parsing.
    finder: Option<MatchFinder<'a>>,
    parser: Parser<'a>,
}

impl BlockCoder for FastIndex<'_> {
    fn encode_until(
        &mut self,
        lambda: Lambda,
        is_enough: &dyn Fn(&[SectionCost]) -> bool,
        monitor: &mut Monitor,
    ) -> Result<Payload> {
        let (block, mut encoder) = (self.parser.block, self.coder.encoder(lambda));
        let mut payload = Payload::default();
        let Some(finder) = &mut self.finder else {
            for start in (0..block.len()).step_by(MAX_SECTION) {
                let range = start..block.len().min(start + MAX_SECTION);
                append(&mut payload, &encoder.literals(block, range));
            }
            return Ok(payload);
        };
        finder.rewind();
        while finder.next_table(SECTION_PHRASES, &mut self.parser.matches) {
            let range = self.parser.matches.range();
            append(&mut payload, &encoder.section(block, range, &mut self.parser));
            monitor.advance(self.parser.matches.range().end)?;
            if is_enough(&payload.sections) {
                break;
            }
        }
        Ok(payload)
    }

    fn estimate(
        &mut self,
        lambdas: &[Lambda],
        share: usize,
        monitor: &mut Monitor,
    ) -> Result<Vec<Cost>> {
        let Some(finder) = &mut self.finder else {
            return Ok(vec![self.encode(Lambda::FASTEST, monitor)?.cost(); lambdas.len()]);
        };
        let start = |&lambda: &Lambda| (self.coder.encoder(lambda), Cost::default());
        let mut sums: Vec<_> = lambdas.iter().map(start).collect();
        let (block, step) = (self.parser.block, share * SAMPLE_BYTES);
        let (mut total, mut sampled) = (0, 0);
        finder.rewind();
        while finder.next_table(SAMPLE_PHRASES, &mut self.parser.matches) {
            // Sections are drawn at even steps of weight, and each stands for one step.
            let range = self.parser.matches.range();
            let weight = (SAMPLE_BYTES + range.len()).min(step);
            total += weight;
            if total >= sampled * step + step / 2 || range.end == block.len() && sampled == 0 {
                for (encoder, sum) in &mut sums {
                    let section = encoder.section(block, range.clone(), &mut self.parser);
                    let cost =
                        Cost { space: section.bytes.len() as u64, time: section.picoseconds };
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

fn append(payload: &mut Payload, section: &Encoded) {
    payload.push(section.range.len(), &section.bytes, section.picoseconds);
}

fn sections_of(payload: &Payload) -> impl Iterator<Item = Encoded> {
    payload.sections.iter().scan((0, payload.bytes.as_slice()), |(start, rest), part| {
        let bytes = rest.split_off(..part.cost.space as usize)?.to_vec();
        *start += part.size;
        Some(Encoded { range: *start - part.size..*start, bytes, picoseconds: part.cost.time })
    })
}

/// The tuned parser, on the matches of one section.
struct Parser<'block> {
    block: &'block [u8],
    matches: MatchTable,
    parser: tuned::Parser,
}

impl<'block> Parser<'block> {
    fn new(block: &'block [u8]) -> Self {
        Self { block, matches: MatchTable::default(), parser: tuned::Parser::default() }
    }
}

impl fast::Parser for Parser<'_> {
    fn parse<P: TokenPrices>(&mut self, range: Range<usize>, prices: &P, tokens: &mut Vec<Token>) {
        let repeats = &mut RepeatOffsets::default();
        self.parser.parse(self.block, &self.matches, range, prices, repeats, tokens);
    }
}

/// Where a stream changes its Huffman table: the optimal partition under order-0 entropy.
fn cuts(stream: &[u8], table_bits: u64) -> Vec<usize> {
    let cost =
        lzkit_partition::Cost::new(Measure::Plain, 0).with_piece_bits(Bits::whole(table_bits));
    let step = (stream.len() / 64).max(256);
    let options = lzkit_partition::Options::new(Search::Within(0.1)).with_step(step);
    let partition = lzkit_partition::partition(stream, &cost, &options);
    partition.map_or_else(|_| vec![stream.len()], |partition| partition.ends)
}

/// Whether neither copies nor Huffman codes could save a 256th of `block`.
fn is_noise(block: &[u8]) -> bool {
    const CHUNK: usize = 64 << 10;
    let saving = |chunk: &[u8]| {
        let mut counts = [0; 256];
        chunk.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        let weighted = |count: usize| (Bits::log2(count as u64) * count).raw();
        let entropy = weighted(chunk.len()).saturating_sub(counts.into_iter().map(weighted).sum());
        chunk.len().saturating_sub((entropy >> Bits::FRACTION) as usize / 8)
    };
    let mut saved = 0;
    let is_flat = block.chunks(CHUNK).all(|chunk| {
        saved += saving(chunk);
        saved <= block.len() / 256
    });
    is_flat && repeated_bytes(block) <= block.len() / 256
}
