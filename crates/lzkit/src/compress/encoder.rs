//! Compressing a stream.

use std::borrow::Cow;
use std::io::{self, Read, Write};
use std::sync::Arc;
use std::{fmt, mem};

use super::blocks::Blocks;
use super::sink::Summary;
use crate::goal::{self, Schedule};
use crate::long::Spool;
use crate::settings::Settings;
use crate::workers::Progress;
use crate::{Error, Options, Result};

/// Compresses what is written to it. Memory follows the block size and the threads.
///
/// Call [`finish`](Self::finish): without it the archive is truncated, and decoders refuse it.
/// The bytes do not depend on how the input is split into writes, but [`flush`](Write::flush) ends
/// the block early. After an error, every call fails.
///
/// ```
/// use std::io::Write;
///
/// let mut encoder = lzkit::Encoder::new(Vec::new(), &lzkit::Options::default())?;
/// encoder.write_all(b"hello")?;
/// assert_eq!(lzkit::decompress(&encoder.finish()?)?, b"hello");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Encoder<W: Write> {
    blocks: Blocks<W>,
    settings: Arc<Settings>,
    /// An archive that lacks a block must never be finished.
    has_failed: bool,
    /// The input that no block has taken yet.
    pending: Vec<u8>,
    /// The earlier blocks, if long repeats are wanted.
    earlier: Spool,
}

impl<W: Write> Encoder<W> {
    /// Starts an archive. A total time or size is refused, since it needs the whole input: use
    /// [`compress_stream`](crate::compress_stream) or [`compress_file`](crate::compress_file).
    pub fn new(out: W, options: &Options) -> Result<Self> {
        let settings = Settings::new(options)?;
        if goal::is_total(settings.goal) {
            return Err(Error::Unsupported(
                "a total time or size needs the whole input, which an encoder never has",
            ));
        }
        Ok(Self::with_settings(out, Arc::new(settings)))
    }

    /// Writes the rest of the archive, flushes the writer and returns it.
    pub fn finish(mut self) -> Result<W> {
        self.write_end(&mut |_| ()).map(|_| self.into_inner())
    }

    /// The writer. It has all that was written only after a [`flush`](Write::flush).
    pub fn get_ref(&self) -> &W {
        self.blocks.sink.get_ref()
    }

    /// Gives up on the archive and returns the writer, also after an error.
    pub fn into_inner(self) -> W {
        self.blocks.sink.into_inner()
    }

    pub(super) fn with_settings(out: W, settings: Arc<Settings>) -> Self {
        let blocks = Blocks::new(out, Arc::clone(&settings), Schedule::for_stream(&settings));
        Self { blocks, settings, has_failed: false, pending: Vec::new(), earlier: Spool::new() }
    }

    pub(super) fn write_end(&mut self, progress: Progress) -> Result<Summary> {
        self.end_block(true, progress)?;
        self.blocks.finish(progress)
    }

    /// Takes all of `input`, straight into the blocks.
    pub(super) fn read_from(&mut self, mut input: impl Read, progress: Progress) -> Result<()> {
        let block_size = self.settings.block_size;
        loop {
            self.pending = self.settings.buffers.take(block_size)?;
            let mut filled = 0;
            while filled < block_size {
                match input.read(&mut self.pending[filled..]) {
                    Ok(0) => {
                        self.pending.truncate(filled);
                        return Ok(());
                    }
                    Ok(count) => filled += count,
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    Err(error) => return Err(Error::Read(error)),
                }
            }
            self.end_block(false, progress)?;
        }
    }

    fn end_block(&mut self, is_last: bool, progress: Progress) -> Result<()> {
        self.attempt(|Self { blocks, settings, pending, earlier, .. }| {
            if pending.is_empty() {
                return Ok(());
            }
            if settings.long && !is_last {
                earlier.append(pending)?;
            }
            blocks.push(Cow::Owned(mem::take(pending)), earlier, is_last, progress)
        })
    }

    /// Takes a step, unless one has failed.
    fn attempt(&mut self, step: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if mem::replace(&mut self.has_failed, true) {
            return Err(Error::Failed);
        }
        step(self).map(|()| self.has_failed = false)
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let block_size = self.settings.block_size;
        let taken = bytes.len().min(block_size - self.pending.len());
        self.attempt(|Self { pending, settings, .. }| {
            if pending.capacity() == 0 {
                *pending = settings.buffers.take(0)?;
            }
            pending.try_reserve(taken).map_err(|_| Error::Allocation(pending.len() + taken))?;
            pending.extend_from_slice(&bytes[..taken]);
            Ok(())
        })?;
        if self.pending.len() == block_size {
            self.end_block(false, &mut |_| ())?;
        }
        Ok(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.end_block(false, &mut |_| ())?;
        Ok(self.attempt(|encoder| encoder.blocks.flush())?)
    }
}

impl<W: Write> fmt::Debug for Encoder<W> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let block_size = &self.settings.block_size;
        formatter.debug_struct("Encoder").field("block_size", block_size).finish_non_exhaustive()
    }
}
