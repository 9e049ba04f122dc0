//! The shortest paths found so far, and which cut to leave from next.

use std::cmp::Reverse;

use lzkit_cost::entropy::Edge;

use crate::{Bits, Error};

/// Sixteen distances fill two cache lines, and keep the tree shallow.
const FAN_OUT_BITS: usize = 4;
const FAN_OUT: usize = 1 << FAN_OUT_BITS;

/// The best known paths from the start of the text to each cut, under a tree of minima.
pub(crate) struct Distances {
    /// The first level holds the distances, and each further one the least of [`FAN_OUT`] entries of
    /// the one before. All are padded with `Bits::MAX`, which stands for no path.
    levels: Vec<Vec<Bits>>,
    /// Where each best path's last piece starts.
    starts: Vec<u32>,
}

/// A cut and its distance. The nearer is the lesser, and of two as near, the later.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Vertex {
    pub(crate) distance: Bits,
    pub(crate) unit: Reverse<usize>,
}

impl Distances {
    pub(crate) fn new(units: usize) -> Self {
        let (mut levels, mut entries) = (Vec::new(), units + 1);
        while entries > 1 {
            entries = entries.div_ceil(FAN_OUT);
            levels.push(vec![Bits::MAX; entries * FAN_OUT]);
        }
        levels[0][0] = Bits::ZERO;
        Self { levels, starts: vec![0; units + 1] }
    }

    #[inline]
    pub(crate) fn at(&self, unit: usize) -> Bits {
        self.levels[0][unit]
    }

    /// Offers a path to `end` whose last piece begins at `start`.
    #[inline]
    pub(crate) fn relax(&mut self, start: usize, end: usize, distance: Bits) {
        if distance >= self.at(end) {
            return;
        }
        self.starts[end] = start as u32;
        let mut index = end;
        for level in &mut self.levels {
            if level[index] <= distance {
                break;
            }
            level[index] = distance;
            index >>= FAN_OUT_BITS;
        }
    }

    /// The least vertex after `unit`. Its distance is `Bits::MAX` if none has been reached.
    #[inline]
    pub(crate) fn least_after(&self, unit: usize) -> Vertex {
        let (mut distance, mut depth, mut index) = (Bits::MAX, 0, unit);
        for (level, entries) in self.levels.iter().enumerate() {
            let own = unit >> (level * FAN_OUT_BITS);
            for (&entry, later) in entries[own + 1..=own | (FAN_OUT - 1)].iter().zip(own + 1..) {
                if entry <= distance {
                    (distance, depth, index) = (entry, level, later);
                }
            }
        }
        if distance < Bits::MAX {
            for entries in self.levels[..depth].iter().rev() {
                let children = &entries[index * FAN_OUT..][..FAN_OUT];
                index =
                    index * FAN_OUT + children.iter().rposition(|&d| d == distance).unwrap_or(0);
            }
        }
        Vertex { distance, unit: Reverse(index) }
    }

    /// The pieces of the best path to the end of the text.
    pub(crate) fn into_path(self) -> Result<Vec<Edge>, Error> {
        let (mut edges, mut end) = (Vec::new(), self.starts.len() - 1);
        if self.at(end) == Bits::MAX {
            return Err(Error::Overflow);
        }
        while end > 0 {
            let start = self.starts[end] as usize;
            edges.push(Edge {
                end,
                size: Bits::from_raw(self.at(end).raw() - self.at(start).raw()),
            });
            end = start;
        }
        edges.reverse();
        Ok(edges)
    }
}
