//! Our own format: members of blocks, which are sections of tokens unless they have a chain bound.

mod cuts;
mod dictionary;
mod filters;
mod framer;
mod seekable;
mod splice;
mod writer;

use std::io::{self, Write};
use std::ops::RangeInclusive;
use std::sync::Arc;

use lzkit_bicriteria::wcsp::Cost;
use lzkit_codec::container::{BlockKind, LATEST_VERSION, MemberHeader, VERSION};
use lzkit_codec::fast::{Encoded, MAX_SHARED_SIZE};
use lzkit_cost::profile::Work;
use lzkit_cost::token::Lambda;
use lzkit_decode::block::BlockDecoder;

use super::Effort;
use super::interface::{BlockCoder, Framer, OutputFormat, Payload};
use crate::memory::Pool;
use crate::options::{Filtering, Goal, Options};
use crate::{Dictionary, Profile, chain};
use dictionary::{DictionaryCoder, DictionaryState};
use filters::FilteringCoder;
use framer::MemberFramer;
use seekable::SeekableCoder;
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
    dictionary: Option<DictionaryState>,
    /// `None` unless the archive is seekable.
    chunk_size: Option<usize>,
    buffers: Arc<Pool>,
}

impl Lzk {
    pub(super) fn new(options: &Options, buffers: Arc<Pool>) -> Self {
        let header = MemberHeader::new(options.checksums).with_long_copies(options.long);
        let max_chain = if let Goal::MaxChain(bound) = options.goal { Some(bound) } else { None };
        let chunk_size = options.block_size.unwrap_or(seekable::DEFAULT_CHUNK_SIZE);
        let plain = Self {
            profile: options.profile.clone(),
            effort: Effort::of(options),
            header,
            max_version: options.format_version,
            filtering: if options.format_version < 2 { Filtering::None } else { options.filtering },
            max_chain,
            dictionary: None,
            chunk_size: options.seekable.then_some(chunk_size),
            buffers,
        };
        plain.with_dictionary(options.dictionary.as_ref())
    }

    fn with_dictionary(self, dictionary: Option<&Dictionary>) -> Self {
        let Some(dictionary) = dictionary else { return self };
        Self {
            header: self.header.with_version(LATEST_VERSION).with_dictionary(Some(dictionary.id())),
            // Only the sections of version 1, and shared ones, are written after a dictionary.
            max_version: VERSION,
            filtering: Filtering::None,
            dictionary: Some(DictionaryState::new(dictionary)),
            ..self
        }
    }

    /// The format of the chunks of a seekable block.
    fn for_chunks(&self, dictionary: Option<&Dictionary>) -> Self {
        let plain = Self {
            profile: self.profile.clone(),
            dictionary: None,
            chunk_size: None,
            buffers: Arc::default(),
            ..*self
        };
        plain.with_dictionary(dictionary)
    }

    fn writer(&self) -> Writer<'_> {
        let Self { ref profile, effort, max_version, .. } = *self;
        Writer { profile, effort, max_version, section_starts: Vec::new() }
    }

    fn dictionary(&self) -> Option<&Dictionary> {
        self.dictionary.as_ref().map(|state| &state.dictionary)
    }

    fn max_stored_size(&self) -> usize {
        if self.max_chain.is_some() || self.chunk_size.is_some() {
            SMALL_STORED_BLOCK
        } else {
            usize::MAX
        }
    }
}

impl OutputFormat for Lzk {
    fn block_sizes(&self) -> RangeInclusive<usize> {
        let content_len = self.dictionary().map_or(0, |dictionary| dictionary.content().len());
        let most = BlockKind::Fast.max_size() - content_len;
        match (self.max_chain, self.chunk_size) {
            (Some(_), _) => 512 << 20..=BlockKind::Chain.max_size(),
            (_, Some(chunk_size)) => seekable::BLOCK_SIZE / chunk_size * chunk_size..=most,
            _ => (16 << 20)..=most,
        }
    }

    fn memory_needed(&self, size: usize) -> u64 {
        if let Some(max_chain) = self.max_chain {
            return chain::memory_needed(size, max_chain);
        }
        if let Some(chunk_size) = self.chunk_size {
            let longest = chunk_size.max(seekable::max_dictionary_len(size));
            return seekable::memory_needed(size, chunk_size)
                + self.for_chunks(None).memory_needed(longest);
        }
        let dictionary =
            self.dictionary().map(|it| DictionaryState::memory_needed(it.content().len(), size));
        let filtered = if self.filtering == Filtering::None { 0 } else { size as u64 };
        filtered + dictionary.unwrap_or(0) + super::sections::memory_needed(self.effort, size)
    }

    fn preset(&self, preset: u8, size: usize) -> Lambda {
        let is_shared =
            size <= MAX_SHARED_SIZE && self.dictionary().is_some_and(|it| it.codebook().is_some());
        match is_shared || self.chunk_size.is_some() {
            true => super::presets::shared(preset, &self.profile),
            false => super::presets::lzk(preset, size, &self.profile),
        }
    }

    fn coder<'a>(&'a self, block: &'a [u8]) -> Box<dyn BlockCoder + 'a> {
        match (&self.dictionary, self.chunk_size) {
            (Some(state), _) => Box::new(DictionaryCoder { format: self, state, block }),
            (_, Some(chunk_size)) => Box::new(SeekableCoder { format: self, chunk_size, block }),
            _ => Box::new(FilteringCoder::new(self.writer(), block, self.filtering, &self.buffers)),
        }
    }

    fn splice(&self, block: &[u8], prefix: &Payload, suffix: &Payload, position: usize) -> Payload {
        // A cut section is written with offsets that span only the block.
        if self.dictionary.is_some() {
            return suffix.clone();
        }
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

    fn block_kind(&self) -> BlockKind {
        self.chunk_size.map_or(BlockKind::Fast, |_| BlockKind::Seekable)
    }

    fn decodes(&self, payload: &[u8], out: &mut [u8]) -> bool {
        let dictionary = self.dictionary().map(|dictionary| dictionary.decoding().prepared());
        BlockDecoder::default()
            .decode_standalone(self.block_kind(), payload, dictionary, out)
            .is_ok()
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
