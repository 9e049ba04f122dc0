//! A tree of minima over an array, and the shape that it shares with other trees.
//!
//! Level 0 is the array, and each node above it stands for [`FANOUT`] neighbours in the level below.

use std::iter::{from_fn, successors};
use std::ops::Range;

const FANOUT_BITS: usize = 5;

/// The children of a node. With 32, they fill two cache lines, and the tree adds 3% to its array.
pub const FANOUT: usize = 1 << FANOUT_BITS;

/// A fixed array that answers each query in O(log n) time.
#[derive(Clone, Debug)]
pub struct MinTree {
    levels: Vec<Vec<u32>>,
}

impl MinTree {
    /// Builds the tree in O(n) time.
    pub fn new(leaves: Vec<u32>) -> Self {
        let level_above = |below: &Vec<u32>| {
            let least =
                |children: &[u32; FANOUT]| children.iter().copied().fold(u32::MAX, u32::min);
            let level: Vec<u32> = below.as_chunks().0.iter().map(least).collect();
            (!level.is_empty()).then_some(level)
        };
        Self { levels: successors(Some(leaves), level_above).collect() }
    }

    /// The array.
    #[inline]
    pub fn leaves(&self) -> &[u32] {
        &self.levels[0]
    }

    /// The array, and then the minima of each level's nodes.
    #[inline]
    pub fn levels(&self) -> &[Vec<u32>] {
        &self.levels
    }

    /// The least value in `range`, or `u32::MAX` if it is empty.
    #[inline]
    pub fn min(&self, range: Range<usize>) -> u32 {
        cover(range).fold(u32::MAX, |least, (level, nodes)| {
            self.levels[level][nodes].iter().copied().fold(least, u32::min)
        })
    }

    /// The first index from `start` on whose value is below `limit`.
    #[inline]
    pub fn next_below(&self, start: usize, limit: usize) -> Option<usize> {
        self.nearest_below::<true>(cover(start..self.leaves().len()), limit)
    }

    /// The last index before `end` whose value is below `limit`.
    #[inline]
    pub fn previous_below(&self, end: usize, limit: usize) -> Option<usize> {
        self.nearest_below::<false>(cover_before(end), limit)
    }

    #[inline]
    fn nearest_below<const RIGHTWARDS: bool>(
        &self,
        mut siblings: impl Iterator<Item = (usize, Range<usize>)>,
        limit: usize,
    ) -> Option<usize> {
        let among = |level: usize, nodes: Range<usize>| {
            let mut values = self.levels[level][nodes.clone()].iter();
            let below = |&value: &u32| (value as usize) < limit;
            let found = if RIGHTWARDS { values.position(below) } else { values.rposition(below) };
            found.map(|offset| nodes.start + offset)
        };
        let (level, node) =
            siblings.find_map(|(level, nodes)| Some((level, among(level, nodes)?)))?;
        (0..level).rev().try_fold(node, |node, level| among(level, children(node)))
    }
}

/// Runs of sibling nodes, each with its level, whose leaves make up `leaves`, from left to right.
#[inline]
pub fn cover(mut leaves: Range<usize>) -> impl Iterator<Item = (usize, Range<usize>)> {
    from_fn(move || {
        let level = highest_level(leaves.start, leaves.len())?;
        let shift = level * FANOUT_BITS;
        let start = leaves.start >> shift;
        let end = (start + 1).next_multiple_of(FANOUT).min(leaves.end >> shift);
        leaves.start = end << shift;
        Some((level, start..end))
    })
}

/// Like [`cover`] for the leaves before `end`, from right to left.
#[inline]
pub fn cover_before(mut end: usize) -> impl Iterator<Item = (usize, Range<usize>)> {
    from_fn(move || {
        let level = highest_level(end, end)?;
        let nodes_end = end >> (level * FANOUT_BITS);
        let start = nodes_end / FANOUT * FANOUT;
        end = start << (level * FANOUT_BITS);
        Some((level, start..nodes_end))
    })
}

/// Only nodes with all their children exist, since no cover has any other.
#[inline]
pub fn children(node: usize) -> Range<usize> {
    node * FANOUT..(node + 1) * FANOUT
}

/// The highest level that has a node with an edge at `edge` and at most `max_leaves` leaves.
#[inline]
fn highest_level(edge: usize, max_leaves: usize) -> Option<usize> {
    Some(edge.trailing_zeros().min(max_leaves.checked_ilog2()?) as usize / FANOUT_BITS)
}
