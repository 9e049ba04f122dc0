//! The wavelet matrix.

use std::ops::{Bound, ControlFlow, Range, RangeBounds};

use crate::RankBits;

/// A fixed sequence of integers that answers queries on a range of indexes and a range of values
/// (Claude, Navarro and Ordóñez, Information Systems 2015).
///
/// With values of w bits, it takes 1.25 w bits per value, and has no limit on its length.
///
/// ```
/// let matrix = lzkit_index::WaveletMatrix::new(&[5, 3, 1, 0, 4, 2]);
/// assert_eq!(matrix.get(1), 3);
/// assert_eq!(matrix.count(1..5, 1..4), 2);
/// assert_eq!(matrix.values(1..5, 1..), [1, 3, 4]);
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct WaveletMatrix {
    /// From the highest bit down. Each level lists the values as the one above does, but with those
    /// whose bit was zero there moved to the front.
    levels: Vec<Level>,
    len: usize,
}

#[derive(Debug, Clone, PartialEq, Eq)]
struct Level {
    bits: RankBits,
    zeros: usize,
}

/// A range of one level's order, all of whose values start with the same `level` bits.
pub(crate) struct NodeRange {
    pub(crate) level: usize,
    pub(crate) indexes: Range<usize>,
    /// Those bits, in place: the least value that the range could hold.
    pub(crate) least: u64,
}

impl WaveletMatrix {
    /// Builds the matrix in O(n w) time, with 8 bytes per value of working memory.
    pub fn new(values: &[u32]) -> Self {
        let width = u32::BITS - values.iter().max().map_or(u32::BITS, |max| max.leading_zeros());
        let mut order = values.to_vec();
        let mut next = vec![0; values.len()];
        let build_level = |shift: u32| {
            let bits: RankBits = order.iter().map(|value| value >> shift & 1 == 1).collect();
            let level = Level { zeros: bits.rank0(bits.len()), bits };
            level.reorder(&order, &mut next);
            std::mem::swap(&mut order, &mut next);
            level
        };
        Self { levels: (0..width).rev().map(build_level).collect(), len: values.len() }
    }

    /// The number of values.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no values.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The value at `index`, in O(w) time.
    ///
    /// # Panics
    /// If `index` is not below the length.
    pub fn get(&self, index: usize) -> u32 {
        assert!(index < self.len, "value {index} of {}", self.len);
        self.track(0, index).1
    }

    /// How many of the values at `indexes` lie in `values`, in O(w) time.
    ///
    /// # Panics
    /// If `indexes` ends beyond the length.
    pub fn count(&self, indexes: Range<usize>, values: impl RangeBounds<u32>) -> usize {
        let mut count = 0;
        self.for_each_node_range(indexes, values, |range| count += range.indexes.len());
        count
    }

    /// The values at `indexes` that lie in `values`, ascending, in O(w) time and O(w) more for each.
    ///
    /// # Panics
    /// If `indexes` ends beyond the length.
    pub fn values(&self, indexes: Range<usize>, values: impl RangeBounds<u32>) -> Vec<u32> {
        let mut found = Vec::new();
        self.for_each_node_range(indexes, values, |NodeRange { level, indexes, least }| {
            found.extend(indexes.map(|index| least as u32 | self.track(level, index).1));
        });
        found.sort_unstable();
        found
    }

    /// The number of levels with bits. The order below the last is numbered `width()`.
    pub(crate) fn width(&self) -> usize {
        self.levels.len()
    }

    /// Where the value at `index` of `level` stands in the next level.
    #[inline]
    pub(crate) fn step(&self, level: usize, index: usize) -> usize {
        self.levels[level].step(index).0
    }

    /// Starts loading what a step from `index` of `level` reads.
    #[inline]
    pub(crate) fn prefetch(&self, level: usize, index: usize) {
        if let Some(level) = self.levels.get(level) {
            level.bits.prefetch(index);
        }
    }

    /// Follows a value from `level` to the bottom: its index there, and its bits from `level` on.
    #[inline]
    pub(crate) fn track(&self, level: usize, index: usize) -> (usize, u32) {
        self.levels[level..].iter().fold((index, 0), |(index, value), level| {
            let (next, bit) = level.step(index);
            (next, value << 1 | u32::from(bit))
        })
    }

    /// Moves `items`, which are in the order of `level`, into the order of the next level.
    pub(crate) fn reorder(&self, level: usize, items: &[u32], next: &mut [u32]) {
        self.levels[level].reorder(items, next);
    }

    /// Visits the maximal node ranges, at most two a level, that make up a rectangle, by rising value.
    pub(crate) fn cover<Found>(
        &self,
        indexes: Range<usize>,
        values: impl RangeBounds<u32>,
        mut visit: impl FnMut(NodeRange) -> ControlFlow<Found>,
    ) -> ControlFlow<Found> {
        assert!(indexes.end <= self.len, "range to {} of {}", indexes.end, self.len);
        let start = match values.start_bound() {
            Bound::Included(&value) => u64::from(value),
            Bound::Excluded(&value) => u64::from(value) + 1,
            Bound::Unbounded => 0,
        };
        let end = match values.end_bound() {
            Bound::Included(&value) => u64::from(value) + 1,
            Bound::Excluded(&value) => u64::from(value),
            Bound::Unbounded => u64::MAX,
        };
        self.cover_below(NodeRange { level: 0, indexes, least: 0 }, &(start..end), &mut visit)
    }

    fn cover_below<Found>(
        &self,
        range: NodeRange,
        values: &Range<u64>,
        visit: &mut impl FnMut(NodeRange) -> ControlFlow<Found>,
    ) -> ControlFlow<Found> {
        let NodeRange { level, ref indexes, least } = range;
        let span = 1 << (self.width() - level);
        if indexes.is_empty() || least >= values.end || least + span <= values.start {
            return ControlFlow::Continue(());
        }
        if values.start <= least && least + span <= values.end {
            return visit(range);
        }
        let Level { bits, zeros } = &self.levels[level];
        let ones = bits.rank1(indexes.start)..bits.rank1(indexes.end);
        let low = indexes.start - ones.start..indexes.end - ones.end;
        let high = zeros + ones.start..zeros + ones.end;
        let level = level + 1;
        self.cover_below(NodeRange { level, indexes: low, least }, values, visit)?;
        self.cover_below(NodeRange { level, indexes: high, least: least + span / 2 }, values, visit)
    }

    fn for_each_node_range(
        &self,
        indexes: Range<usize>,
        values: impl RangeBounds<u32>,
        mut visit: impl FnMut(NodeRange),
    ) {
        let ControlFlow::<std::convert::Infallible>::Continue(()) =
            self.cover(indexes, values, |range| {
                visit(range);
                ControlFlow::Continue(())
            });
    }
}

impl Level {
    #[inline]
    fn step(&self, index: usize) -> (usize, bool) {
        let (bit, ones) = (self.bits.get(index), self.bits.rank1(index));
        (std::hint::select_unpredictable(bit, self.zeros + ones, index - ones), bit)
    }

    fn reorder(&self, items: &[u32], next: &mut [u32]) {
        let mut ones = 0;
        for (index, &item) in items.iter().enumerate() {
            let bit = self.bits.get(index);
            next[std::hint::select_unpredictable(bit, self.zeros + ones, index - ones)] = item;
            ones += usize::from(bit);
        }
    }
}
