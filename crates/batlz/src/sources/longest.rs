//! The longest valid match: a walk outward from the phrase's own rank.

use std::ops::{ControlFlow, Range, RangeInclusive};

use lzkit_index::min_tree::{children, cover, cover_before};
use lzkit_index::{RankWindow, common_prefix};

use super::{PREFETCHED_RANKS, Sources, ValidLengths};
use crate::chains::Chains;
use crate::copies::Match;
use crate::suffixes::Suffixes;

/// The ranks that are tried one by one before the tree is asked. Asking costs about as much as
/// trying this many, since it tries the latest sources first.
const NEAR: usize = 48;

impl Sources<'_> {
    /// A longest match, of a length in `lengths`, that gives no byte a chain above `limit`.
    #[inline]
    pub(crate) fn longest(
        &mut self,
        chains: &Chains,
        limit: u32,
        lengths: RangeInclusive<usize>,
    ) -> Option<Match> {
        let rank = self.rank(chains);
        let Self { suffixes, ranks, valid_lengths, .. } = self;
        let best = Match { source: 0, length: lengths.start() - 1 };
        let mut walk = Walk { suffixes, ranks, valid_lengths, chains, limit, best };
        walk.run(rank, *lengths.end());
        (walk.best.length > best.length).then_some(walk.best)
    }
}

struct Walk<'a> {
    suffixes: &'a Suffixes<'a>,
    ranks: &'a RankWindow<'a>,
    valid_lengths: &'a mut ValidLengths,
    chains: &'a Chains,
    limit: u32,
    best: Match,
}

impl Walk<'_> {
    #[inline]
    fn run(&mut self, rank: usize, max_length: usize) {
        let (positions, lcps) = (self.suffixes.positions.leaves(), self.suffixes.lcp.leaves());
        let lcp = |rank: usize| lcps.get(rank).map_or(0, |&shared| shared as usize);
        // The ranks done, and what the phrase shares with the next one on each side.
        let mut done = rank..rank + 1;
        let (mut left, mut right) =
            (max_length.min(lcp(done.start)), max_length.min(lcp(done.end)));
        if left.max(right) <= self.best.length {
            return;
        }
        self.prefetch(
            rank.saturating_sub(PREFETCHED_RANKS)..positions.len().min(done.end + PREFETCHED_RANKS),
        );
        while left.max(right) > self.best.length {
            if done.len() > NEAR {
                return self.run_far(done, left, right, max_length);
            }
            if left > right {
                done.start -= 1;
                self.offer(positions[done.start] as usize, left);
                left = left.min(lcp(done.start));
            } else {
                self.offer(positions[done.end] as usize, right);
                done.end += 1;
                right = right.min(lcp(done.end));
            }
        }
    }

    fn run_far(
        &mut self,
        done: Range<usize>,
        mut left: usize,
        mut right: usize,
        max_length: usize,
    ) {
        let (text, position) = (self.suffixes.text, self.chains.len());
        for source in self.valid_lengths.catch_up(self.ranks, self.chains) {
            let next = self.best.length;
            if (text[source] == text[position]) & (text[source + next] == text[position + next]) {
                let valid =
                    self.chains.valid_length(source, self.limit, left.max(right).min(max_length));
                let length = common_prefix(&text[source..][..valid], &text[position..]);
                if length > next {
                    self.best = Match { source, length };
                }
            }
        }
        for rightwards in [right >= left, right < left] {
            let _ = if rightwards {
                cover(done.end..text.len())
                    .try_for_each(|(level, nodes)| self.cross::<true>(level, nodes, &mut right))
            } else {
                cover_before(done.start)
                    .try_for_each(|(level, nodes)| self.cross::<false>(level, nodes, &mut left))
            };
        }
    }

    /// Goes across some nodes, and breaks once `shared` is too short for any rank beyond.
    fn cross<const RIGHTWARDS: bool>(
        &mut self,
        level: usize,
        nodes: Range<usize>,
        shared: &mut usize,
    ) -> ControlFlow<()> {
        let slot = self.valid_lengths.slot(self.limit);
        if level == 0 && *shared > self.best.length {
            self.prefetch(nodes.clone());
        }
        for step in 0..nodes.len() {
            if *shared <= self.best.length {
                return ControlFlow::Break(());
            }
            let node = if RIGHTWARDS { nodes.start + step } else { nodes.end - 1 - step };
            let beyond = (*shared).min(self.suffixes.lcp.levels()[level][node] as usize);
            if level == 0 {
                // An LCP value lies between its own rank and the one before.
                let shared = if RIGHTWARDS { beyond } else { *shared };
                self.offer(self.suffixes.position(node), shared);
            } else if self.valid_lengths.max(level, node, slot) > self.best.length {
                self.cross::<RIGHTWARDS>(level - 1, children(node), shared)?;
                self.valid_lengths.recompute(self.suffixes, self.chains, (level, node), self.limit);
            }
            *shared = beyond;
        }
        ControlFlow::Continue(())
    }

    #[inline]
    fn offer(&mut self, source: usize, shared: usize) {
        if source < self.chains.len() {
            let length = self.chains.valid_length(source, self.limit, shared);
            if length > self.best.length {
                self.best = Match { source, length };
            }
        }
    }

    #[inline]
    fn prefetch(&self, ranks: Range<usize>) {
        for &source in &self.suffixes.positions.leaves()[ranks] {
            self.chains.prefetch(self.chains.len().min(source as usize));
        }
    }
}
