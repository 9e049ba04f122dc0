//! Running jobs on the coders of an input's blocks.

use std::ops::ControlFlow;
use std::sync::Arc;

use lzkit_approx::Source;
use lzkit_cost::token::Lambda;

use super::ladder::Tradeoff;
use crate::format::{BlockCoder, OutputFormat};
use crate::settings::Settings;
use crate::workers::{Monitor, Progress, Workers};
use crate::{Error, Result, memory};

/// An input, cut into blocks.
#[derive(Clone, Copy)]
pub(super) struct Input<'a> {
    pub(super) source: &'a dyn Source,
    pub(super) settings: &'a Settings,
}

impl Input<'_> {
    pub(super) fn count(self) -> usize {
        self.source.len().div_ceil(self.settings.block_size as u64) as usize
    }

    pub(super) fn start(self, block: usize) -> u64 {
        block as u64 * self.settings.block_size as u64
    }

    pub(super) fn size(self, block: usize) -> usize {
        (self.source.len() - self.start(block)).min(self.settings.block_size as u64) as usize
    }

    pub(super) fn lambda(self, tradeoff: Tradeoff, block: usize) -> Lambda {
        tradeoff.lambda(&*self.settings.format, self.size(block))
    }

    pub(super) fn read(self, block: usize) -> Result<Vec<u8>> {
        let mut bytes = memory::zeroed(self.size(block))?;
        self.source.read_exact_at(self.start(block), &mut bytes).map_err(Error::Read)?;
        Ok(bytes)
    }
}

type Borrowing<'a> = Box<dyn BlockCoder + 'a>;

self_cell::self_cell!(
    /// A coder, with the format and the block that it borrows.
    struct OwnedCoder {
        owner: (Arc<dyn OutputFormat>, Vec<u8>),
        #[covariant]
        dependent: Borrowing,
    }
);

/// A block's coder if one was kept, and otherwise its bytes.
enum Start {
    Kept(OwnedCoder),
    Bytes(Vec<u8>),
}

/// Memory holds one coder's index a thread, so a block is indexed for each job. The exception is
/// the last block of one run, whose coder is kept in case it is the first of the next.
pub(super) struct Coders<'a> {
    input: Input<'a>,
    kept: Option<(usize, OwnedCoder)>,
}

impl<'a> Coders<'a> {
    pub(super) fn new(input: Input<'a>) -> Self {
        Self { input, kept: None }
    }

    /// Runs each job on the coder of the block that it names, in parallel, and hands `take` the
    /// results in order until it breaks.
    pub(super) fn run<T, Job>(
        &mut self,
        jobs: impl Iterator<Item = (usize, Job)>,
        progress: Progress,
        mut take: impl FnMut(usize, T) -> Result<ControlFlow<()>>,
    ) -> Result<()>
    where
        T: Send + 'static,
        Job: FnOnce(&mut dyn BlockCoder, &mut Monitor) -> Result<T> + Send + 'static,
    {
        let (settings, mut jobs) = (self.input.settings, jobs.peekable());
        let mut workers = Workers::<Result<_>>::new(settings.threads, &settings.cancel);
        loop {
            let queued =
                if jobs.peek().is_some() { settings.max_blocks_in_flight() - 1 } else { 0 };
            let outcome = if let Some(outcome) = workers.pop(queued, progress) {
                outcome
            } else if let Some((block, job)) = jobs.next() {
                let (start, is_last) = (self.start(block)?, jobs.peek().is_none());
                let (format, size) = (Arc::clone(&settings.format), self.input.size(block));
                let spare_memory = if is_last { settings.spare_memory } else { 0 };
                let job = move |monitor: &mut Monitor| {
                    let mut coder = start.into_coder(format)?;
                    let result = coder.with_dependent_mut(|_, coder| {
                        coder.expect_more_passes(spare_memory);
                        job(&mut **coder, monitor)
                    })?;
                    Ok((block, result, is_last.then_some(coder)))
                };
                if is_last {
                    workers.close();
                }
                if !workers.would_run_alone() {
                    workers.push(size, job);
                    continue;
                }
                workers.run(size, job, progress)
            } else {
                return Ok(());
            };
            let (block, result, coder) = outcome?;
            self.kept = coder.map(|coder| (block, coder));
            if take(block, result)?.is_break() {
                return Ok(());
            }
        }
    }

    fn start(&mut self, block: usize) -> Result<Start> {
        match self.kept.take().filter(|&(kept, _)| kept == block) {
            Some((_, coder)) => Ok(Start::Kept(coder)),
            None => self.input.read(block).map(Start::Bytes),
        }
    }
}

impl Start {
    fn into_coder(self, format: Arc<dyn OutputFormat>) -> Result<OwnedCoder> {
        match self {
            Self::Kept(coder) => Ok(coder),
            Self::Bytes(bytes) => {
                memory::probe(format.memory_needed(bytes.len()))?;
                Ok(OwnedCoder::new((format, bytes), |(format, bytes)| format.coder(bytes)))
            }
        }
    }
}
