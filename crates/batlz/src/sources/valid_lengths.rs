//! For each subtree of ranks, how long a copy its sources can serve: the maxima of the paper's D.
//!
//! D depends on the bound. Keeping it for several limits at once lets a search ask for short chains
//! as cheaply as for valid ones.

use std::ops::Range;

use lzkit_index::min_tree::{FANOUT, children};
use lzkit_index::{RankWindow, advise_huge_pages, prefetch};

use crate::chains::Chains;
use crate::suffixes::Suffixes;

/// As many limits as have their values in one cache line.
const LIMITS: usize = 16;

/// A source with no chain at the limit between it and the end of the parse so far is *unbounded*.
/// It counts as valid up to this position.
const UNBOUNDED_END: usize = i32::MAX as usize;

/// The last sources would all be unbounded, and so wait until this many bytes follow them.
const DELAY: usize = 32;

/// Sources are inserted in batches of at least this many, so that their cache misses overlap. Every
/// search tries those that wait one by one, so a larger batch is slower.
const BATCH: usize = 48;

/// How many sources ahead an insertion prefetches: about as many misses as a core keeps in flight.
const LOOKAHEAD: usize = 24;

/// A value for each limit. Signed, because x86-64's baseline compares only those.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct PerLimit([i32; LIMITS]);

/// Takes 2.1 bytes per byte of text. The leaves are not stored: [`Chains::valid_length`] gives them.
pub(super) struct ValidLengths {
    /// Ascending. The last is at least the parse's bound.
    limits: PerLimit,
    /// The levels from 1 up. A value is exact, unless it is unbounded: then it may since have shrunk.
    maxima: Vec<Vec<PerLimit>>,
    /// The sources before this position are in the tree.
    inserted: usize,
}

impl ValidLengths {
    pub(super) fn new(suffixes: &Suffixes, max_chain: u32) -> Self {
        // Ties are many only among the shortest chains, and the bound binds only near the longest.
        let gap = (max_chain as usize).clamp(LIMITS, UNBOUNDED_END) - LIMITS;
        let limit = |slot| (slot + 1 + if slot < LIMITS / 2 { 0 } else { gap }) as i32;
        let zeros = |level: &Vec<u32>| {
            let mut nodes = Vec::with_capacity(level.len());
            advise_huge_pages(nodes.spare_capacity_mut());
            nodes.resize(level.len(), PerLimit([0; LIMITS]));
            nodes
        };
        let maxima = suffixes.lcp.levels()[1..].iter().map(zeros).collect();
        Self { limits: PerLimit(std::array::from_fn(limit)), maxima, inserted: 0 }
    }

    /// The slot of the least limit kept that is `limit` or more.
    #[inline]
    pub(super) fn slot(&self, limit: u32) -> usize {
        let gap = self.limits.0[LIMITS - 1] as usize - LIMITS;
        let slot = (limit as usize).saturating_sub(1);
        slot.saturating_sub(gap).max(slot.min(LIMITS / 2)).min(LIMITS - 1)
    }

    /// No source below the node is valid for more bytes than this.
    #[inline]
    pub(super) fn max(&self, level: usize, node: usize, slot: usize) -> usize {
        self.maxima[level - 1][node].0[slot] as usize
    }

    /// Brings the tree up to date, but for the few latest sources, which it returns.
    #[inline]
    pub(super) fn catch_up(&mut self, ranks: &RankWindow, chains: &Chains) -> Range<usize> {
        if chains.len() >= self.inserted + BATCH + DELAY {
            self.insert_all(ranks, chains);
        }
        self.inserted..chains.len()
    }

    /// Inserts the window's sources that need not wait, and returns the first source left out.
    pub(super) fn insert_all(&mut self, ranks: &RankWindow, chains: &Chains) -> usize {
        let (start, end) = (self.inserted, ranks.end().min(chains.len() - DELAY));
        let (ranks, limits) = (ranks.ranks(start..end), self.limits.0);
        let step_back = |lengths: &mut [i32; LIMITS], position: usize| {
            let chain = chains.get(position) as i32;
            for (length, limit) in lengths.iter_mut().zip(limits) {
                *length = if chain < limit { *length + 1 } else { 0 };
            }
        };
        for &rank in ranks.iter().rev().take(LOOKAHEAD) {
            prefetch(&self.maxima[0], rank as usize / FANOUT);
        }
        let mut lengths = [(UNBOUNDED_END - chains.len()) as i32; LIMITS];
        (end..chains.len()).rev().for_each(|position| step_back(&mut lengths, position));
        for (offset, &rank) in ranks.iter().enumerate().rev() {
            if let Some(&ahead) = ranks.get(offset.wrapping_sub(LOOKAHEAD)) {
                prefetch(&self.maxima[0], ahead as usize / FANOUT);
                if let Some(parents) = self.maxima.get(1) {
                    prefetch(parents, ahead as usize / FANOUT / FANOUT);
                }
            }
            step_back(&mut lengths, start + offset);
            self.raise(rank as usize, lengths);
        }
        self.inserted = end;
        end
    }

    /// Makes an unbounded value exact again. Call it after a fruitless visit, to spare the next one.
    pub(super) fn recompute(
        &mut self,
        suffixes: &Suffixes,
        chains: &Chains,
        (level, node): (usize, usize),
        limit: u32,
    ) {
        let slot = self.slot(limit);
        if self.max(level, node, slot) <= chains.len() || self.limits.0[slot] as u32 != limit {
            return;
        }
        let length = |child: usize| match level {
            1 => match suffixes.position(child) {
                source if source >= self.inserted => 0,
                source => chains.valid_length(source, limit, UNBOUNDED_END - source),
            },
            _ => self.max(level - 1, child, slot),
        };
        self.maxima[level - 1][node].0[slot] =
            children(node).map(length).fold(0, usize::max) as i32;
    }

    #[inline(always)]
    fn raise(&mut self, mut node: usize, lengths: [i32; LIMITS]) {
        for (height, level) in self.maxima.iter_mut().enumerate() {
            node /= FANOUT;
            let Some(PerLimit(maxima)) = level.get_mut(node) else { return };
            // Whether the lowest level changes is too hard to predict to be worth asking.
            let rises = |any, slot: usize| any | (lengths[slot] > maxima[slot]);
            if height > 0 && !(0..LIMITS).fold(false, rises) {
                return;
            }
            for (max, length) in maxima.iter_mut().zip(lengths) {
                *max = length.max(*max);
            }
        }
    }
}
