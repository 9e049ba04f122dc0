//! Standard zstd frames. All blocks of ours go into one frame, each as many blocks of zstd's.

use std::io::{self, Read, Write};
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use lzkit_bicriteria::greedy::Strategy;
use lzkit_bicriteria::wcsp::Cost;
use lzkit_codec::container::BlockKind;
use lzkit_codec::zstd::{self, Encoded, Encoder, FrameWriter, MAX_BLOCK_SIZE, Prices};
use lzkit_cost::profile::Step;
use lzkit_cost::token::{GreedyPrices, Lambda, Rates, RepeatOffsets, Token};
use lzkit_index::matches::MatchFinder;
use lzkit_partition::{Bits, PricedWindows, Search};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::Effort;
use super::interface::{BlockCoder, Framer, KeptSection, OutputFormat, Payload, kept_sections};
use super::sections::{self, PathParser, SectionWriter};
use crate::Profile;
use crate::options::Options;

const DEFAULT_BLOCK_SIZE: usize = 16 << 20;
/// 8 MiB: what RFC 8878 asks every decoder to support, and the window of `zstd -19`.
const DEFAULT_WINDOW_LOG: u32 = 23;

#[derive(Clone)]
pub(super) struct Zstd {
    profile: Profile,
    effort: Effort,
    checksums: bool,
    /// At most 27, beyond which the zstd program wants a flag.
    window_log: u32,
    content_size: Option<u64>,
}

impl Zstd {
    pub(super) fn new(options: &Options) -> Self {
        let block_size = options.block_size.unwrap_or(DEFAULT_BLOCK_SIZE);
        // No match leaves its block, so a decoder need not keep more than one.
        let block_log = usize::BITS - block_size.saturating_sub(1).leading_zeros();
        Self {
            profile: options.profile.clone(),
            effort: Effort::of(options),
            checksums: options.checksums,
            window_log: block_log.min(DEFAULT_WINDOW_LOG).max(block_log.saturating_sub(1)),
            content_size: None,
        }
    }

    fn encoder(&self, lambda: Lambda) -> Encoder<'_> {
        let is_hasty = matches!(self.effort, Effort::Greedy(Strategy::OneTable));
        Encoder::new(
            Rates { profile: &self.profile, lambda },
            if is_hasty { fill } else { partition },
        )
    }
}

impl OutputFormat for Zstd {
    fn block_sizes(&self) -> RangeInclusive<usize> {
        DEFAULT_BLOCK_SIZE..=MatchFinder::MAX_LENGTH
    }

    fn memory_needed(&self, size: usize) -> u64 {
        // The verifying decoder's window, which it grows by doubling, is freed before the next search.
        let window = size.min(1 << self.window_log) as u64;
        sections::memory_needed(self.effort, size).max(2 * window + (2 << 20))
    }

    fn preset(&self, preset: u8, size: usize) -> Lambda {
        super::presets::zstd(preset, size, &self.profile)
    }

    fn coder<'a>(&'a self, block: &'a [u8]) -> Box<dyn BlockCoder + 'a> {
        sections::coder(self, self.effort, block)
    }

    fn splice(&self, block: &[u8], prefix: &Payload, suffix: &Payload, position: usize) -> Payload {
        let mut spliced = Payload::default();
        for KeptSection { section, bytes, range, kept } in kept_sections([prefix, suffix], position)
        {
            if kept == range {
                spliced.push(section.size, bytes, section.cost.time);
            } else {
                let cut = self.encoder(Lambda::SMALLEST).cut(block, bytes, range.start, kept);
                let Some(cut) = cut else { return suffix.clone() };
                spliced.extend(&payload_of(cut));
            }
        }
        spliced
    }

    fn framed(&self, size: usize, payload: Cost) -> Cost {
        let time = |step, count: usize| self.profile.picoseconds(step) * count as u64;
        let stored = Cost { space: self.block_bound(size), time: time(Step::StoredByte, size) };
        let checked = if self.checksums { size } else { 0 };
        let fixed = time(Step::Block, 1) + time(Step::ZstdChecksumByte, checked);
        Cost { space: 0, time: fixed } + if payload.space < size as u64 { payload } else { stored }
    }

    fn archive_overhead(&self, _: u64, _: u64) -> u64 {
        FrameWriter::overhead(self.window_log, self.content_size, self.checksums) as u64
    }

    fn block_bound(&self, size: usize) -> u64 {
        zstd::stored_len(size) as u64
    }

    fn decodes(&self, payload: &[u8], out: &mut [u8]) -> bool {
        decode_blocks(payload, self.window_log, out).is_some()
    }

    fn with_len(&self, len: u64) -> Option<Arc<dyn OutputFormat>> {
        Some(Arc::new(Self { content_size: Some(len), ..self.clone() }))
    }

