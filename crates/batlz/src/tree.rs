//! The shape of the trees of minima and maxima. Level 0 is an array, and each node above it sums up
//! [`FANOUT`] neighbours in the level below.

use std::iter::from_fn;
use std::ops::Range;

pub(crate) const FANOUT_BITS: usize = 5;
pub(crate) const FANOUT: usize = 1 << FANOUT_BITS;

/// Runs of sibling nodes, each with its level, whose leaves make up `leaves`, from left to right.
#[inline]
pub(crate) fn cover(mut leaves: Range<usize>) -> impl Iterator<Item = (usize, Range<usize>)> {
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
pub(crate) fn cover_before(mut end: usize) -> impl Iterator<Item = (usize, Range<usize>)> {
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
pub(crate) fn children(node: usize) -> Range<usize> {
    node * FANOUT..(node + 1) * FANOUT
}

/// The highest level that has a node with an edge at `edge` and at most `room` leaves.
#[inline]
fn highest_level(edge: usize, room: usize) -> Option<usize> {
    Some(edge.trailing_zeros().min(room.checked_ilog2()?) as usize / FANOUT_BITS)
}
