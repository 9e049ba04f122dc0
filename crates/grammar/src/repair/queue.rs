//! The order of replacement: by falling count, and then by rising height.
//!
//! This is a bucket queue in two stages, and is lazy: a pair stays where it was put when its count
//! falls, and moves on when it comes up. Each move is paid for by a lost occurrence.
//!
//! No new pair is more frequent than the one just replaced, and its rule is higher. So the count
//! only falls, and within a count the height only rises. The heights that a count passes are at most
//! the rules made so far, each of which removed at least that many symbols, so all of them sum to O(n).

use super::pairs::{Pair, PairId};

/// A bucket is a stack, linked through [`Pair::link`]. A link is an id plus 1, or 0 at the bottom,
/// so that the buckets of counts that never occur are untouched pages of zeros.
#[derive(Debug)]
pub(super) struct Queue {
    /// No pair has a higher count.
    count: usize,
    /// For the counts below `count`.
    by_count: Vec<u32>,
    /// For the pairs that were put in with `count` itself.
    by_height: Vec<u32>,
    /// The buckets of `by_height` below this are empty.
    height: usize,
}

impl Queue {
    /// A queue of all the `pairs`.
    pub(super) fn new(pairs: &mut [Pair], heights: &[u32]) -> Self {
        let count = pairs.iter().map(|pair| pair.count as usize).max().unwrap_or(0);
        let mut queue = Self { count, by_count: vec![0; count], by_height: Vec::new(), height: 0 };
        (0..pairs.len() as PairId).for_each(|id| queue.push(pairs, heights, id));
        queue
    }

    /// Adds a pair, unless it occurs less than twice. `heights` are those of the symbols.
    pub(super) fn push(&mut self, pairs: &mut [Pair], heights: &[u32], id: PairId) {
        let pair = &mut pairs[id as usize];
        let top = match pair.count as usize {
            0 | 1 => return,
            count if count < self.count => &mut self.by_count[count],
            _ => {
                let height = rule_height(heights, pair.symbols) as usize;
                self.by_height.resize(self.by_height.len().max(height + 1), 0);
                &mut self.by_height[height]
            }
        };
        pair.link = std::mem::replace(top, id + 1);
    }

    /// Takes one of the lowest among the most frequent pairs.
    pub(super) fn pop(&mut self, pairs: &mut [Pair], heights: &[u32]) -> Option<PairId> {
        loop {
            while let Some(top) = self.by_height.get_mut(self.height) {
                match pop_from(top, pairs) {
                    Some(id) if pairs[id as usize].count as usize == self.count => return Some(id),
                    Some(id) => self.push(pairs, heights, id),
                    None => self.height += 1,
                }
            }
            self.count = (2..self.count).rfind(|&count| self.by_count[count] != 0)?;
            self.by_height.clear();
            self.height = 0;
            while let Some(id) = pop_from(&mut self.by_count[self.count], pairs) {
                self.push(pairs, heights, id);
            }
        }
    }
}

fn pop_from(top: &mut u32, pairs: &[Pair]) -> Option<PairId> {
    let id = top.checked_sub(1)?;
    *top = pairs[id as usize].link;
    Some(id)
}

/// The height of the rule that would replace a pair.
pub(super) fn rule_height(heights: &[u32], [left, right]: [u32; 2]) -> u32 {
    1 + heights[left as usize].max(heights[right as usize])
}
