//! What the compressor needs from an output format. In every [`Cost`], space is in bytes and time
//! in picoseconds.

use std::io::{self, Write};
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use lzkit_bicriteria::wcsp::Cost;
use lzkit_codec::container::{BlockKind, VERSION};
use lzkit_cost::token::Lambda;

use crate::Result;
use crate::workers::Monitor;

/// A format, set up for one set of options: its limits, prices, verification and framing.
pub(crate) trait OutputFormat: Send + Sync {
    /// The default block size, and the largest.
    fn block_sizes(&self) -> RangeInclusive<usize>;

    /// A bound on the memory that one thread takes for a block of `size` bytes, beyond the block,
    /// its payload and the copy that verifies it.
    fn memory_needed(&self, size: usize) -> u64;

    /// The λ of a preset from 1 to 9, for a block of `size` bytes.
    fn preset(&self, preset: u8, size: usize) -> Lambda;

    /// Prepares to encode `block`, which is never empty. This may index it.
    fn coder<'a>(&'a self, block: &'a [u8]) -> Box<dyn BlockCoder + 'a>;

    /// The payload that follows `prefix` up to about `position`, and `suffix` from there. Both come
    /// from [`BlockCoder::encode`], and `position` is strictly inside the block.
    fn splice(&self, block: &[u8], prefix: &Payload, suffix: &Payload, position: usize) -> Payload;

    /// What a block of `size` bytes adds to an archive, framing and checksum included, given the
    /// cost of its `payload`. One that is no shorter than the block is charged as stored.
    fn framed(&self, size: usize, payload: Cost) -> Cost;

    /// The bytes of an archive beyond its `blocks` framed blocks, which take `picoseconds`.
    fn archive_overhead(&self, blocks: u64, picoseconds: u64) -> u64;

    /// A bound on the bytes that a block of `size` bytes adds to an archive, whatever it holds.
    fn block_bound(&self, size: usize) -> u64;

    /// The kind of block that its payloads make.
    fn block_kind(&self) -> BlockKind {
        BlockKind::Fast
    }

    /// Whether a decoder that users run fills `out` from `payload`.
    fn decodes(&self, payload: &[u8], out: &mut [u8]) -> bool;

    /// The format for an input of `len` bytes, if its framing can tell that beforehand.
    fn with_len(&self, _len: u64) -> Option<Arc<dyn OutputFormat>> {
        None
    }

    /// Writes the start of an archive.
    fn start(&self, block_size: usize, out: &mut dyn Write) -> io::Result<Box<dyn Framer>>;
}

/// Writes the blocks of one archive, and its end.
pub(crate) trait Framer: Send + Sync {
    /// Makes way for blocks that need this `version` of the lzk format. The blocks so far are
    /// predicted to take `predicted_ns`.
    fn require_version(
        &mut self,
        _version: u8,
        _predicted_ns: Option<u64>,
        _out: &mut dyn Write,
    ) -> io::Result<()> {
        Ok(())
    }

    /// Writes `block` as a payload of some kind, or else stored. Returns how many blocks it became.
    fn write(
        &mut self,
        block: &[u8],
        payload: Option<(BlockKind, &[u8])>,
        out: &mut dyn Write,
    ) -> io::Result<u64>;

    fn finish(self: Box<Self>, predicted_ns: Option<u64>, out: &mut dyn Write) -> io::Result<()>;
}

/// A block that can be encoded any number of times.
pub(crate) trait BlockCoder: Send {
    /// The payload of least bits + λ·time. It may end early, after a section at which it
    /// `is_enough`, if this coder's sections cover the same bytes of the block at every λ.
    fn encode_until(
        &mut self,
        lambda: Lambda,
        is_enough: &dyn Fn(&[SectionCost]) -> bool,
        monitor: &mut Monitor,
    ) -> Result<Payload>;

    /// The whole payload of least bits + λ·time.
    fn encode(&mut self, lambda: Lambda, monitor: &mut Monitor) -> Result<Payload> {
        self.encode_until(lambda, &|_| false, monitor)
    }

    /// Estimates of the costs of [`encode`](Self::encode), from about one `share`th of the block.
    fn estimate(
        &mut self,
        lambdas: &[Lambda],
        share: usize,
        monitor: &mut Monitor,
    ) -> Result<Vec<Cost>>;

    /// Lets the coder take up to `spare_memory` bytes to speed up later passes. No payload changes.
    fn expect_more_passes(&mut self, _spare_memory: u64) {}
}

/// One block, parsed and written.
#[derive(Clone, Debug, Default)]
pub(crate) struct Payload {
    /// If these are no fewer than the block's, the block is stored instead.
    pub(crate) bytes: Vec<u8>,
    /// In order. A format without sections counts as having one.
    pub(crate) sections: Vec<SectionCost>,
}

