//! Encoding a block that follows a dictionary, at any effort.
//!
//! A short block becomes one section that shares the dictionary's tables. A long one, or any after a
//! dictionary that is all content, becomes ordinary sections whose matches reach into the content.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use lzkit_bicriteria::greedy::{DictionaryParser, Strategy};
use lzkit_bicriteria::tuned;
use lzkit_bicriteria::wcsp::Cost;
use lzkit_codec::fast::{Encoded, MAX_SECTION, MAX_SHARED_SIZE, SharedEncoder};
use lzkit_cost::token::{Lambda, Rates, Token};
use lzkit_index::matches::dictionary::DictionaryFinder;
use lzkit_index::matches::{HashFinder, MatchFinder, MatchTable};

use super::{Lzk, append};
use crate::dictionary::{Window, WindowParser};
use crate::format::Effort;
use crate::format::interface::{BlockCoder, Payload, SectionCost, estimate_from_stretches};
use crate::format::sections::{Finder, SECTION_PHRASES};
use crate::workers::Monitor;
use crate::{Dictionary, Result};

/// The bytes in a section of a greedy parse. Its streams then stay in the second-level cache.
const GREEDY_SECTION_SIZE: usize = 512 << 10;

/// Where a block nearly equals the dictionary, a section's header outweighs its tokens. So sections are
/// made longer while they have fewer tokens than this, or fewer matches to choose from. A usual one
/// has far more of either.
const FEW_TOKENS: usize = 2 << 10;
const FEW_MATCHES: usize = 32 << 10;

/// A dictionary, and what threads keep from one block to the next.
pub(super) struct DictionaryState {
    pub(super) dictionary: Dictionary,
    idle: Mutex<Vec<Scratch>>,
}

impl DictionaryState {
    pub(super) fn new(dictionary: &Dictionary) -> Self {
        Self { dictionary: dictionary.clone(), idle: Mutex::default() }
    }

    /// A bound on what one thread takes for a block of `size` bytes, beyond what it would take
    /// with no dictionary: the dictionary and its index, a window, and a section's matches.
    pub(super) fn memory_needed(content_len: usize, size: usize) -> u64 {
        let (content, size) = (content_len as u64, size as u64);
        2 * content + (48 * content).min(48 << 20) + size + (48 * size).min(112 << 20) + (1 << 20)
    }
}

struct Scratch {
    window: Window,
    /// That of the last λ.
    shared: Option<SharedEncoder>,
    tokens: Vec<Token>,
    finder: DictionaryFinder,
    own_matches: MatchTable,
    matches: MatchTable,
    parser: tuned::Parser,
}

pub(super) struct DictionaryCoder<'a> {
    pub(super) format: &'a Lzk,
    pub(super) state: &'a DictionaryState,
    pub(super) block: &'a [u8],
}

impl BlockCoder for DictionaryCoder<'_> {
    fn encode_until(
        &mut self,
        lambda: Lambda,
        _: &dyn Fn(&[SectionCost]) -> bool,
        monitor: &mut Monitor,
    ) -> Result<Payload> {
        let idle = || self.state.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = idle().pop();
        let mut scratch = kept.unwrap_or_else(|| self.new_scratch());
        self.prepare(&mut scratch, lambda);
        let mut payload = Payload::default();
        let mut take = |section: Encoded| {
            append(&mut payload, &section);
            monitor.advance(section.range.end - self.state.dictionary.content().len())
        };
        match self.format.effort {
            Effort::Greedy(strategy) => self.greedy(&mut scratch, strategy, lambda, &mut take)?,
            Effort::HashPath | Effort::TreePath => {
                self.shortest(&mut scratch, lambda, &mut take)?
            }
        }
        idle().push(scratch);
        Ok(payload)
    }

    fn estimate(
        &mut self,
        lambdas: &[Lambda],
        share: usize,
        monitor: &mut Monitor,
    ) -> Result<Vec<Cost>> {
        estimate_from_stretches(self.block, lambdas, share, |block, lambda| {
            Ok(DictionaryCoder { block, ..*self }.encode(lambda, monitor)?.cost())
        })
    }
}

