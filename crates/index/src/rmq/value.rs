use std::ops::Range;

use super::{DynamicRmq, covering_nodes};
use crate::prefetch;

/// The faster form of [`DynamicRmq`]: each node stores the maximum below it.
///
/// Takes 8 bytes per value, and O(log n) time for a query or an update.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ValueRmq {
    maxima: Vec<u32>,
}

impl ValueRmq {
    fn len(&self) -> usize {
        self.maxima.len() / 2
    }
}

impl DynamicRmq for ValueRmq {
    fn new(values: &[u32]) -> Self {
        let mut maxima = vec![0; 2 * values.len()];
        maxima[values.len()..].copy_from_slice(values);
        for node in (1..values.len()).rev() {
            maxima[node] = maxima[2 * node].max(maxima[2 * node + 1]);
        }
        Self { maxima }
    }

    #[inline]
    fn update(&mut self, index: usize, _old: u32, new: u32, _value_at: impl Fn(usize) -> u32) {
        let (mut node, mut max) = (self.len() + index, new);
        while std::mem::replace(&mut self.maxima[node], max) != max && node > 1 {
            max = max.max(self.maxima[node ^ 1]);
            node /= 2;
        }
    }

    fn max(&self, range: Range<usize>, _value_at: impl Fn(usize) -> u32) -> Option<(usize, u32)> {
        let mut node = covering_nodes(self.len(), range).max_by_key(|&node| self.maxima[node])?;
        let max = self.maxima[node];
        while node < self.len() {
            node = 2 * node + usize::from(self.maxima[2 * node] != max);
        }
        Some((node - self.len(), max))
    }

    /// Most updates stop within a few levels of the leaf.
    #[inline]
    fn prefetch(&self, index: usize) {
        for height in 0..3 {
            prefetch(&self.maxima, (self.len() + index) >> height);
        }
    }
}
