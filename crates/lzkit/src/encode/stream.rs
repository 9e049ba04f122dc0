//! Compressing a stream.

use std::io::{self, Read, Write};
use std::{fmt, mem};

use super::blocks::Blocks;
use super::{Summary, budget};
use crate::long::Spool;
use crate::settings::Settings;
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
    /// `None` after an error, since an archive that lacks a block must never be finished.
    blocks: Option<Blocks<W>>,
    block_size: usize,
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
        if budget::is_total(settings.goal) {
            return Err(Error::Unsupported(
                "a total time or size needs the whole input, which an encoder never has",
            ));
        }
        Ok(Self {
            block_size: settings.block_size,
            blocks: Some(Blocks::new(out, settings)),
            pending: Vec::new(),
            earlier: Spool::new(),
        })
    }

    /// Writes the rest of the archive, flushes the writer and returns it.
    pub fn finish(self) -> Result<W> {
        Ok(self.finish_with_progress(&mut |_| ())?.0)
    }

    pub(super) fn finish_with_progress(
        mut self,
        progress: &mut dyn FnMut(u64),
    ) -> Result<(W, Summary)> {
        self.end_block(true, progress)?;
        self.blocks.ok_or(Error::Failed)?.finish(progress)
    }

    /// Takes all of `input`, straight into the blocks.
    pub(super) fn read_from(
        &mut self,
        mut input: impl Read,
        progress: &mut dyn FnMut(u64),
    ) -> Result<()> {
        loop {
            let room = self.block_size - self.pending.len();
            self.pending.try_reserve_exact(room).map_err(|_| Error::Allocation(room))?;
            let mut piece = input.by_ref().take(room as u64);
            if piece.read_to_end(&mut self.pending).map_err(Error::Read)? < room {
                return Ok(());
            }
            self.end_block(false, progress)?;
        }
    }

    fn end_block(&mut self, is_last: bool, progress: &mut dyn FnMut(u64)) -> Result<()> {
        let mut blocks = self.blocks.take().ok_or(Error::Failed)?;
        if !self.pending.is_empty() {
            if blocks.settings().long && !is_last {
                self.earlier.append(&self.pending)?;
            }
            blocks.push(mem::take(&mut self.pending), &self.earlier, is_last, progress)?;
        }
        self.blocks = Some(blocks);
        Ok(())
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.blocks.as_ref().ok_or(Error::Failed)?;
        let taken = bytes.len().min(self.block_size - self.pending.len());
        self.pending.extend_from_slice(&bytes[..taken]);
        if self.pending.len() == self.block_size {
            self.end_block(false, &mut |_| ())?;
        }
        Ok(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.end_block(false, &mut |_| ())?;
        let mut blocks = self.blocks.take().ok_or(Error::Failed)?;
        blocks.flush()?;
        self.blocks = Some(blocks);
        Ok(())
    }
}

impl<W: Write> fmt::Debug for Encoder<W> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Encoder")
            .field("block_size", &self.block_size)
            .finish_non_exhaustive()
    }
}
