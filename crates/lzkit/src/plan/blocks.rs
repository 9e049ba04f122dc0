//! Running jobs on the indexes of an input's blocks.

use std::ops::ControlFlow;
use std::sync::Arc;

use lzkit_approx::Source;

use crate::block::{Coder, Index};
use crate::pipeline::Pipeline;
use crate::settings::Settings;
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

    pub(super) fn read(self, block: usize) -> Result<Vec<u8>> {
        let mut bytes = memory::zeroed(self.size(block))?;
        self.source.read_exact_at(self.start(block), &mut bytes).map_err(Error::Read)?;
        Ok(bytes)
    }
}

type Borrowing<'a> = Box<dyn Index + 'a>;

self_cell::self_cell!(
    /// An index, with the coder and the block that it borrows.
    struct Indexed {
        owner: (Arc<dyn Coder>, Vec<u8>),
        #[covariant]
        dependent: Borrowing,
    }
);

/// Memory holds one index a thread, so a block is indexed for each job. The exception is the last
/// block of one run, whose index is kept in case it is the first of the next.
pub(super) struct Indexes<'a> {
    input: Input<'a>,
    coder: Arc<dyn Coder>,
    kept: Option<(usize, Indexed)>,
}

impl<'a> Indexes<'a> {
    pub(super) fn new(input: Input<'a>, coder: Arc<dyn Coder>) -> Self {
        Self { input, coder, kept: None }
    }

    /// Runs each job on the index of the block that it names, in parallel, and hands `take` the
    /// results in order until it breaks.
    pub(super) fn run<T: Send + 'static>(
        &mut self,
        jobs: impl Iterator<Item = (usize, impl FnOnce(&mut dyn Index) -> T + Send + 'static)>,
        mut take: impl FnMut(usize, T) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let (settings, mut jobs) = (self.input.settings, jobs.peekable());
        let mut pipeline = Pipeline::new(settings.threads.min(self.input.count()));
        loop {
            while pipeline.len() < settings.depth()
                && let Some((block, job)) = jobs.next()
            {
                let (index, is_last) = (self.index_later(block)?, jobs.peek().is_none());
                pipeline.push(move || {
                    let mut index = index();
                    let result = index.with_dependent_mut(|_, index| job(&mut **index));
                    (block, result, is_last.then_some(index))
                });
            }
            let Some((block, result, index)) = pipeline.pop() else { return Ok(()) };
            self.kept = index.map(|index| (block, index));
            if take(block, result)?.is_break() {
                return Ok(());
            }
        }
    }

    /// Reads `block` now, unless its index is kept, and leaves the indexing to another thread.
    fn index_later(&mut self, block: usize) -> Result<Box<dyn FnOnce() -> Indexed + Send>> {
        if let Some((_, index)) = self.kept.take().filter(|&(kept, _)| kept == block) {
            return Ok(Box::new(|| index));
        }
        let owner = (Arc::clone(&self.coder), self.input.read(block)?);
        Ok(Box::new(|| Indexed::new(owner, |(coder, bytes)| coder.index(bytes))))
    }
}
