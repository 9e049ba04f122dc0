use std::ops::Range;

use super::{DynamicRmq, covering_nodes};

/// The smaller form of [`DynamicRmq`]: each node stores only which child holds its maximum.
///
/// Takes 1 bit per value, and 4 bytes while it is built. A query or an update takes O(log² n)
/// steps and reads O(log n) values.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct BitRmq {
    /// A bit for each inner node: 0 for its left child, which wins ties, and 1 for its right.
    sides: Vec<u64>,
    len: usize,
}

impl BitRmq {
    #[inline]
    fn winning_child(&self, node: usize) -> usize {
        2 * node + (self.sides[node / 64] >> (node % 64) & 1) as usize
    }

    #[inline]
    fn switch_side(&mut self, node: usize) {
        self.sides[node / 64] ^= 1 << (node % 64);
    }

    #[inline]
    fn index_of_max(&self, mut node: usize) -> usize {
        while node < self.len {
            node = self.winning_child(node);
        }
        node - self.len
    }
}

impl DynamicRmq for BitRmq {
    fn new(values: &[u32]) -> Self {
        let len = values.len();
        let mut rmq = Self { sides: vec![0; len.div_ceil(64)], len };
        let mut maxima = vec![0; len];
        for node in (1..len).rev() {
            let below = |child: usize| *maxima.get(child).unwrap_or_else(|| &values[child - len]);
            let (left, right) = (below(2 * node), below(2 * node + 1));
            maxima[node] = left.max(right);
            if right > left {
                rmq.switch_side(node);
            }
        }
        rmq
    }

    fn update(&mut self, index: usize, old: u32, new: u32, value_at: impl Fn(usize) -> u32) {
        assert!(index < self.len, "value {index} of {}", self.len);
        // `old` and `new` go on as the maximum below `node`, before and after the change.
        let (mut node, mut old, mut new) = (self.len + index, old, new);
        while node > 1 && old != new {
            let was_winning = self.winning_child(node / 2) == node;
            if !was_winning && new < old {
                return;
            }
            let rival = value_at(self.index_of_max(node ^ 1));
            let wins = if node % 2 == 0 { new >= rival } else { new > rival };
            if wins != was_winning {
                self.switch_side(node / 2);
            }
            (node, old, new) = (node / 2, old.max(rival), new.max(rival));
        }
    }

    fn max(&self, range: Range<usize>, value_at: impl Fn(usize) -> u32) -> Option<(usize, u32)> {
        covering_nodes(self.len, range)
            .map(|node| self.index_of_max(node))
            .map(|index| (index, value_at(index)))
            .max_by_key(|&(_, value)| value)
    }
}
