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

/// Memory holds one index a thread. So a lone block keeps its own, and others are indexed each time.
pub(super) enum Indexes<'a> {
    Kept(Box<dyn Index + 'a>),
    Rebuilt(Input<'a>, Arc<dyn Coder>),
}

impl Indexes<'_> {
    /// Runs each job on the index of the block that it names, in parallel, and hands `take` the
    /// results in order until it breaks.
    pub(super) fn run<T: Send + 'static>(
        &mut self,
        mut jobs: impl Iterator<Item = (usize, impl FnOnce(&mut dyn Index) -> T + Send + 'static)>,
        mut take: impl FnMut(usize, T) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let (input, coder) = match self {
            Self::Rebuilt(input, coder) => (*input, coder),
            Self::Kept(index) => {
                let Some((block, job)) = jobs.next() else { return Ok(()) };
                return take(block, job(&mut **index)).map(drop);
            }
        };
        let mut pipeline = Pipeline::new(input.settings.threads);
        loop {
            while pipeline.len() < input.settings.depth()
                && let Some((block, job)) = jobs.next()
            {
                let (bytes, coder) = (input.read(block)?, Arc::clone(coder));
                pipeline.push(move || (block, job(&mut *coder.index(&bytes))));
            }
            let Some((block, result)) = pipeline.pop() else { return Ok(()) };
            if take(block, result)?.is_break() {
                return Ok(());
            }
        }
    }
}
