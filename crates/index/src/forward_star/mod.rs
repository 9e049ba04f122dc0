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

mod repeats;
mod sweep;
#[cfg(test)]
mod tests;

pub use sweep::{Star, Sweep};

use crate::{Error, SuffixArray};

const FAN_OUT_BITS: usize = 4;
const FAN_OUT: usize = 1 << FAN_OUT_BITS;
/// Stands for no position. It lies in no window.
const NOWHERE: u32 = u32::MAX;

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
/// [`MAX_TEXT_LEN`](crate::MAX_TEXT_LEN) bytes. Building it takes up to 24 on a text of one letter.
#[derive(Clone, Debug)]
pub struct StarIndex {
    ranks: Vec<u32>,
    /// SA, and then one `NOWHERE`.
    positions: Vec<u32>,
    /// LCP, and above it the least of each `FAN_OUT` entries, up to a level of one node. LCP starts
    /// and ends with a 0, which stops every walk.
    shared: Vec<Vec<u32>>,
    longest_repeats: Vec<Match>,
}

impl StarIndex {
    /// Indexes `text`.
    ///
    /// # Errors
    /// If the text is longer than [`MAX_TEXT_LEN`](crate::MAX_TEXT_LEN).
    pub fn new(text: &[u8]) -> Result<Self, Error> {
        let suffixes = SuffixArray::new(text)?;
        let mut level = suffixes.lcp();
        level.reserve_exact(1);
        level.push(0);
        let longest_repeats = repeats::longest(suffixes.positions(), &level);
        let ranks = suffixes.inverse();
        let mut positions = suffixes.into_positions();
        positions.reserve_exact(1);
        positions.push(NOWHERE);

        let mut shared = Vec::new();
        while level.len() > FAN_OUT {
            let least = |node: &[u32]| node.iter().copied().fold(u32::MAX, u32::min);
            let above = level.chunks(FAN_OUT).map(least).collect();
            shared.push(std::mem::replace(&mut level, above));
        }
        shared.push(level);
        Ok(Self { ranks, positions, shared, longest_repeats })
    }

    /// The most extreme matches of the whole text, by rising distance and falling length: every
    /// match is at most as far and as long as one of these.
    pub fn longest_repeats(&self) -> &[Match] {
        &self.longest_repeats
    }

    /// Starts a pass over the text from left to right. It takes 0.3 bytes per symbol.
    pub fn sweep(&self) -> Sweep<'_> {
        Sweep::new(self)
    }
}
