//! Encoding a seekable block: a dictionary that is trained on it, and its chunks as bare forms.

use std::ops::ControlFlow;

use lzkit_bicriteria::wcsp::Cost;
use lzkit_codec::container::LATEST_VERSION;
use lzkit_codec::seekable::{self, StoredDictionary};
use lzkit_cost::token::{Lambda, Rates};

use super::Lzk;
use super::dictionary::DictionaryState;
use crate::dictionary::{Training, evenly_spaced};
use crate::format::interface::{BlockCoder, Payload, SectionCost};
use crate::format::{Effort, OutputFormat};
use crate::workers::{self, Monitor};
use crate::{Dictionary, Filtering, Result};

/// A read decodes a whole chunk, which takes under 10 µs at this size. Twice the size would save 3%.
pub(crate) const DEFAULT_CHUNK_SIZE: usize = 8 << 10;

/// The bytes that share a dictionary. Fewer would spend more on dictionaries, and more would suit
/// each part of a mixed file less well.
pub(super) const BLOCK_SIZE: usize = 8 << 20;

/// A dictionary is at most one part in this many of its block, and at most this long. A longer one
/// would save a little more, but the first read of each block must fetch and decode it.
const DICTIONARY_SHARE: usize = 8;
const MAX_DICTIONARY_LEN: usize = 512 << 10;

/// A shorter dictionary would have no room for its tables.
const MIN_DICTIONARY_LEN: usize = 2 << 10;

/// The greedy efforts train on one part in this many of a block, or on at least this many bytes.
const QUICK_TRAINING_SHARE: usize = 6;
const QUICK_TRAINING_BYTES: usize = 256 << 10;

/// Whether a dictionary pays is judged on about this many bytes of its block.
const TRIAL_BYTES: usize = 256 << 10;

/// Filters and strided tokens suit some chunks better than the dictionary does. Trying both doubles
/// the time, and so must save one part in this many.
const RIVAL_SHARE: u64 = 200;

/// Threads take chunks in runs of about this many bytes.
const RUN_SIZE: usize = 128 << 10;

/// A bound on the memory that one thread takes for a block of `size` bytes, beyond what it takes to
/// encode a dictionary or a chunk alone.
pub(super) fn memory_needed(size: usize, chunk_size: usize) -> u64 {
    let dictionary = DictionaryState::memory_needed(max_dictionary_len(size), chunk_size);
    // Each chunk's bare form is a vector of its own until the payload joins them.
    Training::memory_needed(size).max(dictionary + 3 * size as u64)
}

pub(super) fn max_dictionary_len(size: usize) -> usize {
    (size / DICTIONARY_SHARE).min(MAX_DICTIONARY_LEN)
}

pub(super) struct SeekableCoder<'a> {
    pub(super) format: &'a Lzk,
    pub(super) chunk_size: usize,
    pub(super) block: &'a [u8],
}

/// The bare form of a chunk or of a dictionary.
struct Bare {
    bytes: Vec<u8>,
    picoseconds: u64,
}

impl Bare {
    fn new(format: &Lzk, original: &[u8], lambda: Lambda) -> Result<Self> {
        let payload = workers::alone(|monitor| format.coder(original).encode(lambda, monitor))?;
        let picoseconds = format.framed(original.len(), payload.cost()).time;
        let is_shorter = payload.bytes.len() < original.len();
        Ok(Self { bytes: if is_shorter { payload.bytes } else { original.to_vec() }, picoseconds })
    }

    fn price(&self, lambda: Lambda) -> u64 {
        lambda.cost(self.bytes.len(), self.picoseconds)
    }
}

impl AsRef<[u8]> for Bare {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

/// A dictionary that pays for itself.
struct Trained {
    len: usize,
    bare: Bare,
    format: Lzk,
    /// Whether enough chunks do better without it for each to be tried both ways.
    has_rival: bool,
}

impl BlockCoder for SeekableCoder<'_> {
    fn encode_until(
        &mut self,
        lambda: Lambda,
        _: &dyn Fn(&[SectionCost]) -> bool,
        monitor: &mut Monitor,
    ) -> Result<Payload> {
        let Self { format, chunk_size, block } = *self;
        let (plain, chunks) = (format.for_chunks(None), Vec::from_iter(block.chunks(chunk_size)));
        let trained = self.train(&plain, &chunks, lambda, monitor)?;
        let formats = match &trained {
            None => vec![&plain],
            Some(trained) if trained.has_rival => vec![&trained.format, &plain],
            Some(trained) => vec![&trained.format],
        };
        let mut bares = Vec::with_capacity(chunks.len());
        self.encode_chunks(&formats, &chunks, lambda, monitor, |monitor, run| {
            bares.extend(run);
            monitor.advance(bares.len() * chunk_size)
        })?;

        let stored =
            trained.as_ref().map(|it| StoredDictionary { len: it.len, bare: &it.bare.bytes });
        let bytes = seekable::payload(chunk_size, stored, &bares, format.header.checksums);
        let time =
            bares.iter().chain(trained.as_ref().map(|it| &it.bare)).map(|it| it.picoseconds).sum();
        let cost = Cost { space: bytes.len() as u64, time };
        Ok(Payload {
            bytes,
            sections: vec![SectionCost { size: block.len(), cost, version: LATEST_VERSION }],
        })
    }

