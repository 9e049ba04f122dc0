//! The part of the index that no bound changes: the suffix array and the LCP array.

use std::ops::Range;

use lzkit_index::SuffixArray;
use lzkit_index::min_tree::MinTree;

/// Takes 8.3 bytes per byte of text, and 12 while it is built.
#[derive(Debug)]
pub(crate) struct Suffixes<'text> {
    pub(crate) text: &'text [u8],
    /// The suffix array.
    pub(crate) positions: MinTree,
    /// For each rank, what its suffix shares with the one before.
    pub(crate) lcp: MinTree,
}

impl<'text> Suffixes<'text> {
    pub(crate) fn new(array: SuffixArray<'text>) -> Self {
        let (text, lcp) = (array.text(), MinTree::new(array.lcp()));
        Self { text, positions: MinTree::new(array.into_positions()), lcp }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.text.len()
    }

    /// Where the suffix with this rank starts.
    #[inline]
    pub(crate) fn position(&self, rank: usize) -> usize {
        self.positions.leaves()[rank] as usize
    }

    /// What the suffix with this rank shares with the one before: 0 at either end.
    #[inline]
    pub(crate) fn lcp(&self, rank: usize) -> usize {
        self.lcp.leaves().get(rank).map_or(0, |&shared| shared as usize)
    }

    /// The first position among the suffixes below a node.
    #[inline]
    pub(crate) fn leftmost(&self, level: usize, node: usize) -> usize {
        self.positions.levels()[level][node] as usize
    }

    /// The ranks of the suffixes that share `length` > 0 bytes with the one at `rank`, in O(log n)
    /// time.
    #[inline]
    pub(crate) fn interval(&self, rank: usize, length: usize) -> Range<usize> {
        let start = self.lcp.previous_below(rank + 1, length).unwrap_or(0);
        start..self.lcp.next_below(rank + 1, length).unwrap_or(self.len())
    }
}