    fn start(&self, _: usize, mut out: &mut dyn Write) -> io::Result<Box<dyn Framer>> {
        let Self { window_log, content_size, checksums, .. } = *self;
        Ok(Box::new(FrameWriter::start(window_log, content_size, checksums, &mut out)?))
    }
}

/// Has `ruzstd` fill `out` from `blocks`, as the content of a frame of their own.
fn decode_blocks(blocks: &[u8], window_log: u32, mut out: &mut [u8]) -> Option<()> {
    let (mut header, mut end) = (Vec::new(), Vec::new());
    FrameWriter::start(window_log, None, false, &mut header).ok()?.finish(&mut end).ok()?;
    let (mut frame, mut decoder) = (blocks.chain(end.as_slice()), FrameDecoder::new());
    decoder.init(header.as_slice()).ok()?;
    while !decoder.is_finished() {
        decoder.decode_blocks(&mut frame, BlockDecodingStrategy::UptoBlocks(1)).ok()?;
        let count = decoder.read(out).ok()?;
        out = &mut out[count..];
    }
    (out.is_empty() && decoder.can_collect() == 0 && frame.read(&mut [0]).ok()? == 0).then_some(())
}

impl Framer for FrameWriter {
    fn write(
        &mut self,
        block: &[u8],
        payload: Option<(BlockKind, &[u8])>,
        mut out: &mut dyn Write,
    ) -> io::Result<u64> {
        FrameWriter::write(self, block, payload.map(|(_, bytes)| bytes), &mut out)
    }

    fn finish(self: Box<Self>, _: Option<u64>, mut out: &mut dyn Write) -> io::Result<()> {
        FrameWriter::finish(*self, &mut out)
    }
}

impl SectionWriter for Zstd {
    fn offset_width(&self) -> u32 {
        self.window_log
    }

    fn greedy_prices(&self, lambda: Lambda, text: &[u8], tokens: &[Token]) -> GreedyPrices {
        let prices = self.encoder(lambda).greedy_prices(text, tokens);
        GreedyPrices { max_offset: (1 << self.window_log) - 1, ..prices }
    }

    fn write(
        &self,
        lambda: Lambda,
        block: &[u8],
        range: Range<usize>,
        tokens: &[Token],
    ) -> Payload {
        payload_of(self.encoder(lambda).write(block, range, tokens))
    }

    fn takes_three_bytes(&self, lambda: Lambda) -> bool {
        self.encoder(lambda).takes_three_bytes()
    }

    fn search(&self, lambda: Lambda, path: PathParser) -> Payload {
        let (block, range) = (path.block, path.range.clone());
        let is_thorough = matches!(self.effort, Effort::TreePath);
        let mut parser = Parser { path, is_thorough };
        payload_of(self.encoder(lambda).section(block, range, &mut parser, is_thorough))
    }

    fn literals(&self, lambda: Lambda, block: &[u8], range: Range<usize>) -> Payload {
        payload_of(self.encoder(lambda).raw(block, range))
    }
}

struct Parser<'a> {
    path: PathParser<'a>,
    is_thorough: bool,
}

impl zstd::Parser for Parser<'_> {
    fn parse(
        &mut self,
        range: Range<usize>,
        prices: &Prices,
        is_draft: bool,
        repeats: &mut RepeatOffsets,
        tokens: &mut Vec<Token>,
    ) {
        self.path.parser.is_thorough = self.is_thorough && !is_draft;
        self.path.parse(range, prices, repeats, tokens);
    }
}

fn payload_of(section: Encoded) -> Payload {
    let mut payload = Payload::default();
    payload.push(section.size, &section.bytes, section.picoseconds);
    payload
}

/// The cheapest blocks. A block has few units, and cuts gain a percent or so, which an approximate
/// search would lose again.
fn partition(unit_ends: Vec<usize>, bits: &dyn Fn(Range<usize>) -> u64) -> Vec<usize> {
    let mut windows = PricedWindows::new(unit_ends.clone(), |units| Bits::whole(bits(units)));
    lzkit_partition::shortest_path(&mut windows, Search::Exact, Some(MAX_BLOCK_SIZE), |_| ())
        .map_or(unit_ends, |partition| partition.ends)
}

/// The longest blocks.
fn fill(unit_ends: Vec<usize>, _: &dyn Fn(Range<usize>) -> u64) -> Vec<usize> {
    let mut ends = vec![0];
    for pair in unit_ends.windows(2) {
        if pair[1] - ends[ends.len() - 1] > MAX_BLOCK_SIZE {
            ends.push(pair[0]);
        }
    }
    ends.into_iter().skip(1).chain(unit_ends.last().copied()).collect()
}
