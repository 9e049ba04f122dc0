//! How many bytes of the text depend on each byte.
//!
//! One more link in a byte's chain is one more in the chain of every byte that is copied from it,
//! directly or not. So a link adds the byte's *weight* to the sum of chains: 1, and the weights of
//! its copies.

use std::ops::Range;

use crate::copies::Copies;

/// The bytes that share a weight. The next parse will not copy exactly the same bytes, so finer
/// weights are no better.
const CELL: usize = 16;

/// For each cell, the total weight of the bytes before it.
pub(super) struct Weights(Vec<f64>);

impl Weights {
    /// The weights under `parse`, in O(n) time, with 4 bytes per byte of working memory.
    pub(super) fn new(parse: &Copies, text_len: usize) -> Self {
        let mut weights = vec![1_f32; (text_len + 1).next_multiple_of(CELL)];
        for copy in parse.matches.iter().rev() {
            let (earlier, later) = weights.split_at_mut(copy.position as usize);
            let source = &mut earlier[copy.source as usize..];
            for period in later[..copy.length as usize].chunks(source.len()) {
                source.iter_mut().zip(period).for_each(|(weight, copied)| *weight += copied);
            }
        }
        let totals = weights.chunks(CELL).scan(0.0, |total, cell| {
            *total += f64::from(cell.iter().sum::<f32>());
            Some(*total)
        });
        Self([0.0].into_iter().chain(totals).collect())
    }

    /// Moves each weight this `share` of the way to `other`'s.
    pub(super) fn blend(&mut self, other: &Self, share: f64) {
        self.0
            .iter_mut()
            .zip(&other.0)
            .for_each(|(total, other)| *total += (other - *total) * share);
    }

    /// The total weight of some bytes.
    #[inline]
    pub(super) fn sum(&self, bytes: Range<usize>) -> f64 {
        let before = |position: usize| {
            let (start, end) = (self.0[position / CELL], self.0[position / CELL + 1]);
            start + (end - start) * ((position % CELL) as f64 / CELL as f64)
        };
        before(bytes.end) - before(bytes.start)
    }
}
