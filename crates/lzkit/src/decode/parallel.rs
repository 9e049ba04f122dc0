//! Decoding members in memory on several threads.
//!
//! The headers tell where each block belongs, so every thread decodes straight into the output.
//! Long-range copies may read any earlier byte, so they are filled in afterwards, in order.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use lzkit_decode::Dictionary;
use lzkit_decode::block::{BlockDecoder, Blocks};
use lzkit_decode::container::BlockKind;

use super::threads::{MIN_PARALLEL_SIZE, run_on_threads};
use crate::{Cancel, Result};

/// Consecutive members whose framing is valid, cut into at least two batches.
pub(super) struct Plan<'a> {
    batches: Vec<Batch<'a>>,
    dictionary: Option<Dictionary>,
    /// What follows the members.
    unread: &'a [u8],
}

/// The blocks that a thread takes at once.
struct Batch<'a> {
    /// Stands before the first.
    blocks: Blocks<'a>,
    /// The bytes that they decode to.
    size: usize,
    has_long_blocks: bool,
}

impl<'a> Plan<'a> {
    /// Plans the members that `input` starts with, unless they are damaged or too small to share.
    pub(super) fn new(input: &'a [u8], dictionary: Option<&Dictionary>) -> Option<Self> {
        let (mut blocks, mut batches) = (Blocks::new(input), Vec::new());
        loop {
            let mut batch = Batch { blocks: blocks.clone(), size: 0, has_long_blocks: false };
            while batch.size < MIN_PARALLEL_SIZE
                && let Some(block) = blocks.next_block().ok()?
            {
                batch.size += block.header.size();
                batch.has_long_blocks |= block.header.kind() == BlockKind::Long;
            }
            if batch.size == 0 {
                return (batches.len() > 1).then(|| Self {
                    batches,
                    dictionary: dictionary.cloned(),
                    unread: blocks.unread(),
                });
            }
            batches.try_reserve(1).ok()?;
            batches.push(batch);
        }
    }

    /// The bytes that the members decode to.
    pub(super) fn size(&self) -> u64 {
        self.batches.iter().map(|batch| batch.size as u64).sum()
    }

    /// Decodes the members into the end of `output`, and returns what follows them. The error is
    /// that of the first damaged block, as on one thread.
    pub(super) fn decode(
        &self,
        output: &mut [u8],
        threads: usize,
        decoder: &mut BlockDecoder,
        cancel: Option<&Cancel>,
    ) -> Result<&'a [u8]> {
        let start = output.len() - self.size() as usize;
        self.decode_rests(&mut output[start..], threads, cancel)?;
        let mut end = start;
        for batch in &self.batches {
            end += batch.size;
            if batch.has_long_blocks {
                cancel.map_or(Ok(()), Cancel::check)?;
                batch.join(&mut output[..end], decoder)?;
            }
        }
        Ok(self.unread)
    }

    fn decode_rests(
        &self,
        mut out: &mut [u8],
        threads: usize,
        cancel: Option<&Cancel>,
    ) -> Result<()> {
        let targets = self.batches.iter().map_while(|batch| out.split_off_mut(..batch.size));
        let (queue, failed) =
            (Mutex::new(self.batches.iter().zip(targets).enumerate()), AtomicBool::new(false));
        // Batches start in order, so all those before a failed one still run to their end.
        run_on_threads(threads.min(self.batches.len()), || {
            let mut decoder = BlockDecoder::default();
            while !failed.load(Relaxed) {
                let (index, (batch, target)) = queue.lock().ok()?.next()?;
                let outcome = cancel.map_or(Ok(()), Cancel::check);
                if let Err(error) = outcome.and_then(|()| {
                    batch.decode_rests(self.dictionary.as_ref(), target, &mut decoder)
                }) {
                    failed.store(true, Relaxed);
                    return Some((index as u64, error));
                }
            }
            None
        })
    }
}

impl Batch<'_> {
    /// Verifies the blocks, and decodes all of them but their long-range copies.
    fn decode_rests(
        &self,
        given: Option<&Dictionary>,
        mut out: &mut [u8],
        decoder: &mut BlockDecoder,
    ) -> Result<()> {
        let mut blocks = self.blocks.clone();
        while !out.is_empty()
            && let Some(block) = blocks.next_block()?
        {
            let (target, later) = out.split_at_mut(block.header.size());
            let rest = decoder.open(block.header, block.verified_payload()?, block.start)?;
            decoder.decode_rest(rest, Dictionary::resolve(block.dictionary, given)?, target)?;
            out = later;
        }
        Ok(())
    }

    /// Fills in the long-range copies. `output` ends with this batch, and is whole before it.
    fn join(&self, output: &mut [u8], decoder: &mut BlockDecoder) -> Result<()> {
        let (mut blocks, mut end) = (self.blocks.clone(), output.len() - self.size);
        while end < output.len()
            && let Some(block) = blocks.next_block()?
        {
            end += block.header.size();
            decoder.open(block.header, block.payload, block.start)?;
            decoder.join_in_memory(&mut output[..end])?;
        }
        Ok(())
    }
}
