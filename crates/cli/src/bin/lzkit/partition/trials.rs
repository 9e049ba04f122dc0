//! Cuts for a compressor that can be priced only by running it.
//!
//! Every piece that has been compressed is an edge, and the answer is the shortest path over those.
//! Each round tries pieces near that path, until a budget of bytes to compress is spent.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZeroUsize;
use std::ops::Range;

use anyhow::Result;
use indicatif::ProgressBar;
use lzkit_cli::progress;
use lzkit_cost::entropy::{CounterWindows, Grams};
use lzkit_partition::{Bits, Cost, Measure, Options, Partition, Windows};
use rayon::prelude::*;

/// No shorter stretch is cut in two.
const MIN_SPLIT_LEN: usize = 2048;
/// A stretch is searched for its best cut at about this many places.
const PLACES: usize = 512;

/// A start and an end.
type Edge = (usize, usize);

pub(super) struct Trials<'a, F> {
    text: &'a [u8],
    options: &'a Options,
    price: F,
    edges: BTreeMap<Edge, Bits>,
    /// The stretches that have been tried as two pieces.
    cut: BTreeSet<Edge>,
    /// The bytes that may still be compressed.
    budget: usize,
    bar: ProgressBar,
}

#[derive(Clone, Copy, PartialEq)]
enum Move {
    /// One piece becomes two.
    Split,
    /// Two pieces become one.
    Join,
    /// The cut between two pieces moves.
    Shift,
}

impl<'a, F: Fn(Range<usize>) -> Bits + Sync> Trials<'a, F> {
    pub(super) fn new(text: &'a [u8], options: &'a Options, price: F, budget: usize) -> Self {
        let bar = progress::bytes("trying cuts", Some(budget as u64));
        Self { text, options, price, edges: BTreeMap::new(), cut: BTreeSet::new(), budget, bar }
    }

    /// Prices the partitions with these ends, whatever the budget.
    pub(super) fn price_all<const N: usize>(&mut self, ends: [Vec<usize>; N]) -> [Partition; N] {
        let unpriced = ends.map(|ends| Partition::priced(ends, |_| Bits::ZERO));
        self.add(unpriced.iter().flat_map(Partition::pieces).map(|p| (p.start, p.end)).collect());
        unpriced.map(|cuts| Partition::priced(cuts.ends, |p| self.edges[&(p.start, p.end)]))
    }

    /// Spends the budget on pieces of up to `longest` bytes. One allowed partition must be priced.
    pub(super) fn improve(mut self, longest: usize) -> Result<Partition> {
        loop {
            let tried = self.edges.len() + self.cut.len();
            for kind in [Move::Split, Move::Join, Move::Shift] {
                self.round(kind, longest)?;
            }
            if tried == self.edges.len() + self.cut.len() {
                return Ok(self.shortest_path());
            }
        }
    }

    fn round(&mut self, kind: Move, longest: usize) -> Result<()> {
        let path = self.shortest_path();
        let pieces: Vec<Edge> = path.pieces().map(|piece| (piece.start, piece.end)).collect();
        let mut stretches = Vec::new();
        for run in pieces.windows(if kind == Move::Split { 1 } else { 2 }) {
            let stretch = (run[0].0, run[run.len() - 1].1);
            let length = stretch.1 - stretch.0;
            let is_open = match kind {
                Move::Join => length <= longest && !self.edges.contains_key(&stretch),
                Move::Split | Move::Shift => {
                    length >= MIN_SPLIT_LEN && !self.cut.contains(&stretch)
                }
            };
            if is_open {
                // A trial gains in proportion to the output, unless that is noise. Short stretches
                // gain more, as their data has been seen to change.
                let bytes =
                    run.iter().map(|edge| self.edges[edge].raw() >> Bits::FRACTION).sum::<u64>()
                        / 8;
                let compressible = bytes.min((length as u64).saturating_sub(bytes));
                let expected_gain =
                    (compressible << 24) / (length as u64 * (length as u64).isqrt());
                stretches.push((Reverse(expected_gain), stretch));
            }
        }
        stretches.sort_unstable();
        // A part of the budget goes far, and leaves some for the moves that this one opens.
        let mut allowance = (self.budget / 5).max(self.budget.min(2 * longest));
        stretches.retain(|(_, (start, end))| {
            allowance.checked_sub(end - start).inspect(|&rest| allowance = rest).is_some()
        });
        let mut edges = BTreeSet::new();
        if kind == Move::Join {
            edges.extend(stretches.iter().map(|&(_, stretch)| stretch));
        } else {
            let halves = |&(_, (start, end)): &(_, Edge)| {
                let cut = best_cut(&self.text[start..end], self.options.step)?;
                Ok(cut.map(|cut| [(start, start + cut), (start + cut, end)]))
            };
            let halves = stretches.par_iter().map(halves).collect::<Result<Vec<_>>>()?;
            edges.extend(halves.into_iter().flatten().flatten());
            self.cut.extend(stretches.iter().map(|&(_, stretch)| stretch));
        }
        self.add(edges);
        Ok(())
    }

    fn add(&mut self, edges: BTreeSet<Edge>) {
        let mut fresh: Vec<Edge> =
            edges.into_iter().filter(|e| !self.edges.contains_key(e)).collect();
        // The longest go first, so that no thread is left alone with one.
        fresh.sort_by_key(|&(start, end)| Reverse(end - start));
        self.budget =
            self.budget.saturating_sub(fresh.iter().map(|(start, end)| end - start).sum());
        let priced = |(start, end): Edge| {
            let bits = (self.price)(start..end);
            self.bar.inc((end - start) as u64);
            ((start, end), bits)
        };
        let priced: Vec<(Edge, Bits)> = fresh.into_iter().par_bridge().map(priced).collect();
        self.edges.extend(priced);
    }

    fn shortest_path(&self) -> Partition {
        // The distance of each cut, and where its last piece starts.
        let mut best = BTreeMap::from([(0, (Bits::ZERO, 0))]);
        for (&(start, end), &bits) in &self.edges {
            if let Some(&(distance, _)) = best.get(&start)
                && self.options.allows(&(start..end))
            {
                let known = best.entry(end).or_insert((Bits::MAX, start));
                *known = (distance + bits, start).min(*known);
            }
        }
        let cuts = std::iter::successors(Some(self.text.len()), |end| Some(best[end].1));
        let mut ends: Vec<usize> = cuts.take_while(|&end| end > 0).collect();
        ends.reverse();
        Partition::priced(ends, |piece| self.edges[&(piece.start, piece.end)])
    }
}

/// The multiple of `step` that cuts `text` into the two pieces of least entropy.
fn best_cut(text: &[u8], step: usize) -> Result<Option<usize>> {
    let cost = Cost::new(Measure::Plain, 2);
    let step = NonZeroUsize::try_from(text.len().div_ceil(PLACES).next_multiple_of(step))?;
    let grams = Grams::new(text, cost.order)?;
    let mut windows = CounterWindows::new(&grams, &cost, step)?;
    windows.open(1);
    let first_piece = |_| {
        windows.append(0);
        windows.size(0)
    };
    let before: Vec<Bits> = (0..text.len().div_ceil(step.get())).map(first_piece).collect();
    let both_pieces = |unit: usize| {
        windows.remove();
        (before[unit - 1] + windows.size(0), unit * step.get())
    };
    Ok((1..before.len()).map(both_pieces).min().map(|(_, cut)| cut))
}
