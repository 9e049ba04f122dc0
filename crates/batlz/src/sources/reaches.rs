//! For each subtree of ranks, how long a copy its sources can serve: the maxima of the paper's D.
//!
//! D depends on the bound. Keeping it for several limits at once lets a search ask for short chains
//! as cheaply as for valid ones.

use std::ops::Range;

use lzkit_index::prefetch;

use crate::chains::Chains;
use crate::suffixes::Suffixes;
use crate::tree::{FANOUT, children};

const LANES: usize = 16;

/// A reach that meets no chain at its limit is open, and runs to this position.
const HORIZON: usize = i32::MAX as usize;

/// The last sources would all be open, and so wait until this many bytes follow them.
const DELAY: usize = 32;

/// Sources enter in batches of at least this many, so that their cache misses overlap.
const BATCH: usize = 48;

const LOOKAHEAD: usize = 24;

/// A value for each limit, in one cache line. Signed, because x86-64's baseline compares only those.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Lanes([i32; LANES]);

/// Takes 2.1 bytes per byte of text. The leaves are not stored, since [`Chains::reach`] gives them.
pub(super) struct Reaches {
    /// Ascending. The last is at least the parse's bound.
    limits: Lanes,
    /// The levels from 1 up. A value is exact, unless it is open: then it may since have shrunk.
    maxima: Vec<Vec<Lanes>>,
    /// The sources before this position are in the tree.
    entered: usize,
}

impl Reaches {
    pub(super) fn new(suffixes: &Suffixes, max_chain: u32) -> Self {
        // Ties are many only among the shortest chains, and the bound binds only near the longest.
        let gap = (max_chain as usize).clamp(LANES, HORIZON) - LANES;
        let limit = |lane| (lane + 1 + if lane < LANES / 2 { 0 } else { gap }) as i32;
        let levels = suffixes.shared[1..].iter();
        let maxima = levels.map(|level| vec![Lanes([0; LANES]); level.len()]).collect();
        Self { limits: Lanes(std::array::from_fn(limit)), maxima, entered: 0 }
    }

    /// The lane that best bounds the reaches under `limit`.
    #[inline]
    pub(super) fn lane(&self, limit: u32) -> usize {
        let gap = self.limits.0[LANES - 1] as usize - LANES;
        let lane = (limit as usize).saturating_sub(1);
        lane.saturating_sub(gap).max(lane.min(LANES / 2)).min(LANES - 1)
    }

    /// No source below the node reaches further than this.
    #[inline]
    pub(super) fn bound(&self, level: usize, node: usize, lane: usize) -> usize {
        self.maxima[level - 1][node].0[lane] as usize
    }

    /// Brings the tree up to date, but for the few latest sources, which it returns.
    #[inline]
    pub(super) fn catch_up(&mut self, suffixes: &Suffixes, chains: &Chains) -> Range<usize> {
        if chains.len() >= self.entered + BATCH + DELAY {
            self.enter(&suffixes.ranks[self.entered..chains.len() - DELAY], chains);
        }
        self.entered..chains.len()
    }

    /// Makes an open value exact again. Call it after a fruitless visit, to spare the next one.
    pub(super) fn settle(
        &mut self,
        suffixes: &Suffixes,
        chains: &Chains,
        (level, node): (usize, usize),
        limit: u32,
    ) {
        let lane = self.lane(limit);
        if self.bound(level, node, lane) <= chains.len() || self.limits.0[lane] as u32 != limit {
            return;
        }
        let reach = |child: usize| match level {
            1 => match suffixes.positions[child] as usize {
                source if source < self.entered => chains.reach(source, limit, HORIZON - source),
                _ => 0,
            },
            _ => self.bound(level - 1, child, lane),
        };
        self.maxima[level - 1][node].0[lane] = children(node).map(reach).fold(0, usize::max) as i32;
    }

    /// Enters the next sources, which have these ranks, from the last to the first.
    fn enter(&mut self, ranks: &[u32], chains: &Chains) {
        let (start, end, limits) = (self.entered, self.entered + ranks.len(), self.limits.0);
        let step_back = |reaches: [i32; LANES], position: usize| {
            let chain = chains.get(position) as i32;
            std::array::from_fn(|lane| if chain < limits[lane] { reaches[lane] + 1 } else { 0 })
        };
        for &rank in ranks.iter().rev().take(LOOKAHEAD) {
            prefetch(&self.maxima[0], rank as usize / FANOUT);
        }
        let open = [(HORIZON - chains.len()) as i32; LANES];
        let mut reaches = (end..chains.len()).rev().fold(open, step_back);
        for (offset, &rank) in ranks.iter().enumerate().rev() {
            if let Some(&ahead) = ranks.get(offset.wrapping_sub(LOOKAHEAD)) {
                prefetch(&self.maxima[0], ahead as usize / FANOUT);
                if let Some(parents) = self.maxima.get(1) {
                    prefetch(parents, ahead as usize / FANOUT / FANOUT);
                }
            }
            reaches = step_back(reaches, start + offset);
            self.raise(rank as usize, reaches);
        }
        self.entered = end;
    }

    #[inline(always)]
    fn raise(&mut self, mut node: usize, reaches: [i32; LANES]) {
        for (height, level) in self.maxima.iter_mut().enumerate() {
            node /= FANOUT;
            let Some(Lanes(maxima)) = level.get_mut(node) else { return };
            // Whether the lowest level changes is too hard to predict to be worth asking.
            let rises = |any, lane: usize| any | (reaches[lane] > maxima[lane]);
            if height > 0 && !(0..LANES).fold(false, rises) {
                return;
            }
            *maxima = std::array::from_fn(|lane| maxima[lane].max(reaches[lane]));
        }
    }
}
