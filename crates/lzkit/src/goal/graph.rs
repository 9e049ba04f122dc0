//! A whole input as the graph of the constrained solver. A path has one payload for each block.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use lzkit_bicriteria::wcsp::{Cost, Oracle, Shortest, Weights};
use lzkit_cost::token::Lambda;

use super::coders::{Coders, Input};
use super::ladder::Tradeoff;
use super::payloads::{PayloadStore, Plan, SavedPayload};
use crate::format::{BlockCoder, OutputFormat, Payload, SectionCost, scaled};
use crate::workers::{Monitor, Progress};
use crate::{Error, Result};

/// A sample covers about one part in this many of the input.
const SAMPLE_SHARE: usize = 40;
/// It is drawn from at least this many blocks. Fewer misjudge a mixed file by several steps.
const SAMPLED_BLOCKS: usize = 8;

pub(super) type Path = Vec<SavedPayload>;

pub(super) struct Graph<'a> {
    input: Input<'a>,
    framing: Framing,
    coders: Coders<'a>,
    store: PayloadStore,
    progress: Progress<'a>,
}

/// What turns the costs of payloads into that of an archive.
#[derive(Clone)]
struct Framing {
    format: Arc<dyn OutputFormat>,
    blocks: u64,
}

impl Framing {
    fn block(&self, size: usize, sections: &[SectionCost]) -> Cost {
        self.format.framed(size, SectionCost::total(sections))
    }

    fn archive(&self, blocks: Cost) -> Cost {
        blocks + Cost { space: self.format.archive_overhead(self.blocks, blocks.time), time: 0 }
    }
}

impl<'a> Graph<'a> {
    pub(super) fn new(input: Input<'a>, progress: Progress<'a>) -> Self {
        let format = &input.settings.format;
        let format = format.with_len(input.source.len()).unwrap_or_else(|| Arc::clone(format));
        let framing = Framing { format, blocks: input.count() as u64 };
        let store = PayloadStore::new(input.settings.block_size);
        Self { input, framing, coders: Coders::new(input), store, progress }
    }

    /// Estimates the archive's cost at each step of `ladder`. Indexing is most of the work, so a long input has
    /// only some of its blocks sampled.
    pub(super) fn estimate(&mut self, ladder: &[Tradeoff]) -> Result<Vec<Cost>> {
        let Self { input, framing, coders, .. } = self;
        let stride = (input.count() / SAMPLED_BLOCKS).clamp(1, 4);
        let mut blocks: Vec<_> = (usize::from(stride > 1)..input.count()).step_by(stride).collect();
        // A pass starts at block 1, and can then keep its index.
        blocks.sort_by_key(|&block| block == 1);
        let jobs = blocks.into_iter().map(|block| {
            let lambdas: Vec<_> = ladder.iter().map(|&step| input.lambda(step, block)).collect();
            (block, move |coder: &mut dyn BlockCoder, monitor: &mut Monitor| {
                coder.estimate(&lambdas, SAMPLE_SHARE / stride, monitor)
            })
        });
        let (mut sums, mut sampled) = (vec![Cost::default(); ladder.len()], 0);
        coders.run(jobs, &mut |_| (), |block, costs| {
            sampled += input.size(block) as u64;
            for (sum, cost) in sums.iter_mut().zip(costs) {
                *sum += framing.format.framed(input.size(block), cost);
            }
            Ok(ControlFlow::Continue(()))
        })?;
        let whole = |sum| framing.archive(scaled(sum, input.source.len(), sampled));
        Ok(sums.into_iter().map(whole).collect())
    }

    /// One pass over the input, which finds the shortest path at `tradeoff`.
    pub(super) fn pass(&mut self, tradeoff: Tradeoff) -> Result<Path> {
        let Self { input, coders, store, progress, .. } = self;
        let job = |block| {
            let lambda = input.lambda(tradeoff, block);
            move |coder: &mut dyn BlockCoder, monitor: &mut Monitor| coder.encode(lambda, monitor)
        };
        let mut path = Vec::new();
        // Block 0 comes last, so that an amendment finds its index kept.
        let blocks = (1..=input.count()).map(|block| block % input.count());
        coders.run(blocks.map(|block| (block, job(block))), *progress, |_, payload| {
            path.push(store.save(payload)?);
            Ok(ControlFlow::Continue(()))
        })?;
        path.rotate_right(usize::from(input.count() > 0));
        Ok(path)
    }

