//! Training: first the content, and then tables that suit what it leaves of the samples.

use lzkit_bicriteria::tuned;
use lzkit_codec::fast::{self, Parser, SampleParser};
use lzkit_cost::token::{Rates, Token, TokenPrices};
use lzkit_index::matches::dictionary::{DictionaryFinder, DictionaryIndex};
use lzkit_index::matches::{HashFinder, MatchTable};

use super::select::select;
use super::{Dictionary, Window, WindowParser};
use crate::format::shared_preset;
use crate::{Error, Profile, Result};

/// Fewer samples cannot tell what recurs from what happens to.
const MIN_SAMPLES: usize = 5;

/// The shortest dictionary that can be asked for. Its tables take about half of that.
const MIN_LEN: usize = 2 << 10;

/// A longer sample is cut into parts of this size. A dictionary helps a block most at its start.
const MAX_SAMPLE_LEN: usize = 16 << 10;

/// Content is chosen from at most so many bytes of the samples, which bounds time and memory.
const MAX_SELECTION_BYTES: usize = 32 << 20;

/// Tables are fitted to one part in this many of the samples, within these bounds on the bytes.
const FITTING_SHARE: usize = 4;
const FITTING_BYTES: (usize, usize) = (128 << 10, 1 << 20);

/// The samples share nothing if the content would save less than one byte in this many.
const LEAST_SAVING_SHARE: u64 = 200;

impl Dictionary {
    /// Trains a dictionary of at most `max_len` bytes on `samples` of what it is to compress.
    ///
    /// About a hundred times `max_len` in samples is enough, and at most 32 MiB of them are used.
    /// It takes about 25 bytes of memory for each of those. The same samples in the same order
    /// give the same dictionary on any machine.
    ///
    /// # Errors
    ///
    /// If there are fewer than five samples that are not empty, if they share next to nothing, or if
    /// `max_len` is not from 2 KiB to [`MAX_LEN`](Self::MAX_LEN).
    pub fn train(samples: &[impl AsRef<[u8]>], max_len: usize) -> Result<Self> {
        train(samples.iter().map(AsRef::as_ref).filter(|it| !it.is_empty()).collect(), max_len)
    }
}

fn train(samples: Vec<&[u8]>, max_len: usize) -> Result<Dictionary> {
    if !(MIN_LEN..=Dictionary::MAX_LEN).contains(&max_len) {
        return Err(Error::DictionarySize {
            size: max_len,
            min: MIN_LEN,
            max: Dictionary::MAX_LEN,
        });
    }
    if samples.len() < MIN_SAMPLES {
        return Err(Error::TooFewSamples { count: samples.len(), min: MIN_SAMPLES });
    }
    let profile = Profile::default();
    // The default preset is about the last that writes packed tokens.
    let rates = [5, 9].map(|it| Rates { profile: &profile, lambda: shared_preset(it, &profile) });
    let training = Training::new(&samples, max_len)?;
    if training.saved < training.sample_bytes() as u64 / LEAST_SAVING_SHARE + 1 {
        return Err(Error::NothingShared);
    }
    training.finish(max_len, rates)
}

/// A dictionary whose content has been chosen.
pub(crate) struct Training<'a> {
    samples: Vec<&'a [u8]>,
    content: Vec<u8>,
    saved: u64,
}

impl<'a> Training<'a> {
    /// Chooses at most `max_len` bytes of content. There must be samples, and none may be empty.
    pub(crate) fn new(samples: &[&'a [u8]], max_len: usize) -> Result<Self> {
        let parts: Vec<_> = samples.iter().flat_map(|it| it.chunks(MAX_SAMPLE_LEN)).collect();
        let mut training = Self {
            samples: evenly_spaced(&parts, MAX_SELECTION_BYTES),
            content: Vec::new(),
            saved: 0,
        };
        crate::memory::probe(Self::memory_needed(training.sample_bytes()))?;
        let selection = select(&training.samples, max_len);
        (training.content, training.saved) = (selection.content, selection.saved);
        Ok(training)
    }

    /// A bound on the memory that training on so many bytes takes.
    pub(crate) fn memory_needed(sample_bytes: usize) -> u64 {
        25 * sample_bytes as u64 + (40 * sample_bytes as u64).min(32 << 20)
    }

    /// Fits the tables, at the `rates` of packed and of dense tokens. The content gives way to them
    /// as far as `max_len` demands.
    pub(crate) fn finish(self, max_len: usize, rates: [Rates; 2]) -> Result<Dictionary> {
        let bytes = (self.sample_bytes() / FITTING_SHARE).clamp(FITTING_BYTES.0, FITTING_BYTES.1);
        let samples = evenly_spaced(&self.samples, bytes);
        let mut parser = FittingParser::new(&self.content, &samples);
        Dictionary::new(&fast::dictionary_file(
            &self.content,
            max_len,
            &samples,
            &mut parser,
            rates,
        ))
    }

    fn sample_bytes(&self) -> usize {
        self.samples.iter().map(|sample| sample.len()).sum()
    }
}

/// About `max_bytes` of `samples`, from all over, and at least one if there is any.
pub(crate) fn evenly_spaced<'a>(samples: &[&'a [u8]], max_bytes: usize) -> Vec<&'a [u8]> {
    let total: u64 = samples.iter().map(|sample| sample.len() as u64).sum();
    // The fractions of a multiple of the golden ratio are even, and fall in step with no period.
    let share = (((max_bytes as u64) << 32) / total.max(1)).max(1);
    let is_drawn = |index: u32| u64::from(index.wrapping_mul(0x9E37_79B9)) < share;
    let (mut drawn, mut bytes) = (Vec::new(), 0);
    for (index, &sample) in (0..).zip(samples) {
        // The samples that are drawn could all be longer than the mean.
        if is_drawn(index) && bytes < max_bytes + max_bytes / 8 {
            drawn.push(sample);
            bytes += sample.len();
        }
    }
    drawn
}

/// Finds the matches of each sample once, and parses it as often as it is asked.
struct FittingParser<'a> {
    samples: &'a [&'a [u8]],
    matches: Vec<MatchTable>,
    window: Window,
    parser: tuned::Parser,
}

impl<'a> FittingParser<'a> {
    fn new(content: &[u8], samples: &'a [&'a [u8]]) -> Self {
        let (index, mut window) =
            (DictionaryIndex::new(content), Window::new(content, MAX_SAMPLE_LEN));
        let (mut finder, mut own) = (DictionaryFinder::default(), MatchTable::default());
        let matches = |sample: &&[u8]| {
            window.set_block(sample);
            let (mut own_finder, mut merged) =
                (HashFinder::new(window.padded_block()), MatchTable::default());
            own_finder.rewind(true);
            own_finder.next_table(usize::MAX, &mut own);
            finder.merge(&index, window.padded(), &own, &mut merged);
            merged
        };
        Self {
            matches: samples.iter().map(matches).collect(),
            samples,
            window,
            parser: tuned::Parser::default(),
        }
    }
}

impl SampleParser for FittingParser<'_> {
    fn parse<P: TokenPrices>(&mut self, index: usize, prices: &P) -> Vec<Token> {
        let Self { samples, matches, window, parser } = self;
        window.set_block(samples[index]);
        let mut tokens = Vec::new();
        WindowParser { window, matches: &matches[index], parser }.parse(
            window.block(),
            prices,
            &mut tokens,
        );
        tokens
    }
}
