//! The part of the index that never changes: SA, ISA and LCP, with trees of minima.

use std::ops::Range;

use lzkit_index::{SuffixArray, prefetch};

use crate::tree::{FANOUT, children, cover, cover_before};

/// Takes 8.3 bytes per byte of text, beside the suffix array.
pub(crate) struct Suffixes<'a> {
    pub(crate) text: &'a [u8],
    /// SA.
    pub(crate) positions: &'a [u32],
    /// ISA.
    pub(crate) ranks: Vec<u32>,
    /// LCP at level 0, and its minima above.
    pub(crate) shared: Vec<Vec<u32>>,
    /// The minima of SA, from level 1 up.
    leftmost: Vec<Vec<u32>>,
}

impl<'a> Suffixes<'a> {
    pub(crate) fn new(array: &'a SuffixArray) -> Self {
        let (text, positions, lcp) = (array.text(), array.positions(), array.lcp());
        let mut shared = minima_above(&lcp);
        shared.insert(0, lcp);
        Self { text, positions, ranks: array.inverse(), shared, leftmost: minima_above(positions) }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.text.len()
    }

    /// The first position among the suffixes below a node.
    #[inline]
    pub(crate) fn leftmost(&self, level: usize, node: usize) -> usize {
        self.leftmost[level - 1][node] as usize
    }

    /// Starts loading the neighbours of the suffix at `position`, if there is one.
    #[inline]
    pub(crate) fn prefetch(&self, position: usize) {
        if let Some(&rank) = self.ranks.get(position) {
            for near in [rank.saturating_sub(3) as usize, rank as usize + 4] {
                prefetch(self.positions, near);
                prefetch(&self.shared[0], near);
            }
        }
    }

    /// The ranks of the suffixes that share `length` > 0 bytes with the one at `position`, in
    /// O(log n) time.
    #[inline]
    pub(crate) fn interval(&self, position: usize, length: usize) -> Range<usize> {
        let after = self.ranks[position] as usize + 1;
        let start = self.first_below::<false>(cover_before(after), length);
        let end = self.first_below::<true>(cover(after..self.len()), length);
        start.unwrap_or(0)..end.unwrap_or(self.len())
    }

    /// The first rank on the way through `pieces` whose LCP is below `length`.
    #[inline]
    fn first_below<const RIGHTWARDS: bool>(
        &self,
        mut pieces: impl Iterator<Item = (usize, Range<usize>)>,
        length: usize,
    ) -> Option<usize> {
        let among = |level: usize, nodes: Range<usize>| {
            let mut values = self.shared[level][nodes.clone()].iter();
            let below = |&shared: &u32| (shared as usize) < length;
            let found = if RIGHTWARDS { values.position(below) } else { values.rposition(below) };
            found.map(|offset| nodes.start + offset)
        };
        let (level, node) =
            pieces.find_map(|(level, nodes)| Some((level, among(level, nodes)?)))?;
        (0..level).rev().try_fold(node, |node, level| among(level, children(node)))
    }
}

fn minima_above(leaves: &[u32]) -> Vec<Vec<u32>> {
    let level_above = |below: &[u32]| {
        let least = |children: &[u32; FANOUT]| children.iter().copied().fold(u32::MAX, u32::min);
        let level: Vec<u32> = below.as_chunks().0.iter().map(least).collect();
        (!level.is_empty()).then_some(level)
    };
    std::iter::successors(level_above(leaves), |below| level_above(below)).collect()
}
