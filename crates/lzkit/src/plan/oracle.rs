//! A whole input as the graph of the constrained solver. A path has one payload for each block.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::Arc;

use lzkit_approx::Source;
use lzkit_bicriteria::wcsp::{Cost, Oracle, Shortest, Weights};
use lzkit_cost::token::Lambda;
use tempfile::SpooledTempFile;

use crate::block::{self, Coded, Coder, Compressed, Part};
use crate::pipeline::Pipeline;
use crate::settings::Settings;
use crate::{Error, Result, memory};

/// A sample covers about one part in this many of the input.
const SAMPLE_SHARE: u64 = 24;

/// A payload whose bytes are in the spool.
#[derive(Clone)]
pub(super) struct Spooled {
    offset: u64,
    parts: Vec<Part>,
    /// With the block's framing.
    cost: Cost,
}

pub(super) type Path = Vec<Spooled>;

pub(super) struct Blocks<'a> {
    input: &'a dyn Source,
    settings: &'a Settings,
    coder: Arc<dyn Coder>,
    /// Payloads move from memory to a temporary file once they outgrow two blocks.
    spool: SpooledTempFile,
    progress: &'a mut dyn FnMut(u64),
}

impl<'a> Blocks<'a> {
    pub(super) fn new(
        input: &'a dyn Source,
        settings: &'a Settings,
        progress: &'a mut dyn FnMut(u64),
    ) -> Self {
        let spool = SpooledTempFile::new((2 * settings.block_size).max(1 << 20));
        Self { input, settings, coder: block::coder(settings), spool, progress }
    }

    /// Estimates the archive's cost at each λ. Indexing is most of the work, so a long input has
    /// only some of its blocks sampled.
    pub(super) fn estimate(&mut self, lambdas: &[Lambda]) -> Result<Vec<Cost>> {
        let stride = (self.count() / 3).clamp(1, 4);
        let (share, lambdas) = ((SAMPLE_SHARE / stride) as usize, lambdas.to_vec());
        let (mut sums, mut sampled) = (vec![Cost::default(); lambdas.len()], 0);
        let job = move |coder: &dyn Coder, block: &[u8]| coder.estimate(block, &lambdas, share);
        self.each_block(stride, job, |this, index, costs| {
            sampled += this.size(index) as u64;
            for (sum, cost) in sums.iter_mut().zip(costs) {
                *sum += this.coder.framed(this.size(index), cost);
            }
            Ok(())
        })?;
        let len = u128::from(self.input.len());
        let scale = |part: u64| (u128::from(part) * len / u128::from(sampled.max(1))) as u64;
        let whole =
            |sum: Cost| self.archive(Cost { space: scale(sum.space), time: scale(sum.time) });
        Ok(sums.into_iter().map(whole).collect())
    }

    /// One pass over the input, which finds the shortest path at each λ.
    pub(super) fn pass(&mut self, lambdas: &[Lambda]) -> Result<Vec<Shortest<Path>>> {
        let start = |&lambda: &Lambda| Shortest { path: Vec::new(), weights: weights(lambda) };
        let mut paths: Vec<_> = lambdas.iter().map(start).collect();
        let lambdas = lambdas.to_vec();
        let job = move |coder: &dyn Coder, block: &[u8]| coder.code(block, &lambdas);
        self.each_block(1, job, |this, index, payloads| {
            for (shortest, coded) in paths.iter_mut().zip(payloads) {
                shortest.path.push(this.keep(index, coded)?);
            }
            let done = this.start(index) + this.size(index) as u64;
            (this.progress)(done);
            Ok(())
        })?;
        Ok(paths)
    }

    pub(super) fn emit(
        &mut self,
        path: &Path,
        emit: &mut dyn FnMut(Compressed) -> Result<()>,
    ) -> Result<()> {
        (0..).zip(path).try_for_each(|(index, spooled)| {
            let coded = self.load(spooled)?;
            emit(Compressed::new(&*self.coder, self.size(index), coded))
        })
    }

    fn count(&self) -> u64 {
        self.input.len().div_ceil(self.settings.block_size as u64)
    }

    fn start(&self, index: u64) -> u64 {
        index * self.settings.block_size as u64
    }

    fn size(&self, index: u64) -> usize {
        (self.input.len() - self.start(index)).min(self.settings.block_size as u64) as usize
    }

    fn read(&self, index: u64) -> Result<Vec<u8>> {
        let mut block = memory::zeroed(self.size(index))?;
        self.input.read_exact_at(self.start(index), &mut block).map_err(Error::Read)?;
        Ok(block)
    }

