//! Compressing whole inputs.

use std::borrow::Cow;
use std::fmt;
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::sync::Arc;

use lzkit_approx::{FileSource, Source};

use super::blocks::Blocks;
use super::encoder::Encoder;
use super::sink::Summary;
use super::worker;
use crate::format::OutputFormat;
use crate::goal::{self, Schedule};
use crate::settings::Settings;
use crate::temporary::copy_to_temporary_file;
use crate::workers::{Monitor, Progress, Workers};
use crate::{Error, Options, Result};

/// Compresses one input after another, with the same options. It checks them once, and keeps its
/// buffers between inputs. The bytes are those of [`compress`](crate::compress) and its siblings.
///
/// ```
/// let mut compressor = lzkit::Compressor::new(&lzkit::Options::default())?;
/// let mut buffer = vec![0; compressor.bound(100)];
/// for page in [[1; 100], [2; 100]] {
///     let len = compressor.compress_into(&page, &mut buffer)?;
///     assert_eq!(lzkit::decompress(&buffer[..len])?, page);
/// }
/// # Ok::<(), lzkit::Error>(())
/// ```
pub struct Compressor {
    settings: Arc<Settings>,
}

impl Compressor {
    /// Checks the options, and fits them to the machine.
    pub fn new(options: &Options) -> Result<Self> {
        Ok(Self { settings: Arc::new(Settings::new(options)?) })
    }

    /// As [`compress_bound`](crate::compress_bound).
    pub fn bound(&self, len: usize) -> usize {
        let Settings { ref format, block_size, .. } = *self.settings;
        let (whole, rest) = ((len / block_size) as u64, len % block_size);
        let last = if rest > 0 { format.block_bound(rest) } else { 0 };
        // Some blocks are stored in pieces, but never in more than they have bytes.
        let overhead =
            |format: &Arc<dyn OutputFormat>| format.archive_overhead(len as u64, u64::MAX);
        let overhead =
            overhead(format).max(format.with_len(len as u64).as_ref().map_or(0, overhead));
        // A block after the first may need a later format version, and so a second member.
        let overhead = if len > block_size { 2 * overhead } else { overhead };
        let bound =
            whole.saturating_mul(format.block_bound(block_size)).saturating_add(last + overhead);
        bound.try_into().unwrap_or(usize::MAX)
    }

    /// As [`compress`](crate::compress).
    pub fn compress(&mut self, input: &[u8]) -> Result<Vec<u8>> {
        let mut archive = GrowingBuffer(Vec::new());
        match self.compress_source(&input, Some(input), &mut archive, &mut |_| ()) {
            Err(Error::Write(_)) => Err(Error::Allocation(self.bound(input.len()))),
            outcome => outcome.map(|_| archive.0),
        }
    }

    /// As [`compress_into`](crate::compress_into).
    pub fn compress_into(&mut self, input: &[u8], out: &mut [u8]) -> Result<usize> {
        let available = out.len();
        match self.compress_source(&input, Some(input), out, &mut |_| ()) {
            Err(Error::Write(_)) => {
                Err(Error::OutputTooSmall { needed: self.bound(input.len()) as u64, available })
            }
            outcome => outcome.map(|summary| summary.output_bytes as usize),
        }
    }

