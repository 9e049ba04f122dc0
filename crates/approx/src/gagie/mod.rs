//! Gagie's parse, with all branches of its recursion in step.

mod level;
mod merge;
mod options;
mod pieces;
mod short;
#[cfg(test)]
mod tests;
mod unions;

use std::io;

use lzkit_phrase::{Parse, Phrase};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::cursor::Cursor;
use crate::source::CountingSource;
use crate::window::{Checkpoints, Fingerprinter, Windows};
use crate::{Error, Source};
pub use options::{Options, Outcome, Progress, Shrink};
use pieces::Pieces;

/// What a limit sets aside for everything that does not grow with the phrases or the threads.
const FIXED_BYTES: u64 = 6 << 20;

/// An LZ77-like parse of `source` (Gagie, *Approximating LZ77 in Small Space*, Theorem 4.1).
///
/// With n bytes, z LZ77 pairs and the [`Shrink`] factor B = n^ε, this gives O(z / ε) phrases in
/// O(B log n) passes of O(n) time, each split over the current rayon pool. It holds at most 20 MiB
/// and about 150 bytes per phrase, and never the text, whose length has no limit below 2⁶² bytes.
///
/// Every copy is compared with its source, so the parse is always valid. `on_pass` is called before
/// each pass.
pub fn parse(
    source: &dyn Source,
    options: &Options,
    mut on_pass: impl FnMut(Progress),
) -> Result<Outcome, Error> {
    let mut random = ChaCha8Rng::seed_from_u64(options.seed);
    let mut new_fingerprinter = || Fingerprinter::random(&mut random);
    let stride = Checkpoints::stride_for(source.len(), options.memory_limit);
    let source = CountingSource::new(source);
    let outcome = ParseState::new(&source, options, stride, &mut new_fingerprinter, &mut on_pass)?
        .finish()?;
    Ok(Outcome { bytes_read: source.bytes_read(), ..outcome })
}

/// The state that the stages of one parse share.
struct ParseState<'a> {
    source: &'a dyn Source,
    options: &'a Options,
    new_fingerprinter: &'a mut dyn FnMut() -> Fingerprinter,
    on_pass: &'a mut dyn FnMut(Progress),
    fingerprinter: Fingerprinter,
    /// Made with `fingerprinter`.
    checkpoints: Checkpoints,
    /// Tiles the whole text.
    pieces: Pieces,
    /// The last pass, and the phrases now.
    progress: Progress,
    retries: u64,
}

impl<'a> ParseState<'a> {
    fn new(
        source: &'a dyn Source,
        options: &'a Options,
        stride: u64,
        new_fingerprinter: &'a mut dyn FnMut() -> Fingerprinter,
        on_pass: &'a mut dyn FnMut(Progress),
    ) -> io::Result<Self> {
        let mut pieces = Pieces::with_capacity(1);
        pieces.extend_to(source.len(), None);
        let fingerprinter = new_fingerprinter();
        let progress = Progress { pass: 0, window: 0, phrases: 0, merge_round: 0 };
        Ok(Self {
            checkpoints: Checkpoints::new(source, &fingerprinter, stride)?,
            source,
            options,
            new_fingerprinter,
            on_pass,
            fingerprinter,
            pieces,
            progress,
            retries: 0,
        })
    }

    fn change_base(&mut self) -> io::Result<()> {
        self.fingerprinter = (self.new_fingerprinter)();
        let stride = self.checkpoints.stride();
        self.checkpoints = Checkpoints::new(self.source, &self.fingerprinter, stride)?;
        Ok(())
    }

    fn finish(mut self) -> Result<Outcome, Error> {
        self.find_copies()?;
        self.split_gaps_into_bytes()?;
        let Progress { pass: unmerged_passes, phrases: unmerged_phrases, .. } = self.progress;
        if self.options.merge {
            self.merge()?;
        }
        let passes = self.progress.pass;
        Ok(Outcome {
            parse: self.to_parse()?,
            passes,
            merge_passes: passes - unmerged_passes,
            unmerged_phrases,
            retries: self.retries,
            bytes_read: 0,
        })
    }

    /// The paper's step 1.
    fn split_gaps_into_bytes(&mut self) -> Result<(), Error> {
        let count = self.progress.phrases + self.pieces.gaps().map(|gap| gap.len()).sum::<u64>();
        self.ensure_room(count.saturating_mul(Pieces::BYTES_EACH))?;
        let mut pieces = Pieces::with_capacity(count as usize);
        for piece in self.pieces.iter() {
            match piece.source {
                Some(_) => pieces.extend_to(piece.end, piece.source),
                None => (piece.start..piece.end).for_each(|at| pieces.extend_to(at + 1, None)),
            }
        }
        (self.pieces, self.progress.phrases) = (pieces, count);
        Ok(())
    }

    fn to_parse(&self) -> Result<Parse, Error> {
        self.ensure_room((self.pieces.count() * size_of::<Phrase>()) as u64)?;
        let mut cursor = Cursor::sequential(self.source);
        let mut phrases = Vec::with_capacity(self.pieces.count());
        for piece in self.pieces.iter() {
            phrases.push(match piece.source {
                Some(source) => Phrase::copy(source, piece.len()),
                None => Phrase::literal(cursor.fetch(piece.start, 1)?[0]),
            });
        }
        Ok(Parse::from_phrases(phrases).expect("every source lies before its copy"))
    }

    fn windows(&self, length: u64) -> Windows<'_> {
        let Self { source, fingerprinter, checkpoints, .. } = self;
        Windows { source: *source, fingerprinter, checkpoints, length }
    }

    fn report_pass(&mut self, window: u64) {
        self.progress.pass += 1;
        self.progress.window = window;
        (self.on_pass)(self.progress);
    }

    /// Fails unless `bytes` more fit beside the pieces.
    fn ensure_room(&self, bytes: u64) -> Result<(), Error> {
        let buffers = FIXED_BYTES + rayon::current_num_threads() as u64 * Windows::THREAD_BYTES;
        let held = self.checkpoints.max_bytes() + self.pieces.count() as u64 * Pieces::BYTES_EACH;
        let needed = bytes.saturating_add(buffers + held);
        let limit = self.options.memory_limit.unwrap_or(isize::MAX as u64);
        if needed > limit {
            return Err(Error::MemoryLimit { limit, needed, phrases: self.progress.phrases });
        }
        Ok(())
    }
}