    /// Runs `job` on one block in `stride`, in parallel, and hands `take` the results in order.
    fn each_block<T: Send + 'static>(
        &mut self,
        stride: u64,
        job: impl Fn(&dyn Coder, &[u8]) -> T + Clone + Send + 'static,
        mut take: impl FnMut(&mut Self, u64, T) -> Result<()>,
    ) -> Result<()> {
        let threads = if self.count() > 1 { self.settings.threads } else { 1 };
        let mut pipeline = Pipeline::new(threads);
        let mut indexes = (stride / 2..self.count()).step_by(stride as usize);
        loop {
            while pipeline.len() < self.settings.depth()
                && let Some(index) = indexes.next()
            {
                let (block, coder, job) = (self.read(index)?, Arc::clone(&self.coder), job.clone());
                pipeline.push(move || (index, job(&*coder, &block)));
            }
            let Some((index, result)) = pipeline.pop() else { return Ok(()) };
            take(self, index, result)?;
        }
    }

    fn keep(&mut self, index: u64, coded: Coded) -> Result<Spooled> {
        let offset = self.spool.seek(SeekFrom::End(0)).map_err(Error::Spool)?;
        self.spool.write_all(&coded.bytes).map_err(Error::Spool)?;
        let cost = self.coder.framed(self.size(index), coded.cost());
        Ok(Spooled { offset, parts: coded.parts, cost })
    }

    fn load(&mut self, spooled: &Spooled) -> Result<Coded> {
        let mut coded = Coded { bytes: Vec::new(), parts: spooled.parts.clone() };
        coded.bytes = memory::zeroed(coded.cost().space as usize)?;
        let read = |spool: &mut SpooledTempFile, bytes: &mut [u8]| -> io::Result<()> {
            spool.seek(SeekFrom::Start(spooled.offset))?;
            spool.read_exact(bytes)
        };
        read(&mut self.spool, &mut coded.bytes).map_err(Error::Spool)?;
        Ok(coded)
    }

    /// The cost of an archive whose framed blocks cost `blocks`.
    fn archive(&self, blocks: Cost) -> Cost {
        blocks + Cost { space: self.coder.archive_overhead(self.count(), blocks.time), time: 0 }
    }

    /// The block that holds `node`, and its payload when the paths are joined there.
    fn joint(&mut self, prefix: &Path, suffix: &Path, node: u64) -> Result<(usize, Coded)> {
        let index = node / self.settings.block_size as u64;
        let (position, at) = ((node - self.start(index)) as usize, index as usize);
        let late = self.load(&suffix[at])?;
        if position == 0 {
            return Ok((at, late));
        }
        let early = self.load(&prefix[at])?;
        Ok((at, self.coder.splice(&self.read(index)?, &early, &late, position)))
    }
}

impl Oracle for Blocks<'_> {
    type Path = Path;
    type Error = Error;

    fn cost(&self, path: &Path) -> Cost {
        self.archive(path.iter().map(|block| block.cost).sum())
    }

    fn shortest(&mut self, weights: Weights) -> Result<Shortest<Path>> {
        let lambda = Lambda::new(weights.time.saturating_mul(8), weights.space);
        Ok(self.pass(&[lambda])?.remove(0))
    }

    fn last_node(&self) -> u64 {
        self.input.len()
    }

    fn splice(&mut self, prefix: &Path, suffix: &Path, node: u64) -> Result<Path> {
        let (at, coded) = self.joint(prefix, suffix, node)?;
        Ok([&prefix[..at], &[self.keep(at as u64, coded)?], &suffix[at + 1..]].concat())
    }

    fn splice_cost(&mut self, prefix: &Path, suffix: &Path, node: u64) -> Result<Cost> {
        let (at, coded) = self.joint(prefix, suffix, node)?;
        let others = prefix[..at].iter().chain(&suffix[at + 1..]).map(|block| block.cost).sum();
        Ok(self.archive(self.coder.framed(self.size(at as u64), coded.cost()) + others))
    }
}

/// The weights for which a path is claimed to be the shortest. The parser is not exact, so between
/// the extremes it claims nothing: a false lower bound would end the search with budget to spare.
fn weights(lambda: Lambda) -> Weights {
    match lambda {
        Lambda::SMALLEST => Weights::SPACE,
        Lambda::FASTEST => Weights::TIME,
        _ => Weights { space: 0, time: 0 },
    }
}