    /// Parses the start of `old` again at `tradeoff`, only as far as makes the archive's cost one
    /// that `is_enough`. If none is, this is a whole [`pass`](Self::pass).
    pub(super) fn amend(
        &mut self,
        old: &Path,
        tradeoff: Tradeoff,
        is_enough: impl Fn(Cost) -> bool + Copy + Send + 'static,
    ) -> Result<Path> {
        let before: Cost = self.block_costs(old).sum();
        let Self { input, framing, coders, store, progress } = self;
        let jobs = old.iter().enumerate().map(|(block, old)| {
            // A job counts only its own gain, since earlier blocks may not be done yet.
            let (size, old, framing) = (input.size(block), old.sections.clone(), framing.clone());
            let others = without(before, framing.block(size, &old));
            let lambda = input.lambda(tradeoff, block);
            let stops = move |sections: &[SectionCost]| {
                // Sections that follow a list of filtered regions are of no use without it.
                if old[0].size == 0 {
                    return false;
                }
                let own = framing.block(size, &[sections, &old[sections.len()..]].concat());
                is_enough(framing.archive(others + own))
            };
            (block, move |coder: &mut dyn BlockCoder, monitor: &mut Monitor| {
                coder.encode_until(lambda, &stops, monitor)
            })
        });
        let (mut path, mut total) = (old.clone(), before);
        coders.run(jobs, *progress, |block, mut payload| {
            let (size, replaced) = (input.size(block), &old[block].sections);
            if payload.size() < size {
                payload.complete(&store.load(&old[block])?);
            }
            total = without(
                total + framing.block(size, &payload.sections),
                framing.block(size, replaced),
            );
            path[block] = store.save(payload)?;
            let is_done = is_enough(framing.archive(total));
            Ok(if is_done { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        Ok(path)
    }

    /// Whether the input's one coder is kept, so that a further estimate need not index it again.
    pub(super) fn is_one_block(&self) -> bool {
        self.input.count() == 1
    }

    pub(super) fn into_plan(self, path: Path) -> Plan {
        Plan { store: self.store, payloads: path.into_iter() }
    }

    fn block_costs(&self, path: &Path) -> impl Iterator<Item = Cost> {
        (0..).zip(path).map(|(block, it)| self.framing.block(self.input.size(block), &it.sections))
    }

    /// The block that holds `node`, and its payload when the paths are joined there.
    fn joint(&mut self, prefix: &Path, suffix: &Path, node: u64) -> Result<(usize, Payload)> {
        let block = (node / self.input.settings.block_size as u64) as usize;
        let position = (node - self.input.start(block)) as usize;
        let late = self.store.load(&suffix[block])?;
        if position == 0 {
            return Ok((block, late));
        }
        let (early, bytes) = (self.store.load(&prefix[block])?, self.input.read(block)?);
        Ok((block, self.framing.format.splice(&bytes, &early, &late, position)))
    }
}

impl Oracle for Graph<'_> {
    type Path = Path;
    type Error = Error;

    fn cost(&self, path: &Path) -> Cost {
        self.framing.archive(self.block_costs(path).sum())
    }

    fn shortest(&mut self, weights: Weights) -> Result<Shortest<Path>> {
        let lambda = Lambda::new(weights.time.saturating_mul(8), weights.space);
        self.pass(Tradeoff::Lambda(lambda)).map(unclaimed)
    }

    fn last_node(&self) -> u64 {
        self.input.source.len()
    }

    /// The ends of sections, at which nothing has to be written again.
    fn cheap_joints(&self, path: &Path, nodes: Range<u64>) -> Vec<u64> {
        let ends = path.iter().flat_map(|block| &block.sections).scan(0, |end, section| {
            *end += section.size as u64;
            Some(*end)
        });
        ends.filter(|end| nodes.contains(end)).collect()
    }

    fn splice(&mut self, prefix: &Path, suffix: &Path, node: u64) -> Result<Path> {
        let (at, payload) = self.joint(prefix, suffix, node)?;
        Ok([&prefix[..at], &[self.store.save(payload)?], &suffix[at + 1..]].concat())
    }

    fn splice_cost(&mut self, prefix: &Path, suffix: &Path, node: u64) -> Result<Cost> {
        let (at, payload) = self.joint(prefix, suffix, node)?;
        let others = self.block_costs(prefix).take(at).chain(self.block_costs(suffix).skip(at + 1));
        Ok(self
            .framing
            .archive(self.framing.block(self.input.size(at), &payload.sections) + others.sum()))
    }
}

fn without(whole: Cost, part: Cost) -> Cost {
    Cost { space: whole.space - part.space, time: whole.time - part.time }
}

/// The parsers are not exact, so no path is claimed to be the shortest under any weights. A false
/// lower bound would end the solver's search with budget to spare.
pub(super) fn unclaimed(path: Path) -> Shortest<Path> {
    Shortest { path, weights: Weights { space: 0, time: 0 } }
}
