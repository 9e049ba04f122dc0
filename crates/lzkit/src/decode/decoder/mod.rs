//! Decoding a stream, with blocks in parallel.

mod verify;

use std::fmt;
use std::fs::File;
use std::io::{self, BufRead, Read, Write};

use super::blocks::{BlockReader, Buffers, DecodedBlock, NextBlock};
use super::history::History;
use super::threads::MIN_PARALLEL_SIZE;
use crate::long::Spool;
use crate::pipeline::{Pipeline, available_threads};
use crate::{Cancel, Dictionary, Error, Result, memory};

/// Long-range copies are filled in on one thread, so more blocks in flight only take memory.
const MAX_LONG_DEPTH: usize = 3;

/// Reads the original out of an archive, or out of several joined end to end.
///
/// It takes at most three blocks of memory a thread. A block of an lzk archive is checked before
/// any of it is returned; an LZ4 or zstd frame may be checked only at its end. An archive with long-range
/// repeats needs its output kept in the temporary folder, except by
/// [`copy_to_file`](Self::copy_to_file) and [`verify`](Self::verify). After an error, every call
/// fails.
///
/// ```
/// use std::io::Read;
///
/// let archive = lzkit::compress(b"hello", &lzkit::Options::default())?;
/// let mut text = String::new();
/// lzkit::Decoder::new(archive.as_slice()).read_to_string(&mut text)?;
/// assert_eq!(text, "hello");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Decoder<R: Read> {
    blocks: BlockReader<R>,
    threads: usize,
    memory: u64,
    max_output: u64,
    cancel: Cancel,
    /// The bytes of the current block and of those before it.
    decoded_len: u64,
    /// Errors wait their turn here too, so the blocks before one are still returned.
    pipeline: Pipeline<Result<DecodedBlock>>,
    /// The most memory that a block has needed, which any buffers may by now have grown to.
    largest: u64,
    history: History,
    current: Option<Box<Buffers>>,
    /// How much of the current block has been returned.
    consumed: usize,
    failed: bool,
}

impl<R: Read> Decoder<R> {
    /// Decodes `input` on the calling thread, with no memory cap but the format's limits.
    /// It buffers the input itself.
    pub fn new(input: R) -> Self {
        Self {
            blocks: BlockReader::new(input),
            threads: 1,
            memory: u64::MAX,
            max_output: u64::MAX,
            cancel: Cancel::new(),
            decoded_len: 0,
            pipeline: Pipeline::new(1),
            largest: 1,
            history: History::Spool(Spool::new()),
            current: None,
            consumed: 0,
            failed: false,
        }
    }