/// The size and the cost of a section.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SectionCost {
    /// The bytes that it decodes to.
    pub(crate) size: usize,
    pub(crate) cost: Cost,
    /// The first version of the lzk format that can hold it.
    pub(crate) version: u8,
}

impl SectionCost {
    pub(crate) fn total(sections: &[Self]) -> Cost {
        sections.iter().map(|section| section.cost).sum()
    }

    /// The version that a block of these sections needs, which is the first if it is stored.
    pub(crate) fn version(sections: &[Self]) -> u8 {
        let size: usize = sections.iter().map(|section| section.size).sum();
        let latest = sections.iter().map(|section| section.version).max();
        latest.filter(|_| Self::total(sections).space < size as u64).unwrap_or(VERSION)
    }
}

impl Payload {
    /// An empty payload that can grow to about `size` bytes without being moved.
    pub(crate) fn with_capacity(size: usize) -> Self {
        Self { bytes: Vec::with_capacity(size + size / 256), sections: Vec::new() }
    }

    pub(crate) fn push(&mut self, size: usize, bytes: &[u8], picoseconds: u64) {
        self.push_versioned(size, bytes, picoseconds, VERSION);
    }

    /// Appends a section that needs this `version` of the lzk format.
    pub(crate) fn push_versioned(
        &mut self,
        size: usize,
        bytes: &[u8],
        picoseconds: u64,
        version: u8,
    ) {
        self.bytes.extend_from_slice(bytes);
        let cost = Cost { space: bytes.len() as u64, time: picoseconds };
        self.sections.push(SectionCost { size, cost, version });
    }

    pub(crate) fn extend(&mut self, later: &Self) {
        self.bytes.extend_from_slice(&later.bytes);
        self.sections.extend_from_slice(&later.sections);
    }

    /// The bytes that it decodes to.
    pub(crate) fn size(&self) -> usize {
        self.sections.iter().map(|section| section.size).sum()
    }

    pub(crate) fn cost(&self) -> Cost {
        SectionCost::total(&self.sections)
    }

    /// Completes a payload that ended early, with the later sections of `whole`.
    pub(crate) fn complete(&mut self, whole: &Self) {
        let (replaced, rest) = whole.sections.split_at(self.sections.len());
        self.bytes.extend_from_slice(&whole.bytes[SectionCost::total(replaced).space as usize..]);
        self.sections.extend_from_slice(rest);
    }
}

/// A section of which a splice keeps some or all.
pub(super) struct KeptSection<'a> {
    pub(super) section: SectionCost,
    pub(super) bytes: &'a [u8],
    /// Where it lies in the block, and what is kept of that.
    pub(super) range: Range<usize>,
    pub(super) kept: Range<usize>,
}

/// The sections of `prefix` up to `position`, and those of `suffix` from there.
pub(super) fn kept_sections(
    [prefix, suffix]: [&Payload; 2],
    position: usize,
) -> impl Iterator<Item = KeptSection<'_>> {
    let parts = [(prefix, 0..position), (suffix, position..usize::MAX)];
    parts.into_iter().flat_map(|(payload, part)| {
        let (mut end, mut rest) = (0, payload.bytes.as_slice());
        payload.sections.iter().filter_map(move |&section| {
            let (range, bytes) =
                (end..end + section.size, rest.split_off(..section.cost.space as usize)?);
            end = range.end;
            let kept = range.start.max(part.start)..range.end.min(part.end);
            (!kept.is_empty()).then_some(KeptSection { section, bytes, range, kept })
        })
    })
}

/// What `whole` should cost, if `part` of it has `cost`.
pub(crate) fn scaled(cost: Cost, whole: u64, part: u64) -> Cost {
    let scale = |it: u64| (u128::from(it) * u128::from(whole) / u128::from(part.max(1))) as u64;
    Cost { space: scale(cost.space), time: scale(cost.time) }
}

/// A [`BlockCoder::estimate`] for a coder that is quick to start. It takes stretches of `block` as
/// blocks of their own, and so misses the matches that are further away.
pub(super) fn estimate_from_stretches(
    block: &[u8],
    lambdas: &[Lambda],
    share: usize,
    mut cost: impl FnMut(&[u8], Lambda) -> Result<Cost>,
) -> Result<Vec<Cost>> {
    const STRETCH: usize = 128 << 10;
    let stretches = block.len().div_ceil(STRETCH);
    let samples = stretches.div_ceil(share);
    let (mut sums, mut sampled) = (vec![Cost::default(); lambdas.len()], 0);
    for sample in 0..samples {
        let start = (2 * sample + 1) * stretches / (2 * samples) * STRETCH;
        let stretch = &block[start..block.len().min(start + STRETCH)];
        for (sum, &lambda) in sums.iter_mut().zip(lambdas) {
            *sum += cost(stretch, lambda)?;
        }
        sampled += stretch.len() as u64;
    }
    Ok(sums.iter().map(|&sum| scaled(sum, block.len() as u64, sampled)).collect())
}