    fn estimate(
        &mut self,
        lambdas: &[Lambda],
        _: usize,
        monitor: &mut Monitor,
    ) -> Result<Vec<Cost>> {
        lambdas.iter().map(|&lambda| Ok(self.encode(lambda, monitor)?.cost())).collect()
    }
}

impl SeekableCoder<'_> {
    /// A dictionary for the `chunks`, unless they cost no more in the `plain` format.
    fn train(
        &self,
        plain: &Lzk,
        chunks: &[&[u8]],
        lambda: Lambda,
        monitor: &mut Monitor,
    ) -> Result<Option<Trained>> {
        let (size, max_len) = (self.block.len(), max_dictionary_len(self.block.len()));
        // Chunks that follow a dictionary are not filtered.
        let must_filter = matches!(plain.filtering, Filtering::Always(_));
        if must_filter || max_len < MIN_DICTIONARY_LEN || chunks.len() < 2 {
            return Ok(None);
        }
        let sample_bytes = match plain.effort {
            Effort::Greedy(_) => (size / QUICK_TRAINING_SHARE).max(QUICK_TRAINING_BYTES),
            Effort::HashPath | Effort::TreePath => size,
        };
        let training = Training::new(&evenly_spaced(chunks, sample_bytes), max_len)?;
        monitor.advance(0)?;
        let dictionary: Dictionary =
            training.finish(max_len, [Rates { profile: &plain.profile, lambda }; 2])?;
        let (len, bare) =
            (dictionary.as_bytes().len(), Bare::new(plain, dictionary.as_bytes(), lambda)?);
        let format = self.format.for_chunks(Some(&dictionary));

        let sample = evenly_spaced(chunks, TRIAL_BYTES);
        let mut prices = |format: &Lzk| {
            let mut prices = Vec::new();
            self.encode_chunks(&[format], &sample, lambda, monitor, |monitor, run| {
                prices.extend(run.iter().map(|bare| bare.price(lambda)));
                monitor.advance(0)
            })
            .map(|()| prices)
        };
        let (with, without) = (prices(&format)?, prices(plain)?);
        let best: u64 = with.iter().zip(&without).map(|(with, without)| with.min(without)).sum();
        let [with, without] = [with, without].map(|prices| prices.iter().sum::<u64>());
        let has_rival = best + best / RIVAL_SHARE < with;
        let sampled: usize = sample.iter().map(|chunk| chunk.len()).sum();
        let share = bare.price(lambda).saturating_mul(sampled as u64) / size as u64;
        let pays = share + if has_rival { best } else { with } < without;
        Ok(pays.then_some(Trained { len, bare, format, has_rival }))
    }

    /// Hands `take` the cheapest bare forms of `chunks` in any of the `formats`, a run at a time.
    fn encode_chunks(
        &self,
        formats: &[&Lzk],
        chunks: &[&[u8]],
        lambda: Lambda,
        monitor: &mut Monitor,
        mut take: impl FnMut(&mut Monitor, Vec<Bare>) -> Result<()>,
    ) -> Result<()> {
        let cheapest = |chunk: &&[u8]| {
            let bares = formats.iter().map(|format| Bare::new(format, chunk, lambda));
            let bares = bares.collect::<Result<Vec<_>>>()?;
            Ok(bares.into_iter().min_by_key(|bare| bare.price(lambda)).expect("there is a format"))
        };
        let mut runs = chunks.chunks(RUN_SIZE.div_ceil(self.chunk_size));
        monitor.map_in_order(
            |(): &mut ()| runs.next().map(|run| (run, runs.len() == 0)),
            |(), run| run.iter().map(cheapest).collect::<Result<_>>(),
            |monitor, run| take(monitor, run?).map(ControlFlow::Continue),
        )
    }
}
