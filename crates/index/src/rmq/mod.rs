//! Range maximum queries over values that change, in the two forms of section 5 of "BAT-LZ Out of
//! Hell" (Lipták, Masillo and Navarro, CPM 2024).
//!
//! Both are heap-shaped trees: with n values, node 1 is the root, node `k` has children `2k` and
//! `2k + 1`, and value `i` is the leaf `n + i`.

mod bit;
mod value;

use std::ops::Range;

pub use bit::BitRmq;
pub use value::ValueRmq;

/// Finds the largest value in a range of an array that changes.
///
/// The array stays with the caller, who lends it to each call as `value_at`, since it may be
/// implicit and slow to read. [`ValueRmq`] keeps a copy and never asks.
///
/// ```
/// use lzkit_index::{BitRmq, DynamicRmq};
///
/// let mut values = [3, 9, 4, 7];
/// let mut rmq = BitRmq::new(&values);
/// values[1] = 2;
/// rmq.update(1, 9, 2, |index| values[index]);
/// assert_eq!(rmq.max(0..3, |index| values[index]), Some((2, 4)));
/// ```
pub trait DynamicRmq {
    /// Indexes `values` in O(n) time.
    fn new(values: &[u32]) -> Self;

    /// Takes note that the value at `index` has changed from `old` to `new`, up or down.
    ///
    /// # Panics
    /// If `index` is not below the length.
    fn update(&mut self, index: usize, old: u32, new: u32, value_at: impl Fn(usize) -> u32);

    /// An index of the largest value in `range`, and that value, unless the range is empty.
    /// [`BitRmq`] and [`ValueRmq`] choose the same index among equals.
    ///
    /// # Panics
    /// If `range` ends beyond the length.
    fn max(&self, range: Range<usize>, value_at: impl Fn(usize) -> u32) -> Option<(usize, u32)>;

    /// Hints that the value at `index` will soon be updated.
    fn prefetch(&self, _index: usize) {}
}

/// The O(log n) maximal nodes whose leaves make up `range`.
fn covering_nodes(len: usize, range: Range<usize>) -> impl Iterator<Item = usize> {
    assert!(range.end <= len, "range to {} of {len}", range.end);
    let (mut start, mut end) = (len + range.start.min(range.end), len + range.end);
    std::iter::from_fn(move || {
        while start < end {
            if start % 2 == 1 {
                start += 1;
                return Some(start - 1);
            }
            if end % 2 == 1 {
                end -= 1;
                return Some(end);
            }
            (start, end) = (start / 2, end / 2);
        }
        None
    })
}
