//! Checking a stream on several threads.
//!
//! No output is wanted, so blocks need not end in order. Each thread takes the input in its turn,
//! reads one block into its own buffers, and decodes it. Nothing is handed over, a slow block holds
//! up no other, and only as many buffers are mapped as there are threads.

use std::io::Read;
use std::sync::Mutex;

use super::Decoder;
use crate::Result;
use crate::decode::blocks::{Buffers, ReadBlock};
use crate::decode::threads::{MIN_PARALLEL_SIZE, run_on_threads};

impl<R: Read + Send> Decoder<R> {
    /// Does what [`verify`](Self::verify) does, but each of the [`threads`](Self::threads) reads
    /// the input for itself, which takes less time and memory.
    pub fn verify_in_parallel(mut self) -> Result<u64> {
        // After a read, there may be blocks in flight.
        if self.failed || self.decoded_len > 0 {
            return self.verify();
        }
        while let Some(next) = self.peek()? {
            let threads = if next.size < MIN_PARALLEL_SIZE { 1 } else { self.useful_threads() };
            let decoder = Mutex::new(&mut self);
            run_on_threads(threads, || {
                let mut buffers = Box::default();
                loop {
                    // The lock is poisoned only by a panic, which is passed on.
                    let mut turn = decoder.lock().ok()?;
                    let block = turn.read_large_block(threads, buffers);
                    let block = block.inspect_err(|_| turn.blocks.stop()).transpose()?;
                    // A failed read lies after every block that was counted.
                    let place = turn.decoded_len + u64::from(block.is_err());
                    drop(turn);
                    match block.and_then(ReadBlock::decode) {
                        Ok(decoded) => buffers = decoded.buffers,
                        Err(error) => {
                            decoder.lock().ok()?.blocks.stop();
                            return Some((place, error));
                        }
                    }
                }
            })?;
        }
        Ok(self.decoded_len)
    }

    /// Checks small blocks, up to one that is worth letting go of the input for. Returns `None` at
    /// the end, or if the next block calls for another number of `threads`.
    fn read_large_block(
        &mut self,
        threads: usize,
        mut buffers: Box<Buffers>,
    ) -> Result<Option<ReadBlock>> {
        while let Some(next) = self.peek()? {
            self.cancel.check()?;
            let is_large = next.size >= MIN_PARALLEL_SIZE;
            if threads > self.useful_threads() || is_large && threads < self.useful_threads() {
                break;
            }
            let block = self.blocks.read(buffers)?;
            self.count_output(block.size())?;
            if is_large {
                return Ok(Some(block));
            }
            buffers = block.decode()?.buffers;
        }
        Ok(None)
    }

    fn useful_threads(&self) -> usize {
        self.threads.min(self.affordable_blocks())
    }
}
