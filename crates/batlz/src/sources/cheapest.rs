//! The best source of a match: branch and bound over the ranks of its occurrences.
//!
//! Under a small bound, a short match can have a constant share of the text as sources, for phrase
//! after phrase. Listing them would take quadratic time.

use std::ops::Range;

use lzkit_index::RankWindow;
use lzkit_index::min_tree::{FANOUT, children, cover};

use super::{Sources, ValidLengths};
use crate::chains::Chains;
use crate::copies::Match;
use crate::suffixes::Suffixes;

/// This many occurrences are tried one by one, without the tree: fewer may have no whole subtree.
const FEW: usize = 2 * FANOUT;

impl Sources<'_> {
    /// `found`, from the leftmost of the sources whose longest chain is least.
    #[inline]
    pub(crate) fn cheapest(&mut self, chains: &Chains, found: Match) -> Match {
        let length = found.length;
        if let Some(source) = self.short_strings.cheapest(chains, length) {
            return Match { source, length };
        }
        let rank = self.rank(chains);
        let Self { suffixes, ranks, valid_lengths, .. } = self;
        let best = (chains.max(found.source, length), found.source);
        let mut search = Search { suffixes, ranks, valid_lengths, chains, length, best };
        search.run(suffixes.interval(rank, length));
        Match { source: search.best.1, length }
    }
}

struct Search<'a> {
    suffixes: &'a Suffixes<'a>,
    ranks: &'a RankWindow<'a>,
    valid_lengths: &'a mut ValidLengths,
    chains: &'a Chains,
    length: usize,
    /// A source's longest chain, and its position.
    best: (u32, usize),
}

impl Search<'_> {
    #[inline]
    fn run(&mut self, ranks: Range<usize>) {
        if ranks.len() <= FEW {
            return self.offer_all(ranks);
        }
        for source in self.valid_lengths.catch_up(self.ranks, self.chains) {
            if ranks.contains(&self.ranks.rank(source)) {
                self.offer(source);
            }
        }
        // The largest subtrees go first, since they are the likeliest to rule out the others.
        let top = cover(ranks.clone()).fold(0, |top, (level, _)| top.max(level));
        for level in (0..=top).rev() {
            for (_, nodes) in cover(ranks.clone()).filter(|siblings| siblings.0 == level) {
                self.visit(level, nodes);
            }
        }
    }

    /// Visits the siblings that may hold a better source, the one that starts earliest first.
    fn visit(&mut self, level: usize, nodes: Range<usize>) {
        if level == 0 {
            return self.offer_all(nodes);
        }
        let mut buffer = [0; FANOUT];
        buffer.iter_mut().zip(nodes.clone()).for_each(|(slot, node)| *slot = node as u32);
        let mut left = &mut buffer[..nodes.len()];
        loop {
            let (before, suffixes) = (self.best, self.suffixes);
            let (chain, source) = before;
            let [lower, equal] = [chain, chain + 1].map(|limit| self.valid_lengths.slot(limit));
            left = retain(left, |node| {
                let earlier = suffixes.leftmost(level, node) < source;
                let slot = if earlier { equal } else { lower };
                (earlier | (chain > 0)) & (self.valid_lengths.max(level, node, slot) >= self.length)
            });
            let leftmost = |&slot: &usize| suffixes.leftmost(level, left[slot] as usize);
            let Some(slot) = (0..left.len()).min_by_key(leftmost) else { return };
            left.swap(0, slot);
            let node = left[0] as usize;
            left = &mut left[1..];
            self.visit(level - 1, children(node));
            if self.best == before {
                for limit in [chain, chain + 1] {
                    self.valid_lengths.recompute(suffixes, self.chains, (level, node), limit);
                }
            }
        }
    }

    /// Takes up to [`FEW`] ranks.
    #[inline]
    fn offer_all(&mut self, ranks: Range<usize>) {
        let sources = &mut [0; FEW][..ranks.len()];
        sources.copy_from_slice(&self.suffixes.positions.leaves()[ranks]);
        let end = if self.best.0 == 0 { self.best.1 } else { self.chains.len() };
        let sources = retain(sources, |source| (source < end) & (source != self.best.1));
        sources.iter().for_each(|&source| self.chains.prefetch(source as usize));
        sources.iter().for_each(|&source| self.offer(source as usize));
    }

    #[inline]
    fn offer(&mut self, source: usize) {
        let limit = self.best.0 + u32::from(source < self.best.1);
        if self.chains.valid_length(source, limit, self.length) == self.length {
            self.best = (self.chains.max(source, self.length), source);
        }
    }
}

/// Moves the items to keep to the front, with no branch to mispredict, and returns them.
#[inline]
fn retain(items: &mut [u32], keep: impl Fn(usize) -> bool) -> &mut [u32] {
    let mut kept = 0;
    for index in 0..items.len() {
        let item = items[index];
        items[kept] = item;
        kept += usize::from(keep(item as usize));
    }
    &mut items[..kept]
}
