//! The forward stars of the LZ77 graph: at a position, the longest match within any distance.
//!
//! Among the suffixes that start in a window, the one that shares most with the current suffix is
//! its nearest neighbour in the suffix array, on one side or the other. So a [`Star`] walks outward
//! from the current rank, and as the caller narrows the window it walks on from where it stood. A
//! 16-way tree over the ranks holds the latest position and the least LCP under each node, which
//! lets the walk step over whole subtrees. There is no cut-off on depth, distance or length.
//!
//! ```
//! use lzkit_index::forward_star::{Match, StarIndex};
//!
//! let index = StarIndex::new(b"abcd-ab-abcd")?;
//! let mut sweep = index.sweep();
//! let mut star = sweep.star(8, 1);
//! assert_eq!(star.longest_within(100), Some(Match { distance: 8, length: 4 }));
//! assert_eq!(star.longest_within(7), Some(Match { distance: 3, length: 2 }));
//! assert_eq!(star.longest_within(2), None);
//! # Ok::<(), lzkit_index::Error>(())
//! ```

#![forbid(unsafe_code)]

mod sweep;
#[cfg(test)]
mod tests;

use std::hint::select_unpredictable;

pub use sweep::{Star, Sweep};

use crate::{Error, SuffixArray, advise_huge_pages, prefetch};

/// With 16 children, a node's siblings fill one cache line.
const FANOUT_BITS: usize = 4;
const FANOUT: usize = 1 << FANOUT_BITS;
/// How many iterations ahead a tight loop prefetches its random access.
const LONG_LOOKAHEAD: usize = 32;
/// Stands for no position. It lies in no window.
const NO_POSITION: u32 = u32::MAX;

/// An earlier occurrence of the text at some position. It may overlap that position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Match {
    /// How far back the occurrence starts. At least 1.
    pub distance: u32,
    /// How many bytes agree. At least 1.
    pub length: u32,
}

/// What every [`Sweep`] over one text shares: SA, ISA, and LCP under a tree of minima.
///
/// Takes O(n) time and 12.3 bytes per symbol, for texts of up to
/// [`MAX_TEXT_LEN`](crate::MAX_TEXT_LEN) bytes.
#[derive(Clone, Debug)]
pub struct StarIndex {
    ranks: Vec<u32>,
    /// SA, and then one `NO_POSITION`.
    positions: Vec<u32>,
    /// LCP, and above it the least of each `FANOUT` entries, up to a level of one node. LCP starts
    /// and ends with a 0, which stops every walk.
    shared: Vec<Vec<u32>>,
}

impl StarIndex {
    /// Indexes `text`.
    ///
    /// # Errors
    /// If the text is longer than [`MAX_TEXT_LEN`](crate::MAX_TEXT_LEN).
    pub fn new(text: &[u8]) -> Result<Self, Error> {
        let suffixes = SuffixArray::new(text)?;
        let mut ranks = suffixes.permuted_lcp();
        let mut positions = suffixes.into_positions();
        // Each PLCP value gives way to its rank, so one cache miss serves both LCP and ISA.
        let mut level = Vec::with_capacity(text.len() + 1);
        advise_huge_pages(level.spare_capacity_mut());
        level.extend(positions.iter().enumerate().map(|(rank, &position)| {
            if let Some(&ahead) = positions.get(rank + LONG_LOOKAHEAD) {
                prefetch(&ranks, ahead as usize);
            }
            std::mem::replace(&mut ranks[position as usize], rank as u32)
        }));
        level.push(0);
        positions.push(NO_POSITION);

        let mut shared = Vec::new();
        while level.len() > FANOUT {
            let least = |node: &[u32]| node.iter().copied().fold(u32::MAX, u32::min);
            let above = level.chunks(FANOUT).map(least).collect();
            shared.push(std::mem::replace(&mut level, above));
        }
        shared.push(level);
        Ok(Self { ranks, positions, shared })
    }

    /// The length of the longest match in the whole text, or 0, in O(n) time.
    pub fn longest_repeat(&self) -> u32 {
        self.shared[0].iter().copied().fold(0, u32::max)
    }

    /// The greatest distance of any match of `length` bytes, from 1, or 0 if there is none. Takes
    /// O(n) time.
    pub fn farthest_repeat(&self, length: u32) -> u32 {
        let (mut first, mut last, mut farthest) = (0, 0, 0);
        for (&position, &shared) in self.positions.iter().zip(&self.shared[0]) {
            let goes_on = shared >= length.max(1);
            first = select_unpredictable(goes_on, position.min(first), position);
            last = select_unpredictable(goes_on, position.max(last), position);
            farthest = (last - first).max(farthest);
        }
        farthest
    }

    /// Starts a pass over the text from left to right. It takes 0.3 bytes per symbol.
    pub fn sweep(&self) -> Sweep<'_> {
        Sweep::new(self)
    }
}