type Take<'a> = &'a mut dyn FnMut(Encoded) -> Result<()>;

impl DictionaryCoder<'_> {
    fn new_scratch(&self) -> Scratch {
        let window = Window::new(self.state.dictionary.content(), self.block.len());
        let (shared, tokens, finder, own_matches, matches, parser) = Default::default();
        Scratch { window, shared, tokens, finder, own_matches, matches, parser }
    }

    /// Gives `scratch` the block, and a shared encoder if and only if the block is to use one.
    fn prepare(&self, scratch: &mut Scratch, lambda: Lambda) {
        let (dictionary, profile) = (&self.state.dictionary, &self.format.profile);
        scratch.window.set_block(self.block);
        let kept = scratch.shared.take().filter(|shared| shared.lambda() == lambda);
        let codebook = dictionary.codebook().filter(|_| self.block.len() <= MAX_SHARED_SIZE);
        scratch.shared = codebook.map(|codebook| {
            let rates = Rates { profile, lambda };
            kept.unwrap_or_else(|| {
                SharedEncoder::new(Arc::clone(codebook), dictionary.content(), rates)
            })
        });
    }

    fn greedy(
        &self,
        scratch: &mut Scratch,
        strategy: Strategy,
        lambda: Lambda,
        take: Take,
    ) -> Result<()> {
        let Scratch { window, shared, tokens, .. } = scratch;
        let (text, Range { start, end }) = (window.padded(), window.block());
        let mut parser =
            DictionaryParser::new(strategy, self.state.dictionary.greedy_index(), text);
        tokens.clear();
        if let Some(shared) = shared {
            parser.parse(end, shared.greedy_prices(), tokens);
            return take(shared.write(text, start..end, tokens));
        }
        let encoder = self.format.writer().encoder(lambda);
        let mut range = start..end.min(start + GREEDY_SECTION_SIZE);
        while !range.is_empty() {
            tokens.clear();
            parser.parse(range.end, &encoder.greedy_prices(&text[range.clone()], &[]), tokens);
            take(encoder.write(text, range.clone(), tokens))?;
            let size = if tokens.len() < FEW_TOKENS { MAX_SECTION } else { GREEDY_SECTION_SIZE };
            range = range.end..end.min(range.end + size);
        }
        Ok(())
    }

    fn shortest(&self, scratch: &mut Scratch, lambda: Lambda, take: Take) -> Result<()> {
        let Scratch { window, shared, finder, own_matches, matches, parser, .. } = scratch;
        let writer = self.format.writer();
        let (text, encoder) = (window.padded(), writer.encoder(lambda));
        parser.is_thorough = matches!(self.format.effort, Effort::TreePath);
        let tree = parser.is_thorough.then(|| MatchFinder::new(self.block).ok()).flatten();
        let hash_tables = || Finder::Hash(HashFinder::new(window.padded_block()).into());
        let mut own_finder = tree.map_or_else(hash_tables, Finder::Tree);
        own_finder.rewind(encoder.takes_three_bytes());
        // A shared section must hold its whole block.
        let phrases = if shared.is_some() { usize::MAX } else { SECTION_PHRASES };
        let (index, Range { mut start, end }) =
            (self.state.dictionary.path_index(), window.block());
        while start < end {
            own_finder.next_table(phrases, own_matches);
            finder.merge(index, text, own_matches, matches);
            while matches.match_count() < FEW_MATCHES
                && matches.range().end < end.min(start + MAX_SECTION * 3 / 4)
            {
                own_finder.next_table(phrases, own_matches);
                finder.append(index, text, own_matches, matches);
            }
            let parser = &mut WindowParser { window, matches, parser };
            let size = matches.range().len().div_ceil(matches.range().len().div_ceil(MAX_SECTION));
            while start < matches.range().end {
                let range = start..matches.range().end.min(start + size);
                start = range.end;
                take(match shared {
                    Some(shared) => shared.search(text, range, parser),
                    None => encoder.section(text, range, parser, writer.fitting()),
                })?;
            }
        }
        Ok(())
    }
}
