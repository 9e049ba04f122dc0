//! Five-sided range search in three dimensions, with updates to the third.

use std::ops::{ControlFlow, Range, RangeBounds};

use crate::error::check_len;
use crate::{DynamicRmq, Error, WaveletMatrix};

/// A point of a [`RangeSearch`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Point {
    /// Its index, which no other point shares.
    pub column: usize,
    /// Its fixed second coordinate.
    pub row: u32,
    /// Its third coordinate, which can change.
    pub weight: u32,
}

/// Points, one per column, among which to find one in a rectangle with at least a given weight.
///
/// This is the structure of section 5 of "BAT-LZ Out of Hell" (Lipták, Masillo and Navarro, CPM
/// 2024): a wavelet matrix of the rows, with a [`DynamicRmq`] over the weights in the order of each
/// level. With rows of w bits:
///
/// | `Rmq` | Search or update | Bytes per point |
/// |---|---|---|
/// | [`BitRmq`](crate::BitRmq) | O(w log n (w + log n)) | 8 + 0.3 w |
/// | [`ValueRmq`](crate::ValueRmq) | O(w log n) | 16 + 8.2 w |
///
/// ```
/// use lzkit_index::{Point, RangeSearch, ValueRmq};
///
/// let mut points = RangeSearch::<ValueRmq>::new(&[5, 3, 1, 0], |_column| 10)?;
/// points.set_weight(1, 4);
/// assert_eq!(points.find(0..3, 1..4, 5), Some(Point { column: 2, row: 1, weight: 10 }));
/// assert_eq!(points.find(0..2, 1..4, 5), None);
/// # Ok::<(), lzkit_index::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct RangeSearch<Rmq> {
    rows: WaveletMatrix,
    /// One for each level of `rows`, and one for the order below the last.
    maxima: Vec<Rmq>,
    /// In the order below the last level, as is `columns`.
    weights: Vec<u32>,
    columns: Vec<u32>,
}

impl<Rmq: DynamicRmq> RangeSearch<Rmq> {
    /// Indexes the points `(column, rows[column], weight_of(column))` in O(n w) time.
    ///
    /// # Errors
    /// If there are more than [`MAX_TEXT_LEN`](crate::MAX_TEXT_LEN).
    pub fn new(rows: &[u32], weight_of: impl FnMut(usize) -> u32) -> Result<Self, Error> {
        check_len(rows.len())?;
        let rows = WaveletMatrix::new(rows);
        let mut weights: Vec<u32> = (0..rows.len()).map(weight_of).collect();
        let mut columns: Vec<u32> = (0..rows.len() as u32).collect();
        let mut spare = vec![0; rows.len()];
        let mut maxima = vec![Rmq::new(&weights)];
        for level in 0..rows.width() {
            for items in [&mut weights, &mut columns] {
                rows.reorder(level, items, &mut spare);
                std::mem::swap(items, &mut spare);
            }
            maxima.push(Rmq::new(&weights));
        }
        Ok(Self { rows, maxima, weights, columns })
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Whether there are no points.
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// The point in `column`, in O(w) time.
    ///
    /// # Panics
    /// If there is no such column.
    pub fn get(&self, column: usize) -> Point {
        let (bottom, row) = self.rows.track(0, column);
        Point { column, row, weight: self.weights[bottom] }
    }

    /// Raises or lowers the weight of the point in `column`.
    ///
    /// # Panics
    /// If there is no such column.
    pub fn set_weight(&mut self, column: usize, weight: u32) {
        self.set_weights(&[(column, weight)]);
    }

    /// Like [`set_weight`](Self::set_weight) for each `(column, weight)` in turn, but several times
    /// faster, since their cache misses overlap. Takes 8 w bytes for each while it runs.
    ///
    /// # Panics
    /// If there is no such column.
    pub fn set_weights(&mut self, changes: &[(usize, u32)]) {
        assert!(changes.iter().all(|&(column, _)| column < self.len()), "no such column");
        // Each point's index in each level, level by level.
        let mut paths = Vec::with_capacity(changes.len() * self.maxima.len());
        paths.extend(changes.iter().map(|&(column, _)| column));
        for level in 0..self.rows.width() {
            for above in level * changes.len()..(level + 1) * changes.len() {
                let index = self.rows.step(level, paths[above]);
                self.rows.prefetch(level + 1, index);
                paths.push(index);
            }
        }
        let bottoms = &paths[self.rows.width() * changes.len()..];
        let before: Vec<u32> = bottoms.iter().map(|&bottom| self.weights[bottom]).collect();
        for (level, maxima) in self.maxima.iter_mut().enumerate() {
            // A level may read any weight, so each must see them change one at a time.
            bottoms.iter().zip(&before).for_each(|(&bottom, &old)| self.weights[bottom] = old);
            let indexes = &paths[level * changes.len()..][..changes.len()];
            indexes.iter().for_each(|&index| maxima.prefetch(index));
            for ((&index, &bottom), &(_, new)) in indexes.iter().zip(bottoms).zip(changes) {
                let old = std::mem::replace(&mut self.weights[bottom], new);
                maxima
                    .update(index, old, new, |index| self.weights[self.rows.track(level, index).0]);
            }
        }
    }

    /// Some point in the given columns and rows that weighs at least `min_weight`, if there is one.
    ///
    /// # Panics
    /// If `columns` ends beyond the last.
    pub fn find(
        &self,
        columns: Range<usize>,
        rows: impl RangeBounds<u32>,
        min_weight: u32,
    ) -> Option<Point> {
        let search = self.rows.cover(columns, rows, |range| {
            let weight_at = |index| self.weights[self.rows.track(range.level, index).0];
            match self.maxima[range.level].max(range.indexes, weight_at) {
                Some((index, weight)) if weight >= min_weight => {
                    let (bottom, low_bits) = self.rows.track(range.level, index);
                    let column = self.columns[bottom] as usize;
                    ControlFlow::Break(Point { column, row: range.least as u32 | low_bits, weight })
                }
                _ => ControlFlow::Continue(()),
            }
        });
        search.break_value()
    }
}