    /// Compresses `input` into its *bare form*: one block's payload, with no header, index or checksum.
    ///
    /// It is for callers who store both lengths, and check integrity, themselves. It is never longer
    /// than `input`: if it is as long, it is `input` itself. It does not name its dictionary.
    /// [`Decompressor::decompress_bare`](crate::Decompressor::decompress_bare) decodes it.
    ///
    /// # Errors
    ///
    /// If `input` is longer than the block size, or the options ask for what only an archive has:
    /// another format, a chain bound, long repeats, seeking, or a total time or size.
    pub fn compress_bare(&mut self, input: &[u8]) -> Result<Vec<u8>> {
        let settings = &self.settings;
        if !settings.allows_bare {
            return Err(Error::Unsupported(
                "the bare form is one fast payload of the lzk format: it takes no other format, \
                 chain bound, long-range repeats, seeking, or total time or size",
            ));
        }
        if input.len() > settings.block_size {
            return Err(Error::Unsupported(
                "the bare form holds one block, and the input is longer than the block size",
            ));
        }
        if input.is_empty() {
            return Ok(Vec::new());
        }
        let assignment = Schedule::for_stream(settings).next(input.len(), true)?;
        let mut workers = Workers::<()>::new(settings.threads, &settings.cancel);
        workers.close();
        let job = |monitor: &mut Monitor| {
            worker::compress(&self.settings, input, None, assignment, monitor)
        };
        let verified = workers.run(input.len(), job, &mut |_| ())?;
        Ok(verified.payload.map_or_else(|| input.to_vec(), |(_, bytes)| bytes))
    }

    /// As [`compress_file`](crate::compress_file).
    pub fn compress_file(
        &mut self,
        mut file: &File,
        out: impl Write,
        mut progress: impl FnMut(u64),
    ) -> Result<Summary> {
        let metadata = file.metadata().map_err(Error::Read)?;
        if metadata.is_file() {
            file.rewind().map_err(Error::Read)?;
        }
        let Settings { long, goal, ref format, .. } = *self.settings;
        let needs_len = long || goal::is_budget(goal) || format.with_len(0).is_some();
        match (needs_len && metadata.is_file()).then(|| of_known_length(file)).flatten() {
            Some(source) => self.compress_source(&source, None, out, &mut progress),
            None => self.compress_stream(file, out, progress),
        }
    }

    /// As [`compress_stream`](crate::compress_stream).
    pub fn compress_stream(
        &mut self,
        input: impl Read,
        out: impl Write,
        mut progress: impl FnMut(u64),
    ) -> Result<Summary> {
        if goal::is_total(self.settings.goal) {
            return self.compress_source(&copy_to_temporary_file(input)?, None, out, &mut progress);
        }
        let mut encoder = Encoder::with_settings(out, Arc::clone(&self.settings));
        encoder.read_from(input, &mut progress)?;
        encoder.write_end(&mut progress)
    }

    /// `in_memory` is all of `input`, if that need not be read.
    fn compress_source(
        &self,
        input: &dyn Source,
        in_memory: Option<&[u8]>,
        out: impl Write,
        progress: Progress,
    ) -> Result<Summary> {
        let settings = &self.settings;
        let schedule = Schedule::for_source(input, settings, progress)?;
        // A plan has reported its work, and what is left is quick.
        let progress = if let Schedule::Planned(_) = schedule { &mut |_| () } else { progress };
        let mut blocks = Blocks::new(out, Arc::clone(&self.settings), schedule);
        blocks.sink.declare_len(input.len());
        for start in (0..input.len()).step_by(settings.block_size) {
            let size = (input.len() - start).min(settings.block_size as u64) as usize;
            let block = match in_memory {
                Some(bytes) => Cow::Borrowed(&bytes[start as usize..][..size]),
                None => {
                    let mut block = self.settings.buffers.take(size)?;
                    input.read_exact_at(start, &mut block).map_err(Error::Read)?;
                    Cow::Owned(block)
                }
            };
            blocks.push(block, input, start + size as u64 == input.len(), progress)?;
        }
        blocks.finish(progress)
    }
}

impl fmt::Debug for Compressor {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let goal = &self.settings.goal;
        formatter.debug_struct("Compressor").field("goal", goal).finish_non_exhaustive()
    }
}

/// The files that a kernel makes up claim a length of 0 or of a page, whatever they hold.
fn of_known_length(file: &File) -> Option<FileSource> {
    let source = file.try_clone().and_then(FileSource::new).ok()?;
    source.read_exact_at(source.len().checked_sub(1)?, &mut [0]).ok().map(|()| source)
}

/// A vector that fails a write, and does not abort, when memory runs out.
struct GrowingBuffer(Vec<u8>);

impl Write for GrowingBuffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.try_reserve(bytes.len())?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