    /// Sets the most threads to use, with 0 for all. With more than one, it reads blocks ahead.
    /// It uses fewer where the memory limit of the process or its container asks for that.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = available_threads(threads);
        self.pipeline.set_threads(self.threads);
        self
    }

    /// Caps the memory for blocks. The cap lowers the threads, and a block that does not fit alone
    /// is refused before it is read.
    #[must_use]
    pub fn memory(self, bytes: u64) -> Self {
        Self { memory: bytes, ..self }
    }

    /// Fails with [`Error::OutputLimit`] in place of a block that would take the output past `bytes`.
    #[must_use]
    pub fn max_output(self, bytes: u64) -> Self {
        Self { max_output: bytes, ..self }
    }

    /// Stops before the next block once `cancel` is set.
    #[must_use]
    pub fn cancel(self, cancel: Cancel) -> Self {
        Self { cancel, ..self }
    }

    /// Sets the dictionary for archives that name one.
    #[must_use]
    pub fn dictionary(mut self, dictionary: &Dictionary) -> Self {
        self.blocks.dictionary = Some(dictionary.decoding().clone());
        self
    }

    /// The input.
    pub fn get_ref(&self) -> &R {
        self.blocks.input.reader.get_ref()
    }

    /// The input. Reading from it takes bytes away from the decoder.
    pub fn get_mut(&mut self) -> &mut R {
        self.blocks.input.reader.get_mut()
    }

    /// Gives the input back. What has been read from it and not yet returned is lost.
    pub fn into_inner(self) -> R {
        self.blocks.input.reader.into_inner()
    }

    /// Writes the rest of the original to `out` and flushes it. Returns the bytes written.
    pub fn copy_to(mut self, mut out: impl Write) -> Result<u64> {
        let mut written = 0;
        loop {
            let bytes = self.available()?;
            if bytes.is_empty() {
                return out.flush().map(|()| written).map_err(Error::Write);
            }
            out.write_all(bytes).map_err(Error::Write)?;
            written += bytes.len() as u64;
            self.consumed = self.block().len();
        }
    }

    /// Like [`copy_to`](Self::copy_to), for a regular file that is open for writing and reading.
    /// Long-range repeats are read back from it, so they need no temporary space. Past the file's
    /// end, pages of zeros become holes.
    pub fn copy_to_file(mut self, file: &File) -> Result<u64> {
        // The file lacks whatever has been read already.
        if self.decoded_len == 0 {
            self.history = History::Output(file.try_clone().map_err(Error::Write)?);
        }
        self.copy_to(crate::SparseWriter::new(file))
    }

    /// Checks the rest of the archive by decoding it. Returns the bytes that it holds.
    ///
    /// On several threads, [`verify_in_parallel`](Self::verify_in_parallel) is faster.
    pub fn verify(self) -> Result<u64> {
        Self { history: History::Unneeded, ..self }.copy_to(io::sink())
    }

    fn block(&self) -> &[u8] {
        self.current.as_ref().map_or(&[], |buffers| &buffers.block)
    }

    /// The unread bytes of the current block, which are none only at the end.
    fn available(&mut self) -> Result<&[u8]> {
        if self.failed {
            return Err(Error::Failed);
        }
        while self.consumed == self.block().len() {
            if !self.advance().inspect_err(|_| self.failed = true)? {
                break;
            }
        }
        Ok(&self.block()[self.consumed..])
    }

    /// Makes the next block the current one, or returns false at the end.
    fn advance(&mut self) -> Result<bool> {
        self.cancel.check()?;
        let spare = self.current.take();
        self.consumed = 0;
        if let Err(error) = self.read_ahead(spare) {
            self.blocks.stop();
            self.pipeline.push_done(Err(error));
        }
        let Some(DecodedBlock { mut buffers, long_copies }) = self.pipeline.pop().transpose()?
        else {
            return Ok(false);
        };
        self.count_output(buffers.block.len())?;
        if long_copies {
            self.history.join(buffers.decoder.copies(), &mut buffers.block)?;
        }
        self.current = Some(buffers);
        Ok(true)
    }

    fn read_ahead(&mut self, mut spare: Option<Box<Buffers>>) -> Result<()> {
        // With nothing to gain from a second block, even its header is not waited for.
        let mut depth = self.threads + usize::from(self.threads > 1);
        while self.pipeline.len() < depth
            && let Some(next) = self.peek()?
        {
            depth = depth.min(self.depth_for(&next));
            if self.pipeline.len() < depth {
                let block = self.blocks.read(spare.take().unwrap_or_default())?;
                if depth == 1 {
                    self.pipeline.push_done(block.decode());
                } else {
                    self.pipeline.push(|| block.decode());
                }
            }
        }
        Ok(())
    }

    /// The most blocks to have in flight, with this one.
    fn depth_for(&self, next: &NextBlock) -> usize {
        match next {
            NextBlock { size: ..MIN_PARALLEL_SIZE, .. } => 1,
            NextBlock { long_copies: true, .. } => self.affordable_blocks().min(MAX_LONG_DEPTH),
            _ => self.affordable_blocks(),
        }
    }

    /// Finds the next block, and refuses one that is past a limit before it is read.
    fn peek(&mut self) -> Result<Option<NextBlock>> {
        let Some(next) = self.blocks.peek()? else { return Ok(None) };
        if next.memory > self.memory {
            return Err(Error::Memory { needed: next.memory, cap: self.memory });
        }
        if next.size as u64 > self.max_output - self.decoded_len {
            return Err(Error::OutputLimit { limit: self.max_output });
        }
        self.largest = self.largest.max(next.memory_taken());
        Ok(Some(next))
    }

    fn count_output(&mut self, size: usize) -> Result<()> {
        self.decoded_len += size as u64;
        if self.decoded_len > self.max_output {
            return Err(Error::OutputLimit { limit: self.max_output });
        }
        Ok(())
    }

    /// How many blocks like the largest so far can be held at once: at least 1.
    fn affordable_blocks(&self) -> usize {
        if self.threads == 1 {
            return 1;
        }
        let room = self.memory.min(memory::usable().unwrap_or(u64::MAX));
        usize::try_from(room / self.largest).unwrap_or(usize::MAX).max(1)
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        Ok(self.available()?)
    }

    fn consume(&mut self, count: usize) {
        self.consumed = self.consumed.saturating_add(count).min(self.block().len());
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.available()?.read(buffer)?;
        self.consumed += count;
        Ok(count)
    }
}

impl<R: Read> fmt::Debug for Decoder<R> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Decoder").field("threads", &self.threads).finish_non_exhaustive()
    }
}
